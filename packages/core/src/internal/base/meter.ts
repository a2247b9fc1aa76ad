const buckets = 10

/** Counts events over the last `span` milliseconds, to a tenth of that, in constant memory and without a timer. */
export class Meter {
  private readonly counts: Array<number> = Array.from({ length: buckets }, () => 0)
  private readonly width: number
  private readonly born: number
  /** The newest bucket, numbered from `born`. */
  private newest = 0
  /** Its count, which is not in `counts` yet, and when it ends. */
  private latest = 0
  private endsAt = 0

  constructor(span: number, now: number) {
    this.width = span / buckets
    this.born = this.endsAt = now
  }

  count(now: number): void {
    if (now >= this.endsAt) this.advance(now)
    this.latest++
  }

  total(now: number): number {
    this.advance(now)
    return this.counts.reduce((sum, count) => sum + count, this.latest)
  }

  /** The earliest that `total` can fall. */
  drainsAt(now: number): number {
    return this.total(now) === 0 ? Infinity : this.endsAt
  }

  perSecond(now: number): number {
    const total = this.total(now)
    const span = now - this.born - Math.max(0, this.newest - buckets + 1) * this.width
    // A young meter counts as a second old, or its first event would look like a flood.
    return (1000 * total) / Math.max(1000, span)
  }

  private advance(now: number): void {
    const bucket = Math.floor((now - this.born) / this.width)
    if (bucket < this.newest) return
    this.counts[this.newest % buckets]! += this.latest
    this.latest = 0
    for (let stale = Math.min(bucket, this.newest + buckets); stale > this.newest; stale--) {
      this.counts[stale % buckets] = 0
    }
    this.newest = bucket
    this.endsAt = this.born + (bucket + 1) * this.width
  }
}
