import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import type { PoolEvent, WhenClosed, WhenFull } from "../../shapes/pool.ts"
import type { Sizer } from "../../Sizer.ts"

/** State that one task at a time uses, such as a connection. */
export interface WorkerOptions<W, E = never, R = never> {
  /** Makes one, in a scope of its own that is closed to release it. If it fails, the task that needed it fails. */
  readonly create: Effect.Effect<W, E, R>
  /** Asked before each reuse, and answers at once. A worker that fails the check is released, and another is found. */
  validate?(this: void, worker: W): boolean
  /** How many to make up front, and to keep when idle. Default 0. */
  readonly min?: number | undefined
  /** Releases a worker that has been idle this long. Default: never. */
  readonly idleTimeout?: Duration.Input | undefined
}

/** How a pool behaves. */
export interface Options<W = undefined, E = never, R = never, RSizer = R> {
  /** How many tasks run at once. */
  readonly size: number | Sizer<RSizer>
  /** How many tasks may wait for a slot. Default: no bound. 0: no queue. */
  readonly queue?: number | undefined
  /** What becomes of a task when the queue is full. Default `"wait"`. */
  readonly whenFull?: WhenFull | undefined
  /** What becomes of a task after `close`. Default `"reject"`. */
  readonly whenClosed?: WhenClosed | undefined
  /** How many tasks of one `key` run at once. Default: no limit. */
  readonly perKey?: number | undefined
  /** At most `limit` tasks start in any window of `per`. Default: no limit. */
  readonly rate?: { readonly limit: number; readonly per: Duration.Input } | undefined
  /** Gives each running task a worker. */
  readonly worker?: WorkerOptions<W, E, R> | undefined
  /** Takes the slot from a task that has not stopped this long after it was told to. Default: never. */
  readonly killTimeout?: Duration.Input | undefined
  /** How long tasks may go on once the scope closes. Default 0. */
  readonly grace?: Duration.Input | undefined
  /** Names the pool in errors and events, and switches on its metrics. */
  readonly name?: string | undefined
  /** Logs failures, time-outs and rejections as warnings. Default `false`. */
  readonly log?: boolean | undefined
  /**
   * Called for each step of each task. An effect that it gives is started, and not waited for. What it throws is
   * reported, and harms no task.
   */
  readonly onEvent?: ((event: PoolEvent) => void) | undefined
}

/** How one task is run. No time limit is set by default. */
export interface RunOptions {
  /** Limits waiting and running together. */
  readonly timeout?: Duration.Input | undefined
  /** Limits the wait for room in the queue, for a slot and for a worker. */
  readonly queueTimeout?: Duration.Input | undefined
  /** Limits running. */
  readonly runTimeout?: Duration.Input | undefined
  /** Higher goes first. Default 0. */
  readonly priority?: number | undefined
  /** Tasks of one key start in order and under `perKey`, and keys take turns. Compared by `Equal`. */
  readonly key?: unknown
}
