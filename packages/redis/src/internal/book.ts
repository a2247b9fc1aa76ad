/**
 * The ledger of what one pool holds and has spent, and of how much of that Redis has yet to hear. It is the original
 * and Redis has a copy, so after any failure the cure is to state it again.
 */
import type { Claim, Counter, Need, StoreKey } from "@millrace/core/private"
import { Expiring } from "./expiring.ts"
import { counterName } from "./keys.ts"

/** What one claim takes from one counter. */
export interface Spend {
  /** Names a window's entry, together with the member. */
  readonly id: string
  readonly need: Need
  readonly name: string
  amount: number
  startedAt: number | undefined
  /** Whether `amount` is in the pool's own total. */
  counted: boolean
}

export interface CoolDown {
  readonly key: StoreKey | undefined
  readonly until: number
}

/** News for Redis. */
export interface Statement {
  readonly at: number
  /** Counters without a window, whose totals have changed or are to be renewed. */
  readonly holds: ReadonlyArray<Counter>
  readonly spends: ReadonlyArray<Spend>
  readonly coolDowns: ReadonlyArray<CoolDown>
  /** Counters in whose lines the pool no longer waits. */
  readonly leaves: ReadonlyArray<Counter>
}

/** The started spends of one window length, oldest first from `head`. */
interface Window {
  spends: Array<Spend>
  head: number
}

const takeSome = <K, V>(from: Map<K, V>, most: number): Array<V> => {
  const taken: Array<V> = []
  for (const [key, value] of from) {
    if (taken.length === most) break
    from.delete(key)
    taken.push(value)
  }
  return taken
}

export class Book {
  /** The granted claims that have not been released, oldest first. */
  readonly grants: Set<Claim> = new Set()
  /** When the last window entry or cool-down ends. */
  horizon: number = -Infinity
  private readonly spends = new WeakMap<Claim, ReadonlyArray<Spend>>()
  private readonly totals = new Map<string, { amount: number; spends: number }>()
  private readonly windows = new Map<number, Window>()
  private readonly coolDowns = new Expiring<StoreKey | undefined, CoolDown>()
  private readonly news = {
    holds: new Map<string, Counter>(),
    spends: new Map<Spend, Spend>(),
    coolDowns: new Map<StoreKey | undefined, CoolDown>(),
    leaves: new Map<string, Counter>(),
  }
  /** Starts that Redis has yet to hear. It counts their reservations meanwhile, so they can wait for other news. */
  private starts: Array<Spend> = []
  private extras = 0

  /** Whether Redis has heard everything that cannot wait. */
  get isTold(): boolean {
    const { coolDowns, holds, leaves, spends } = this.news
    return holds.size + spends.size + coolDowns.size + leaves.size === 0
  }

  /** The pool's own total on a counter. */
  own(name: string): number {
    return this.totals.get(name)?.amount ?? 0
  }

  /** When the next entry of a window of this length ends, on any counter. */
  nextExpiry(per: number): number | undefined {
    const window = this.windows.get(per)
    return window && window.spends[window.head]!.startedAt! + per
  }

  coolsUntil(key: StoreKey | undefined, now: number): number | undefined {
    return this.coolDowns.get(key, now)?.until
  }

  /** Enters a claim. Unless Redis granted it, that is news. */
  grant(claim: Claim, id: number, isNews: boolean): void {
    const spends = claim.needs.map((need) => this.open(String(id), need, need.amount))
    this.grants.add(claim)
    this.spends.set(claim, spends)
    if (isNews) for (const spend of spends) this.tell(spend)
  }

  /** Takes back whatever Redis may have made of a claim whose answer is not used. */
  retract(claim: Claim, id: number): void {
    for (const need of claim.needs) {
      this.tell({ id: String(id), need, name: counterName(need), amount: 0, startedAt: undefined, counted: false })
      this.leave(need)
    }
  }

  start(claim: Claim, now: number): void {
    for (const spend of this.spends.get(claim) ?? []) this.begin(spend, now)
  }

  /** Makes news of the starts. */
  tellStarts(): void {
    for (const spend of this.starts) this.tell(spend)
    this.starts = []
  }

  charge(claim: Claim, amounts: ReadonlyArray<number>, now: number): void {
    this.trim(now)
    this.spends.get(claim)?.forEach((spend, i) => {
      const amount = Math.min(amounts[i]!, Number.MAX_SAFE_INTEGER)
      const change = amount - spend.amount
      if (change === 0) return
      if (spend.counted) {
        spend.amount = amount
        this.totals.get(spend.name)!.amount += change
        this.tell(spend)
      } else if (change > 0 && spend.need.per !== undefined && spend.startedAt !== undefined) {
        // The start has left the window, so the debt counts from now.
        spend.amount = amount
        this.begin(this.open(`${spend.id}+${++this.extras}`, spend.need, change), now)
      }
    })
  }

  release(claim: Claim): void {
    if (!this.grants.delete(claim)) return
    for (const spend of this.spends.get(claim) ?? []) {
      if (spend.need.per !== undefined && spend.startedAt !== undefined) continue
      this.uncount(spend)
      if (spend.amount > 0) this.tell(spend)
      spend.amount = 0
    }
  }

  /** Notes a cool-down. One that was heard from Redis is kept too, for when Redis is down or has lost it. */
  coolDown(coolDown: CoolDown, now: number, isNews: boolean): void {
    if (coolDown.until <= (this.coolsUntil(coolDown.key, now) ?? now)) return
    this.coolDowns.set(coolDown.key, coolDown, now)
    this.horizon = Math.max(this.horizon, coolDown.until)
    if (isNews) this.news.coolDowns.set(coolDown.key, coolDown)
  }

  leave(counter: Counter): void {
    this.news.leaves.set(counterName(counter), counter)
  }

  /** The part of a claim's room that lapses unless it is renewed. */
  leased(claim: Claim): ReadonlyArray<Spend> {
    return this.spends.get(claim)?.filter(isLeased) ?? []
  }

  /** Makes news of all leased room, and says whether there is any. */
  renew(): boolean {
    const leased = [...this.grants].flatMap((claim) => this.leased(claim))
    for (const spend of leased) this.tell(spend)
    return leased.length > 0
  }

  /** Makes news of everything. */
  restate(now: number): void {
    this.trim(now)
    this.renew()
    for (const { head, spends } of this.windows.values()) for (const spend of spends.slice(head)) this.tell(spend)
    for (const coolDown of this.coolDowns.values(now)) this.news.coolDowns.set(coolDown.key, coolDown)
  }

  /** Takes the news, `most` of each kind at most. */
  take(now: number, most: number): Statement {
    this.trim(now)
    this.tellStarts()
    return {
      at: now,
      holds: takeSome(this.news.holds, most),
      spends: takeSome(this.news.spends, most),
      coolDowns: takeSome(this.news.coolDowns, most).filter(({ until }) => until > now),
      leaves: takeSome(this.news.leaves, most),
    }
  }

  /** Makes news again of what may not have arrived. */
  putBack({ coolDowns, holds, leaves, spends }: Statement): void {
    for (const counter of holds) this.news.holds.set(counterName(counter), counter)
    for (const counter of leaves) this.leave(counter)
    for (const spend of spends) this.tell(spend)
    for (const coolDown of coolDowns) {
      if (!this.news.coolDowns.has(coolDown.key)) this.news.coolDowns.set(coolDown.key, coolDown)
    }
  }

  /** Drops the entries that have left their windows. */
  trim(now: number): void {
    for (const [per, window] of this.windows) {
      const { spends } = window
      while (window.head < spends.length && spends[window.head]!.startedAt! + per <= now) {
        this.uncount(spends[window.head++]!)
      }
      if (window.head === spends.length) this.windows.delete(per)
      else if (window.head > spends.length / 2) this.windows.set(per, { spends: spends.slice(window.head), head: 0 })
    }
  }

  /** Drops all that has ended. */
  sweep(now: number): void {
    this.trim(now)
    this.coolDowns.sweep(now)
  }

  /** Drops the news of entries that have left their windows, which an outage would otherwise pile up. */
  forgetEnded(now: number): void {
    this.trim(now)
    for (const spend of this.news.spends.keys()) {
      if (!spend.counted && spend.startedAt !== undefined) this.news.spends.delete(spend)
    }
  }

  private open(id: string, need: Need, amount: number): Spend {
    const name = counterName(need)
    const total = this.totals.get(name) ?? { amount: 0, spends: 0 }
    total.amount += amount
    total.spends++
    this.totals.set(name, total)
    return { id, need, name, amount, startedAt: undefined, counted: true }
  }

  private begin(spend: Spend, now: number): void {
    const { per } = spend.need
    spend.startedAt = now
    if (per === undefined) return
    const window = this.windows.get(per)
    if (window === undefined) this.windows.set(per, { spends: [spend], head: 0 })
    else window.spends.push(spend)
    this.horizon = Math.max(this.horizon, now + per)
    if (spend.amount > 0) this.starts.push(spend)
  }

  private uncount(spend: Spend): void {
    const total = this.totals.get(spend.name)!
    spend.counted = false
    total.amount -= spend.amount
    if (--total.spends === 0) this.totals.delete(spend.name)
  }

  private tell(spend: Spend): void {
    if (spend.need.per === undefined) this.news.holds.set(spend.name, spend.need)
    else this.news.spends.set(spend, spend)
  }
}

const isLeased = ({ amount, need, startedAt }: Spend): boolean =>
  amount > 0 && (need.per === undefined || startedAt === undefined)
