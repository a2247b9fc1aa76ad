import { Registry } from "@millrace/core/Adapter"
import type { PoolEvent, PoolStats, WhenClosed, WhenFull } from "@millrace/core/Shapes"
import type { Future } from "./future.ts"
import { openPool } from "./internal/poolView.ts"
import type { Sizer } from "./sizer.ts"
import type { Stop, Task, TaskContext } from "./types.ts"

/** State that one task at a time uses, such as a connection. */
export interface WorkerOptions<W> {
  /** Makes one. If it fails, the task that needed it fails. Its signal aborts if the pool closes meanwhile. */
  create(context: TaskContext): W | PromiseLike<W>
  /** Releases one. A promise that it returns is waited for. */
  dispose?(worker: W): unknown
  /** Asked before each reuse, and answers at once. A worker that fails the check is released, and another is found. */
  validate?(worker: W): boolean
  /** How many to make up front, and to keep when idle. Default 0. */
  readonly min?: number | undefined
  /** Releases a worker that has been idle for this many milliseconds. Default: never. */
  readonly idleTimeout?: number | undefined
}

/** How a pool behaves. Times are milliseconds. */
export interface PoolOptions<W = undefined> {
  /** How many tasks run at once. */
  readonly size: number | Sizer
  /** How many tasks may wait for a slot. Default: no bound. 0: no queue. */
  readonly queue?: number | undefined
  /** What becomes of a task when the queue is full. Default `"wait"`. */
  readonly whenFull?: WhenFull | undefined
  /** What becomes of a task after `close`. Default `"reject"`. */
  readonly whenClosed?: WhenClosed | undefined
  /** How many tasks of one `key` run at once. Default: no limit. */
  readonly perKey?: number | undefined
  /** At most `limit` tasks start in any window of `per`. Default: no limit. */
  readonly rate?: { readonly limit: number; readonly per: number } | undefined
  /** Gives each running task a worker. */
  readonly worker?: WorkerOptions<W> | undefined
  /** Takes the slot from a task whose promise has not settled this long after its signal aborted. Default: never. */
  readonly killTimeout?: number | undefined
  /** Names the pool in errors and events. */
  readonly name?: string | undefined
  /** Logs failures, time-outs and rejections to the console. Default `false`. */
  readonly log?: boolean | undefined
  /** Aborting it closes the pool at once, and its tasks reject with the signal's `reason`. */
  readonly signal?: AbortSignal | undefined
  /** Called for each step of each task. What it throws goes to `onUnhandled`, and harms no task. */
  readonly onEvent?: ((event: PoolEvent) => void) | undefined
}

/** How one task is run. `timeout` limits waiting and running together. No time limit is set by default. */
export interface RunOptions extends Stop {
  /** Limits the wait for room in the queue, for a slot and for a worker. */
  readonly queueTimeout?: number | undefined
  /** Limits running. */
  readonly runTimeout?: number | undefined
  /** Higher goes first. Default 0. */
  readonly priority?: number | undefined
  /** Tasks of one key start in order and under `perKey`, and keys take turns. Compared as in a `Map`. */
  readonly key?: unknown
}

/** What a pool's task is given, beside its `signal`. */
export interface PoolContext<W = unknown> {
  /** The worker that is this task's alone while it runs. */
  readonly worker: W
  /** The same pool, for nested tasks: while this task waits for them, it lends them its slot. */
  readonly pool: Pool<W>
}

/** Runs tasks under a limit. */
export interface Pool<W = unknown> extends AsyncDisposable {
  /**
   * Runs a task, at once if a slot is free, and gives its result. On abort or time-out this rejects at once, and the
   * task keeps its slot until its own promise settles.
   */
  run<A>(this: void, task: Task<A, PoolContext<W>>, options?: RunOptions): Promise<A>
  /**
   * Resolves when the task is admitted, which gives a producer backpressure. A dropped task gives a cancelled future.
   * Under `callerRuns` it resolves when the task has ended.
   */
  submit<A>(this: void, task: Task<A, PoolContext<W>>, options?: RunOptions): Promise<Future<A>>
  /** Turns a function into one whose every call is `run` on the pool, with the same `this` and arguments. */
  wrap<Args extends ReadonlyArray<unknown>, A, This = unknown>(
    this: void,
    fn: (this: This, ...args: Args) => A | PromiseLike<A>,
    options?: RunOptions,
  ): (this: This, ...args: Args) => Promise<A>
  /** Sets the size, also to 0. Shrinking stops no task. Under a sizer, it holds until the next decision. */
  resize(this: void, size: number): void
  /** Asks the sizer for a decision now, and waits for it. Does nothing for a pool of fixed size. */
  adjust(this: void): Promise<void>
  /** Starts no more tasks until `resume` or `close`. Running tasks go on, and new ones are queued. */
  pause(this: void): void
  /** Undoes `pause`. */
  resume(this: void): void
  /** Rejects every task that has not started with `Cancelled`, and gives their number. */
  clear(this: void): number
  /** Waits until no task is waiting, and every task's promise has settled. */
  idle(this: void, options?: Stop): Promise<void>
  /**
   * Stops accepting tasks, resumes a paused pool, and waits until the accepted tasks have ended and the workers are
   * released. After `grace` milliseconds (default: no limit) the rest are cancelled.
   */
  close(this: void, options?: { readonly grace?: number | undefined }): Promise<void>
  /** The pool's levels, totals and recent rates. */
  stats(this: void): PoolStats
}

/** Makes a pool from its size or its options. Throws for a bad option. */
export const createPool = <W = undefined>(options: number | PoolOptions<W>): Pool<W> => openPool(options)

let names: Registry<Pool<unknown>> | undefined

/**
 * The one pool of this name in the process: made if options are given and it does not exist, and otherwise found.
 * Closing it frees the name. Throws when asked for a missing pool by name alone, or for an existing one with other
 * options.
 */
export const namedPool = <W = undefined>(name: string, options?: number | Omit<PoolOptions<W>, "name">): Pool<W> => {
  const given = typeof options === "number" ? { size: options } : options
  return (names ??= new Registry("pool")).get(name, given, (forget) => openPool({ ...given!, name }, forget)) as Pool<W>
}
