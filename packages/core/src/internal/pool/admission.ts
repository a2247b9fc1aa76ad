import type { WhenFull } from "../../shapes/pool.ts"
import { RankedList } from "../base/rankedList.ts"
import type { Entry, Lane, Listing } from "./entry.ts"

export interface Bounds {
  readonly queue: number
  readonly queuePerKey: number
  readonly whenFull: WhenFull
}

const enlist = (entry: Entry, list: RankedList<Listing>, priority = 0): void => {
  const listing = { value: entry, priority, list, previous: undefined, next: undefined }
  list.push(listing)
  ;(entry.listings ??= []).push(listing)
}

const delist = (entry: Entry): void => {
  for (const listing of entry.listings!.splice(0)) listing.list.remove(listing)
}

/**
 * The queue's bounds. A task that waits for room is in its lane like the admitted ones, so a queue that is full of one
 * busy key, or of low priorities, keeps nobody from a slot that is theirs.
 */
export class Admission {
  queued = 0
  blocked = 0
  /** The blocked tasks that are next to get room. Those whose key has none wait in their lane's own list. */
  private readonly candidates = new RankedList<Listing>()
  /** The admitted tasks, if `whenFull` drops one of them. */
  private readonly droppable: RankedList<Listing> | undefined
  private readonly bounds: Bounds

  constructor(bounds: Bounds) {
    this.bounds = bounds
    this.droppable = bounds.whenFull === "dropOldest" || bounds.whenFull === "dropLowest" ? new RankedList() : undefined
  }

  get hasRoom(): boolean {
    return this.queued < this.bounds.queue
  }

  hasRoomIn(lane: Lane): boolean {
    return lane.key === undefined || lane.queued < this.bounds.queuePerKey
  }

  admits(entry: Entry): boolean {
    return this.hasRoom && this.hasRoomIn(entry.lane) && entry.request.wait
  }

  /** The task to drop, since `entry` has found no room. It may be `entry`. A key that is full pays for that itself. */
  victim(entry: Entry): Entry {
    const list = this.hasRoomIn(entry.lane) ? this.droppable : entry.lane.droppable
    if (this.bounds.whenFull === "dropOldest") return list?.first?.value ?? entry
    const lowest = list?.last?.value
    return lowest !== undefined && lowest.priority < entry.priority ? lowest : entry
  }

  block(entry: Entry): void {
    const { lane } = entry
    this.blocked++
    entry.place = "blocked"
    if (entry.request.wait) enlist(entry, this.hasRoomIn(lane) ? this.candidates : (lane.blocked ??= new RankedList()))
  }

  /** Admits the task that has been blocked longest, if there is room. */
  admitNext(): Entry | undefined {
    while (this.candidates.first !== undefined && this.hasRoom) {
      const entry = this.candidates.first.value
      delist(entry)
      this.blocked--
      if (this.admits(entry)) {
        this.admit(entry)
        return entry
      }
      this.block(entry)
    }
    return undefined
  }

  /** `entry` must be waiting. */
  remove(entry: Entry): void {
    if (entry.place === "blocked") this.blocked--
    else {
      this.queued--
      entry.lane.queued--
    }
    entry.place = "nowhere"
    if (entry.listings !== undefined || entry.lane.blocked !== undefined) this.unlist(entry)
  }

  private unlist(entry: Entry): void {
    const { lane } = entry
    if (entry.listings !== undefined) delist(entry)
    // The next task that waits for its key's room now only needs the queue's.
    const next = lane.blocked?.first?.value
    if (next === undefined || !this.hasRoomIn(lane)) return
    delist(next)
    enlist(next, this.candidates)
  }

  admit(entry: Entry): void {
    this.queued++
    entry.lane.queued++
    entry.place = "queued"
    entry.accepted = true
    if (this.droppable !== undefined) this.listToDrop(entry, this.droppable)
  }

  private listToDrop(entry: Entry, droppable: RankedList<Listing>): void {
    const rank = this.bounds.whenFull === "dropLowest" ? -entry.priority : 0
    enlist(entry, droppable, rank)
    if (this.bounds.queuePerKey !== Infinity) enlist(entry, (entry.lane.droppable ??= new RankedList()), rank)
  }
}
