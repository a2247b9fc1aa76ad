import { afterPause, mustPause } from "../base/pace.ts"
import { descend } from "../base/stack.ts"
import type { Origin } from "./origin.ts"

/**
 * Decides when a delivery is settled. A broker may answer a settlement with the next delivery, at once or in a
 * microtask, so a backlog of instant jobs, or one request that is handed back, could overflow the stack or starve timers.
 */
export class Pacer {
  /** Runs `step` in the message's `AsyncLocalStorage` context: now, or else in the next turn of the event loop. */
  run({ ambient, context }: Origin, step: () => void): void {
    const run = (): void => ambient.runInAsyncScope(step)
    if (mustPause(context)) afterPause(context, run)
    else descend(run, undefined, undefined)
  }
}
