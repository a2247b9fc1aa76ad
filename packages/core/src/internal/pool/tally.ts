import type * as Context from "effect/Context"
import { Meter } from "../meter.ts"
import { roughStopwatch } from "../time.ts"

const recent = 5000

/** A pool's totals and recent rates. */
export class Tally {
  submitted = 0
  succeeded = 0
  failed = 0
  timedOut = 0
  cancelled = 0
  rejected = 0
  abandoned = 0
  readonly arrivals: Meter
  readonly completions: Meter
  private readonly now: () => number

  constructor(context: Context.Context<never>) {
    this.now = roughStopwatch(context)
    this.arrivals = new Meter(recent, this.now())
    this.completions = new Meter(recent, this.now())
  }

  /** Counts a task that was offered, and gives its number. */
  arrive(): number {
    this.arrivals.count(this.now())
    return ++this.submitted
  }

  /** Counts a task that has run. */
  complete(): void {
    this.completions.count(this.now())
  }
}
