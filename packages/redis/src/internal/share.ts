/** Decides without Redis: a pool counts its own use alone, against a share of each limit. */
import type { Claim, Need } from "@millrace/core/private"
import type { Book } from "./book.ts"
import { Expiring } from "./expiring.ts"
import { counterName } from "./keys.ts"
import type { Decision } from "./wire.ts"

// The book knows the next expiry among all counters of one window length, which with many keys is always near.
const leastWait = 10

export class Share {
  private readonly book: Book
  private readonly share: number
  /** When each even pace next allows a start. */
  private readonly paces = new Expiring<string, { readonly until: number }>()

  constructor(book: Book, share: number) {
    this.book = book
    this.share = share
  }

  /** A claim that exceeds the share by itself needs Redis. Unless it `mayWait` for that, there is no decision. */
  decide(claim: Claim, now: number, mayWait: boolean): Decision | undefined {
    if (!mayWait && claim.needs.some((need) => !this.fits(need.amount, need))) return undefined
    this.book.trim(now)
    for (const scope of ["key", "pool"] as const) {
      const needs = claim.needs.filter(({ key }) => (key === undefined) === (scope === "pool"))
      const wait = Math.max(0, ...needs.map((need) => this.delay(need, now)))
      if (wait > 0) return [scope, "store", wait]
    }
    for (const need of claim.needs) {
      if (need.step > 0) this.paces.set(counterName(need), { until: now + (need.amount * need.step) / this.share }, now)
    }
    return ["granted"]
  }

  /** The granted claims whose leased room does not fit in the share. The oldest are kept. */
  excess(): ReadonlyArray<Claim> {
    const kept = new Map<string, number>()
    return [...this.book.grants].filter((claim) => {
      const leased = this.book.leased(claim)
      if (leased.some(({ amount, name, need }) => !this.fits((kept.get(name) ?? 0) + amount, need))) return true
      for (const { amount, name } of leased) kept.set(name, (kept.get(name) ?? 0) + amount)
      return false
    })
  }

  private fits(total: number, { limit }: Need): boolean {
    return total <= limit * this.share * (1 + 1e-12)
  }

  private delay(need: Need, now: number): number {
    const name = counterName(need)
    if (this.fits(this.book.own(name) + need.amount, need)) return (this.paces.get(name, now)?.until ?? now) - now
    if (need.per === undefined || !this.fits(need.amount, need)) return Infinity
    return Math.max((this.book.nextExpiry(need.per) ?? now) - now, leastWait)
  }
}
