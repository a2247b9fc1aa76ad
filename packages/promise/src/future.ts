import { check } from "@millrace/core/Adapter"
import * as Core from "@millrace/core/Future"
import type { Status } from "@millrace/core/Shapes"
import { futureView, startFuture } from "./internal/futureView.ts"
import { fromTask } from "./internal/promiseWork.ts"
import { handlers } from "./internal/runtime.ts"
import type { Stop, Task } from "./types.ts"

/** A handle on started work. It is not thenable: await its `result`. */
export interface Future<A> {
  /** The outcome. Await it any number of times. A failure that nobody awaits goes to `onUnhandled`. */
  readonly result: Promise<A>
  /** Where the work is now. */
  readonly status: Status
  /** Waits for the outcome. Giving up leaves the task running. */
  wait(options?: Stop): Promise<A>
  /** Waits for the value, and gives `fallback` if the task fails, times out or is cancelled. */
  getOr<B>(fallback: B): Promise<A | B>
  /** Calls `listener` once with the outcome, never before this returns. What it throws goes to `onUnhandled`. */
  onSettled(listener: (result: PromiseSettledResult<A>) => void): void
  /** Rejects the future at once with `reason`, or else `Cancelled`, and aborts the task's signal. */
  cancel(reason?: unknown): void
}

/** Starts a task now. `signal` and `timeout` stop the task itself. */
export const spawn = <A>(task: Task<A>, options?: Stop): Future<A> => startFuture(fromTask(task), options)

/** A future that has already succeeded. */
export const resolved = <A>(value: A): Future<A> => futureView(Core.succeed(value))

/** A future that has already failed. It is never reported as unhandled. */
export const rejected = <A = never>(error: unknown): Future<A> => futureView<A>(Core.fail(error))

/**
 * Replaces the handler of failures that have no caller: those of futures that nobody has awaited by the next turn of
 * the event loop, and whatever a listener, a sizer or a worker's `dispose` throws. The default logs them.
 * Gives the function that removes this handler again.
 */
export const onUnhandled = (handler: (error: unknown) => void): (() => void) => {
  const entry = { handle: check.callable("handler", handler) }
  handlers.push(entry)
  return () => {
    if (handlers.includes(entry)) handlers.splice(handlers.indexOf(entry), 1)
  }
}
