/** The errors of thread pools. Each has `name` and `_tag` equal to its class name. */
import { taggedError } from "@millrace/core/Adapter"

/** A thread exited, ran out of memory or had an uncaught error. Only the task that was running on it is lost. */
export class ThreadCrashed extends taggedError("ThreadCrashed")<{
  /** The thread's exit code. */
  readonly exitCode: number
  /** The uncaught error, or Node's `ERR_WORKER_OUT_OF_MEMORY`. `undefined` if the thread just exited. */
  readonly cause: unknown
}> {
  override get message(): string {
    return this.cause instanceof Error
      ? `A thread crashed: ${this.cause.message}`
      : `A thread exited with code ${this.exitCode}`
  }
}
