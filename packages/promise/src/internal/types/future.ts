import type { Status } from "@millrace/core/Shapes"
import type { Stop } from "../../types.ts"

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
