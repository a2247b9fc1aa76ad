import { type Cell, cell, WaitList } from "../base/waitList.ts"
import type { Entry, Lane } from "./entry.ts"

export interface Bounds {
  readonly queue: number
  readonly queuePerKey: number
  readonly whenFull: string
}

const enlist = (entry: Entry, list: WaitList<Cell<Entry>>): void => {
  const added = cell(entry)
  list.push(added)
  ;(entry.cells ??= []).push({ list, cell: added })
}

const delist = (entry: Entry): void => {
  if (entry.cells !== undefined) for (const each of entry.cells.splice(0)) each.list.remove(each.cell)
}

/**
 * The queue's bounds. A task that waits for room is in its lane like the admitted ones, so a queue that is full of one
 * busy key, or of low priorities, keeps nobody from a slot that is theirs.
 */
export class Admission {
  queued = 0
  blocked = 0
  /** The blocked tasks that are next to get room. Those whose key has none wait in their lane's own list. */
  private readonly candidates = new WaitList<Cell<Entry>>()
  /** The admitted tasks in order of arrival, kept only for `dropOldest`. */
  private readonly arrivals = new WaitList<Cell<Entry>>()
  private readonly bounds: Bounds

  constructor(bounds: Bounds) {
    this.bounds = bounds
  }

  get hasRoom(): boolean {
    return this.queued < this.bounds.queue
  }

  hasRoomIn(lane: Lane): boolean {
    return lane.key === undefined || lane.queued < this.bounds.queuePerKey
  }

  /** The task to drop to make room in `lane`. A key that is full pays for that itself. */
  oldest(lane: Lane): Entry | undefined {
    return (this.hasRoomIn(lane) ? this.arrivals : lane.arrivals)?.first?.value
  }

  /** Admits the task if there is room, and otherwise blocks it. */
  add(entry: Entry): void {
    const lane = entry.lane!
    if (this.hasRoom && this.hasRoomIn(lane)) return this.admit(entry)
    this.blocked++
    entry.place = "blocked"
    enlist(entry, this.hasRoomIn(lane) ? this.candidates : (lane.blocked ??= new WaitList()))
  }

  /** Admits the task that has been blocked longest, if there is room. */
  admitNext(): Entry | undefined {
    while (this.candidates.first !== undefined && this.hasRoom) {
      const entry = this.candidates.first.value
      delist(entry)
      this.blocked--
      this.add(entry)
      if (entry.place === "queued") return entry
    }
    return undefined
  }

  /** `entry` must be waiting. */
  remove(entry: Entry): void {
    const lane = entry.lane!
    if (entry.place === "blocked") this.blocked--
    else {
      this.queued--
      lane.queued--
    }
    delist(entry)
    entry.place = "nowhere"
    const next = this.hasRoomIn(lane) ? lane.blocked?.first?.value : undefined
    if (next === undefined) return
    delist(next)
    enlist(next, this.candidates)
  }

  private admit(entry: Entry): void {
    const lane = entry.lane!
    this.queued++
    lane.queued++
    entry.place = "queued"
    entry.admission = "accepted"
    if (this.bounds.whenFull !== "dropOldest") return
    enlist(entry, this.arrivals)
    if (this.bounds.queuePerKey !== Infinity) enlist(entry, (lane.arrivals ??= new WaitList()))
  }
}
