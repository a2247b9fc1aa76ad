import { type Link, WaitList } from "../base/waitList.ts"
import type { Conventions, Index } from "../flight/conventions.ts"
import { type Deadline, Deadlines } from "./expiry.ts"
import type { Settings } from "./settings.ts"

export interface Entry extends Link<Entry> {
  key: unknown
  value: unknown
  deadline: Deadline<Entry> | undefined
  /** A copy of the deadline's time, which saves a hit one trip to memory. */
  expires: number
  /** How many refreshes of this value have failed, and when the next may start. */
  backoff: { readonly failures: number; readonly until: number } | undefined
}

/** How many dead entries each write clears away. */
const prunedPerWrite = 16

/** The pause after the second failed refresh, which doubles with each further one, and the longest. */
const firstBackoff = 100
const longestBackoff = 30_000

/**
 * A cache's ledger: the entries, in order of eviction and of expiry. An entry is *live* until its deadline, then *stale*
 * while a fetch may still give it, and then *dead*. There is no timer: a dead entry goes when it is met, or by a write.
 */
export class Store {
  hits = 0
  misses = 0
  evictions = 0
  /** The next to be evicted is first. */
  readonly order: WaitList<Entry> = new WaitList()
  private readonly entries: Index<Entry>
  private deadlines: Deadlines<Entry> | undefined = undefined
  private readonly settings: Settings
  private readonly conventions: Conventions
  /** How long an entry is stale. */
  private readonly retention: number

  constructor(settings: Settings, conventions: Conventions) {
    this.settings = settings
    this.conventions = conventions
    this.entries = conventions.keyMap()
    this.retention = Math.max(settings.staleFor, settings.staleIfError)
  }

  /** Whether an entry has ever had a deadline. Until then any time will do for `now`. */
  get isTimed(): boolean {
    return this.deadlines !== undefined
  }

  /** The key's entry in any state. Nothing changes. */
  peek(key: unknown): Entry | undefined {
    return this.entries.get(key)
  }

  /** The key's live entry. It counts as a hit and a use, or as a miss. */
  read(key: unknown, now: number): Entry | undefined {
    const entry = this.entries.get(key)
    if (entry !== undefined) {
      if (isLive(entry, now)) return this.use(entry)
      if (!isLive(entry, now, this.retention)) this.remove(entry)
    }
    this.misses++
    return undefined
  }

  /** Counts a hit. */
  use(entry: Entry): Entry {
    this.hits++
    if (this.settings.byUse) this.order.moveToBack(entry)
    return entry
  }

  /** Throws, and has not stored the value, if the engine's `Map` is full. */
  write(key: unknown, value: unknown, ttl: number, now: number): void {
    if (this.deadlines !== undefined) this.prune(prunedPerWrite, now)
    let entry = this.entries.get(key)
    // Dead on arrival, so it must not take a live entry's place.
    if (ttl + this.retention === 0) return entry && this.remove(entry)
    if (entry === undefined) entry = this.insert(this.conventions.stableKey(key), now)
    else {
      this.order.moveToBack(entry)
      if (entry.deadline !== undefined) this.deadlines!.remove(entry.deadline)
    }
    entry.value = value
    entry.deadline =
      ttl === Infinity ? undefined : (this.deadlines ??= new Deadlines(this.settings.ttl)).add(entry, now, ttl)
    entry.expires = entry.deadline?.at ?? 0
    entry.backoff = undefined
  }

  /** Removes the key's entry in any state, and says whether it was live. */
  erase(key: unknown, now: number): boolean {
    const entry = this.entries.get(key)
    if (entry === undefined) return false
    this.remove(entry)
    return isLive(entry, now)
  }

  /** A refresh of the key has failed. The next may start at once after the first failure, and later after each other. */
  backOff(key: unknown, now: number): void {
    const entry = this.entries.get(key)
    if (entry === undefined) return
    const failures = (entry.backoff?.failures ?? 0) + 1
    const pause = failures === 1 ? 0 : Math.min(longestBackoff, firstBackoff * 2 ** (failures - 2))
    entry.backoff = { failures, until: now + pause }
  }

  /** Removes up to `limit` dead entries, and gives their number. */
  prune(limit: number, now: number): number {
    let count = 0
    for (let first; count < limit && (first = this.deadlines?.first?.subject); count++) {
      if (isLive(first, now, this.retention)) break
      this.remove(first)
    }
    return count
  }

  clear(): void {
    this.entries.clear()
    for (let entry; (entry = this.order.shift()) !== undefined;) {
      if (entry.deadline !== undefined) this.deadlines!.remove(entry.deadline)
    }
  }

  private remove(entry: Entry): void {
    this.entries.delete(entry.key)
    this.order.remove(entry)
    if (entry.deadline !== undefined) this.deadlines!.remove(entry.deadline)
  }

  private insert(key: unknown, now: number): Entry {
    const entry = this.order.size < this.settings.maxSize ? newEntry() : this.evict(now)
    entry.key = key
    this.entries.add(key, entry)
    this.order.push(entry)
    return entry
  }

  /** Gives the record, to be used again, so that a full cache leaves the collector nothing to do. */
  private evict(now: number): Entry {
    let entry = this.deadlines?.first?.subject
    if (entry === undefined || isLive(entry, now)) {
      entry = this.order.first!
      this.evictions++
    }
    this.remove(entry)
    return entry
  }
}

const newEntry = (): Entry => ({
  key: undefined,
  value: undefined,
  deadline: undefined,
  expires: 0,
  backoff: undefined,
  previous: undefined,
  next: undefined,
})

/** Whether it has not expired, or did so less than `grace` ago. */
export const isLive = (entry: Entry, now: number, grace = 0): boolean =>
  entry.deadline === undefined || now < entry.expires + grace
