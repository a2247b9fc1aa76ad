import type { Stop, Task } from "../../types.ts"
import type { Future } from "./future.ts"
import type { OnPool, Pool, RunOptions, Sizer } from "./pool.ts"

/** How a group runs its tasks. */
export interface GroupOptions<P extends Pool<unknown> | undefined = Pool<unknown> | undefined> {
  /** How many run at once, or a sizer that decides it. Default: no limit. */
  readonly concurrency?: number | "unbounded" | Sizer | undefined
  /** Runs each task on this pool, which others may share. With `concurrency` too, both limits hold. */
  readonly pool?: P | undefined
  /** How many may wait for a slot before `submit` does. Default: no bound, or the `pool`'s. */
  readonly queue?: number | undefined
  /** Whether the first failure stops the other tasks (`"cancel"`, the default), or all run (`"collect"`). */
  readonly onError?: "cancel" | "collect" | undefined
  /** Limits each round to this many milliseconds, from its first task. Default: none. */
  readonly timeout?: number | undefined
  /** Limits each task, from its start. Its `TimeoutError` is a failure like any other. Default: none. */
  readonly taskTimeout?: number | undefined
  /** Aborting it stops the tasks with the signal's `reason`, and any that are added later. */
  readonly signal?: AbortSignal | undefined
}

/** What a group's task is given, beside its `signal`. */
export interface GroupContext<A, P = undefined> {
  /** The same group, for nested tasks: while this task waits for them, it lends them its slot. */
  readonly group: Group<A, P>
}

/** Tasks that are added over time, and waited for together. Those between one `wait` and the next are a round. */
export interface Group<A = unknown, P = undefined> extends AsyncDisposable {
  /** Adds a task, which starts as soon as it has a slot. After `close`, its future rejects with `Closed`. */
  add<B extends A>(this: void, task: Task<B, GroupContext<A, P> & OnPool<P>>, options?: RunOptions): Future<B>
  /** As `add`, but resolves when the queue has room, which gives a producer backpressure. */
  submit<B extends A>(
    this: void,
    task: Task<B, GroupContext<A, P> & OnPool<P>>,
    options?: RunOptions,
  ): Promise<Future<B>>
  /**
   * Waits until every task's promise has settled, and gives the values in the order added. It rejects with the first
   * failure, or under `"collect"` with `TasksFailed`. Giving up stops the tasks, and still waits for them. Afterwards
   * the group is empty and can be used again.
   */
  wait(this: void, options?: Stop): Promise<Array<A>>
  /** As `wait`, but gives every outcome in the order added, and never rejects. */
  settle(this: void, options?: Stop): Promise<Array<PromiseSettledResult<A>>>
  /**
   * The outcomes in order of completion, until the group is closed and empty. Each is given once: the group lets go of
   * it, and `wait` leaves it out. Leaving the loop stops no task.
   */
  results(this: void): AsyncIterable<PromiseSettledResult<A>>
  /** Changes the options that are given, from the next round on. */
  configure(this: void, options: GroupOptions): void
  /**
   * Takes no more tasks, except from its own, and waits until they have ended. Their outcomes stay for `wait` and
   * `results`; a failure that nobody takes by the next turn of the event loop goes to `onUnhandled`.
   */
  close(this: void): Promise<void>
}
