import type * as Context from "effect/Context"
import { defer } from "./time.ts"

/** Two readings that are closer than this many milliseconds belong to a burst. */
const burstGap = 0.05
/** After so many readings in one burst, each is used `reuses` more times. */
const shortestBurst = 32
const reuses = 63

/**
 * A stopwatch, in whole milliseconds, for figures that decide nothing. Reading a clock costs a third of an instant task,
 * so in a burst of such tasks one reading serves up to 64. That ends with the event loop's turn, so a reading is old only
 * if the same turn has gone on to compute for long. A clock that stands still, as a test's does, is read every time.
 */
export class RoughClock {
  /** Whole milliseconds take no memory of their own in the record that holds them. */
  private rounded = 0
  private last = 0
  private burst = 0
  private left = 0
  private readonly context: Context.Context<never>
  private readonly exact: () => number

  constructor(context: Context.Context<never>, exact: () => number) {
    this.context = context
    this.exact = exact
  }

  now(): number {
    if (this.left === 0) this.read()
    else this.left--
    return this.rounded
  }

  private read(): void {
    const before = this.last
    const gap = (this.last = this.exact()) - before
    this.rounded = Math.floor(this.last)
    const isQuick = gap > 0 && gap < burstGap
    if (this.burst < shortestBurst) {
      this.burst = isQuick ? this.burst + 1 : 0
      if (this.burst === shortestBurst) defer(this.context, () => (this.burst = this.left = 0))
    } else if (isQuick) this.left = reuses
  }
}
