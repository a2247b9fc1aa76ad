/** The errors of thread pools. Each has `name` and `_tag` equal to its class name. */
import { errorClass } from "@millrace/core/private"
import { isError } from "./internal/protocol/thrown.ts"

/** A thread exited, ran out of memory or had an uncaught error. Only the task that was running on it is lost. */
export class ThreadCrashed
  extends /* @__PURE__ */ errorClass("ThreadCrashed")<{
    /** The thread's exit code. */
    readonly exitCode: number
    /** The uncaught error, or Node's `ERR_WORKER_OUT_OF_MEMORY`. `undefined` if the thread just exited. */
    readonly cause: unknown
  }>
{
  /** @internal */
  static describe({ cause, exitCode }: ThreadCrashed): string {
    return isError(cause) ? `A thread crashed: ${cause.message}` : `A thread exited with code ${exitCode}`
  }
}
