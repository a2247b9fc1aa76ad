import { check } from "@millrace/core/private"
import * as Core from "@millrace/core/Future"
import { futureView, startFuture } from "./internal/futureView.ts"
import { fromTask } from "./internal/task.ts"
import { handlers } from "./internal/runtime.ts"
import type { Future } from "./internal/types/future.ts"
import type { Stop, Task } from "./types.ts"

export type { Future } from "./internal/types/future.ts"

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
