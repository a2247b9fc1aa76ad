const bucketMs = 500
const buckets = 10

/** Counts events per second over the last five seconds, in constant memory and without a timer. */
class Meter {
  private readonly counts: Array<number> = Array.from({ length: buckets }, () => 0)
  private readonly born: number
  /** The newest bucket, numbered from `born`. */
  private newest = 0

  constructor(now: number) {
    this.born = now
  }

  count(now: number): void {
    this.advance(now)
    this.counts[this.newest % buckets]!++
  }

  rate(now: number): number {
    this.advance(now)
    const span = now - this.born - Math.max(0, this.newest - buckets + 1) * bucketMs
    // A young pool is measured over a whole second, or its first task would look like a flood.
    return (1000 * this.counts.reduce((sum, count) => sum + count)) / Math.max(1000, span)
  }

  private advance(now: number): void {
    const bucket = Math.floor((now - this.born) / bucketMs)
    for (let stale = Math.min(bucket, this.newest + buckets); stale > this.newest; stale--) {
      this.counts[stale % buckets] = 0
    }
    this.newest = Math.max(this.newest, bucket)
  }
}

/** A pool's totals and recent rates. */
export class Tally {
  submitted = 0
  succeeded = 0
  failed = 0
  timedOut = 0
  cancelled = 0
  rejected = 0
  abandoned = 0
  private readonly arrivals: Meter
  private readonly completions: Meter

  constructor(now: number) {
    this.arrivals = new Meter(now)
    this.completions = new Meter(now)
  }

  /** Counts a task that was offered, and gives its number. */
  arrive(now: number): number {
    this.arrivals.count(now)
    return ++this.submitted
  }

  complete(now: number): void {
    this.completions.count(now)
  }

  arrivalRate(now: number): number {
    return this.arrivals.rate(now)
  }

  completionRate(now: number): number {
    return this.completions.rate(now)
  }
}
