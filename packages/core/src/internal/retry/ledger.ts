import type { RetryBudgetStats } from "../../shapes/task.ts"
import { Meter } from "../base/meter.ts"

/** Allows `min` retries, and `ratio` more for each call, within a sliding window. */
export class Ledger {
  private readonly totals = { calls: 0, retries: 0, denied: 0 }
  private readonly ratio: number
  private readonly min: number
  private readonly calls: Meter
  private readonly retries: Meter

  constructor(ratio: number, min: number, window: number, now: number) {
    this.ratio = ratio
    this.min = min
    this.calls = new Meter(window, now)
    this.retries = new Meter(window, now)
  }

  /** How many retries it would allow now. */
  available(now: number): number {
    return Math.max(0, Math.floor(this.min + this.ratio * this.calls.total(now) - this.retries.total(now)))
  }

  /** The earliest that time alone can change `available`. */
  drainsAt(now: number): number {
    return Math.min(this.calls.drainsAt(now), this.retries.drainsAt(now))
  }

  stats(now: number): RetryBudgetStats {
    return { ...this.totals, available: this.available(now) }
  }

  countCall(now: number): void {
    this.calls.count(now)
    this.totals.calls++
  }

  /** Takes one retry, if there is one left. */
  spend(now: number): boolean {
    const allowed = this.available(now) > 0
    if (allowed) this.retries.count(now)
    this.totals[allowed ? "retries" : "denied"]++
    return allowed
  }
}
