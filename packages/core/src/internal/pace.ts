import type * as Context from "effect/Context"
import { defer } from "./time.ts"

const askAt = 256
const stopAt = 1024

/**
 * Tasks that end at once start each other through microtasks, which would starve timers and I/O. This asks for a turn
 * of the event loop early, and holds work back only if many more tasks end before that turn comes.
 */
export class Pace {
  private ended = 0
  private readonly context: Context.Context<never>
  private readonly renew: () => void

  constructor(context: Context.Context<never>, resume: () => void) {
    this.context = context
    this.renew = () => {
      this.ended = 0
      resume()
    }
  }

  /** While true, start nothing: `resume` will be called. */
  get spent(): boolean {
    return this.ended >= stopAt
  }

  /** Counts one ended task. */
  count(): void {
    if (++this.ended === askAt) defer(this.context, this.renew)
  }
}
