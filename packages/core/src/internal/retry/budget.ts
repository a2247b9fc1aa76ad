import type * as Context from "effect/Context"
import { Meter } from "../meter.ts"
import { stopwatch } from "../time.ts"

export const TypeId = "~@millrace/core/RetryBudget"

/** Allows `min` retries, and `ratio` more for each call, within a sliding window. */
export class Ledger {
  readonly [TypeId]: typeof TypeId = TypeId
  private readonly ratio: number
  private readonly min: number
  private readonly now: () => number
  private readonly calls: Meter
  private readonly retries: Meter

  constructor(ratio: number, min: number, window: number, context: Context.Context<never>) {
    this.ratio = ratio
    this.min = min
    this.now = stopwatch(context)
    this.calls = new Meter(window, this.now())
    this.retries = new Meter(window, this.now())
  }

  countCall(): void {
    this.calls.count(this.now())
  }

  /** Takes one retry, if there is one left. */
  spend(): boolean {
    const now = this.now()
    if (this.retries.total(now) + 1 > this.min + this.ratio * this.calls.total(now)) return false
    this.retries.count(now)
    return true
  }
}
