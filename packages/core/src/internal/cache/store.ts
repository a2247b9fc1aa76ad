import type * as Context from "effect/Context"
import * as check from "../base/check.ts"
import { type Form, keyMap } from "../flight/form.ts"
import type { KeyMap } from "../base/keyMap.ts"
import { stopwatch } from "../base/time.ts"
import { type Link, WaitList } from "../base/waitList.ts"
import { type Deadline, Deadlines } from "./expiry.ts"
import type { AnyOptions, SetOptions } from "./options.ts"

export interface Entry extends Link<Entry> {
  key: unknown
  value: unknown
  deadline: Deadline<Entry> | undefined
  /** A copy of the deadline's time, which saves a hit one trip to memory. */
  expires: number
}

const foreign = {
  max: "maxSize",
  capacity: "maxSize",
  sizeCalculation: "a maxSize that counts entries",
  timeToLive: "ttl",
  allowStale: "staleFor",
  fetchMethod: "load",
  lookup: "load",
  maxBatchSize: "batch.maxSize",
}

/**
 * The entries, in order of eviction and of expiry. An entry is *live* until its deadline, *stale* for `staleFor` after
 * that, and then *dead*. There is no timer: a dead entry goes when it is met, and each new entry clears away two.
 */
export class Store {
  hits = 0
  misses = 0
  evictions = 0
  readonly ttl: number
  readonly staleFor: number
  readonly now: () => number
  /** The next to be evicted is first. */
  readonly order: WaitList<Entry> = new WaitList()
  private readonly entries: KeyMap<Entry>
  private readonly deadlines: Deadlines<Entry>
  private readonly maxSize: number
  private readonly byUse: boolean

  constructor(options: AnyOptions, context: Context.Context<never>, form: Form) {
    const { maxSize = Infinity } = check.options(options, foreign)
    this.maxSize = check.limit("maxSize", maxSize, 1)
    this.ttl = check.millis("ttl", options.ttl, Infinity)
    this.staleFor = check.millis("staleFor", options.staleFor, 0)
    this.byUse = check.oneOf("evict", options.evict, ["lru", "fifo"]) === "lru"
    this.now = stopwatch(context)
    this.entries = keyMap(form)
    this.deadlines = new Deadlines(this.ttl)
  }

  /** The checked time to live of one write. */
  ttlOf(options: SetOptions | undefined): number {
    return options === undefined ? this.ttl : check.millis("ttl", check.record("options", options).ttl, this.ttl)
  }

  /** The key's entry in any state. Nothing changes. */
  peek(key: unknown): Entry | undefined {
    return this.entries.get(key)
  }

  isLive(entry: Entry, now?: number): boolean {
    return entry.deadline === undefined || (now ?? this.now()) < entry.expires
  }

  isDead({ deadline }: Entry, now: number): boolean {
    return deadline !== undefined && now >= deadline.at + this.staleFor
  }

  /** The key's live entry. It counts as a hit and a use, or as a miss. */
  read(key: unknown): Entry | undefined {
    const entry = this.entries.get(key)
    if (entry !== undefined) {
      if (this.isLive(entry)) return this.use(entry)
      if (this.isDead(entry, this.now())) this.remove(entry)
    }
    this.misses++
    return undefined
  }

  /** Counts a hit. */
  use(entry: Entry): Entry {
    this.hits++
    if (this.byUse) this.order.moveToBack(entry)
    return entry
  }

  write(key: unknown, value: unknown, ttl: number): void {
    let entry = this.entries.get(key)
    // Dead on arrival, so it must not take a live entry's place.
    if (ttl + this.staleFor === 0) return entry && this.remove(entry)
    if (entry === undefined) entry = this.insert(key)
    else {
      this.order.moveToBack(entry)
      if (entry.deadline !== undefined) this.deadlines.remove(entry.deadline)
    }
    entry.value = value
    entry.deadline = ttl === Infinity ? undefined : this.deadlines.add(entry, this.now(), ttl)
    entry.expires = entry.deadline?.at ?? 0
  }

  /** Removes the key's entry in any state, and says whether it was live. */
  erase(key: unknown): boolean {
    const entry = this.entries.get(key)
    if (entry === undefined) return false
    this.remove(entry)
    return this.isLive(entry)
  }

  /** Removes up to `limit` dead entries, and gives their number. */
  prune(limit: number, now: number): number {
    let count = 0
    for (let first; count < limit && (first = this.deadlines.first) && this.isDead(first.subject, now); count++) {
      this.remove(first.subject)
    }
    return count
  }

  clear(): void {
    this.entries.clear()
    for (let entry; (entry = this.order.shift()) !== undefined;) {
      if (entry.deadline !== undefined) this.deadlines.remove(entry.deadline)
    }
  }

  private remove(entry: Entry): void {
    this.entries.delete(entry.key)
    this.order.remove(entry)
    if (entry.deadline !== undefined) this.deadlines.remove(entry.deadline)
  }

  private insert(key: unknown): Entry {
    if (this.deadlines.first !== undefined) this.removeExpired(this.now())
    let entry: Entry
    if (this.order.size < this.maxSize) {
      entry = { key, value: undefined, deadline: undefined, expires: 0, previous: undefined, next: undefined }
    } else {
      // The record is used again, so that a full cache leaves the collector nothing to do.
      this.remove((entry = this.order.first!))
      this.evictions++
      entry.key = key
    }
    this.entries.set(key, entry)
    this.order.push(entry)
    return entry
  }

  private removeExpired(now: number): void {
    if (this.prune(2, now) > 0 || this.order.size < this.maxSize) return
    const { subject } = this.deadlines.first!
    if (!this.isLive(subject, now)) this.remove(subject)
  }
}
