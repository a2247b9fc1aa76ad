import type * as Context from "effect/Context"
import { constVoid } from "effect/Function"
import { Pace } from "../pace.ts"
import * as stack from "../stack.ts"
import { defer } from "../time.ts"
import type { Origin } from "./origin.ts"

/**
 * Decides when a delivery is settled. A broker may answer a settlement with the next delivery, at once or in a
 * microtask, so a backlog of instant jobs, or one request that is handed back, could overflow the stack or starve timers.
 */
export class Pacer {
  private readonly pace: Pace

  constructor(context: Context.Context<never>) {
    this.pace = new Pace(context, constVoid)
  }

  /** Runs `step` in the message's `AsyncLocalStorage` context: now, or else in the next turn of the event loop. */
  run({ ambient, context }: Origin, step: () => void): void {
    if (this.pace.spent || !stack.enter()) return defer(context, () => ambient.runInAsyncScope(step))
    try {
      this.pace.count()
      ambient.runInAsyncScope(step)
    } finally {
      stack.leave()
    }
  }
}
