/** What keeps a task from starting, and for how long. Nothing here changes the books. */
import type { WaitsFor } from "../../shapes/pool.ts"
import { type Entry, isWaiting } from "./entry.ts"
import { checkAll, type Gate, isRefusal, type Wait } from "./gate.ts"
import type { Lanes } from "./lanes.ts"
import { lendersOf } from "./nesting.ts"

interface Books {
  readonly paused: boolean
  readonly gates: ReadonlyArray<Gate>
  readonly lanes: Lanes
  readonly undecided: ReadonlySet<Entry>
}

export const noSlot: Wait = { reason: "slot", perKey: false, until: Infinity }
const paused: Wait = { reason: "resume", perKey: false, until: Infinity }

const waitOf = (gates: Books["gates"], entry: Entry, now: number, lender?: Entry): Wait | undefined => {
  const answer = checkAll(gates, entry, now, lender)
  return isRefusal(answer) ? undefined : answer
}

/** A task that waits for `entry`, and has a slot to lend it. */
const freeLenderOf = (entry: Entry): Entry | undefined =>
  entry.nesting && lendersOf(entry).find((lender) => !lender.nesting!.slotLent)

/** `other`, if it goes before `entry`. */
const ahead = (other: Entry | undefined, entry: Entry): Entry | undefined =>
  other !== undefined && other !== entry && other.priority >= entry.priority ? other : undefined

/** What holds up a task that has no slot, whether or not it is in the queue. One behind another waits for the same. */
export const obstacleOf = ({ gates, lanes, paused: isPaused }: Books, entry: Entry, now: number): Wait => {
  const lender = freeLenderOf(entry)
  const own = waitOf(gates, entry, now, lender)
  if (lender !== undefined && own !== undefined) return own
  if (isPaused) return paused
  const first = ahead(entry.lane.waiting.first, entry)
  const ofKey = first === undefined ? own : waitOf(gates, first, now)
  if (ofKey?.perKey === true && ofKey.pending !== true) return ofKey
  const head = ahead(lanes.first, entry)
  const ofHead = head && waitOf(gates, head, now)
  return ofHead !== undefined && ofHead.pending !== true ? ofHead : (own ?? ofHead ?? noSlot)
}

/** What a task that has not started is shown to wait for. */
export const waitsFor = (books: Books, entry: Entry, now: number): WaitsFor => {
  if (!isWaiting(entry)) return entry.isPreparing === true ? "worker" : "slot"
  return entry.place === "blocked" && !books.undecided.has(entry) ? "room" : obstacleOf(books, entry, now).reason
}

/** When time alone will have made room for `entry`, and for the tasks that hold it up. `Infinity` if it cannot. */
export const roomAt = ({ gates, lanes }: Books, entry: Entry, now: number): number => {
  let at = now
  for (const each of [entry, ahead(entry.lane.waiting.first, entry), ahead(lanes.first, entry)]) {
    if (each === undefined) continue
    for (const gate of gates) at = Math.max(at, gate.roomAt?.(each, now) ?? waitOf([gate], each, now)?.until ?? now)
  }
  return at > now ? at : Infinity
}
