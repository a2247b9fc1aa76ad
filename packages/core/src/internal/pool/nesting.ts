/**
 * Who waits for whom, across all pools. A task that waits for a task of its own pool, directly or through others, lends
 * it its slot, and what it has from the pool's parts: to one at a time, in the order of their requests.
 */
import { type Entry, type Home, isWaiting, type LoanRequest, Nesting } from "./entry.ts"

export const nestingOf = (entry: Entry): Nesting => (entry.nesting ??= new Nesting())

const holdsSlotOf = (pool: Home, entry: Entry): boolean =>
  entry.pool === pool && !entry.ended && (entry.place === "slot" || entry.place === "borrowed")

/** Walks from `entries` to the tasks that cannot go on without them, nearest first, but not past one that `stops`. */
const upFrom = (entries: Iterable<Entry>, stops: (entry: Entry) => boolean): Array<Entry> => {
  const seen = new Set(entries)
  for (const entry of seen) {
    if (entry.nesting === undefined || stops(entry)) continue
    for (const waiter of entry.nesting.waiters.keys()) seen.add(waiter)
    if (entry.nesting.slotFrom !== undefined) seen.add(entry.nesting.slotFrom)
  }
  return [...seen]
}

/** The nearest holders of a slot of `pool` that are held up when the `waiters` are. */
export const lendersAmong = (pool: Home, waiters: Iterable<Entry>): Array<Entry> => {
  const holds = (entry: Entry): boolean => holdsSlotOf(pool, entry)
  return pool.lenders === undefined ? [] : upFrom(waiters, holds).filter(holds)
}

/** `lender`, and the tasks of its pool that wait for it, up to the first that `suffices`. */
export const holdersFrom = (lender: Entry, suffices: (entry: Entry) => boolean = () => false): Array<Entry> =>
  upFrom([lender], suffices).filter((entry) => holdsSlotOf(lender.pool, entry))

/** Notes that `waiter` waits for `entry`. Follow it with `requestBelow` if `entry` has a place already. */
export const beginWait = (waiter: Entry, entry: Entry): void => {
  const { waiters } = nestingOf(entry)
  waiters.set(waiter, (waiters.get(waiter) ?? 0) + 1)
  nestingOf(waiter).awaited.add(entry)
}

/** `parent` offers `entry`. Says whether it, or a task that waits for it, has a slot that `entry` may borrow. */
export const adopt = (parent: Entry, entry: Entry, awaited: boolean): boolean => {
  entry.parent = parent
  if (awaited && !parent.ended) beginWait(parent, entry)
  return entry.nesting !== undefined && lendersAmong(entry.pool, [parent]).length > 0
}

/** A task whose `submit` has not returned waits for its child, like any other. */
export const holdUpSubmitter = (entry: Entry): void => {
  if (entry.awaitsRoom === true && entry.parent !== undefined) beginWait(entry.parent, entry)
}

/** Undoes one `beginWait`. Requests that rested on it are dropped when their turn comes. */
export const endWait = (waiter: Entry, entry: Entry): void => {
  const waits = entry.nesting?.waiters.get(waiter)
  if (waits === undefined) return
  if (waits > 1) return void entry.nesting!.waiters.set(waiter, waits - 1)
  entry.nesting!.waiters.delete(waiter)
  waiter.nesting!.awaited.delete(entry)
}

/** Lets `entry`, and all that it waits for, ask for the slots that `waiter` holds up. Gives the pools that may lend. */
export const requestBelow = (waiter: Entry, entry: Entry): Set<Home> => {
  const pools = new Set<Home>()
  const below = new Set([entry])
  for (const each of below) {
    for (const awaited of each.nesting?.awaited ?? []) below.add(awaited)
    if (!isWaiting(each)) continue
    for (const lender of lendersAmong(each.pool, [waiter])) {
      requestLoan(each, lender)
      pools.add(each.pool)
    }
  }
  return pools
}

/** A task has joined the queue, and asks every task that may lend to it. */
export const requestLoans = (entry: Entry): void => {
  for (const lender of lendersOf(entry)) requestLoan(entry, lender)
}

const requestLoan = (borrower: Entry, lender: Entry): void => {
  const { made } = nestingOf(borrower)
  lender.pool.lenders!.add(lender)
  if (made.has(lender)) return
  const request: LoanRequest = { borrower, lender, previous: undefined, next: undefined }
  made.set(lender, request)
  nestingOf(lender).received.push(request)
}

const drop = (request: LoanRequest): void => {
  request.borrower.nesting!.made.delete(request.lender)
  request.lender.nesting!.received.remove(request)
}

/** The tasks of its own pool that may lend to `entry`. */
export const lendersOf = (entry: Entry): Array<Entry> => lendersAmong(entry.pool, entry.nesting?.waiters.keys() ?? [])

/** The first task that has asked for the slot of `lender`, and that it still waits for. */
export const firstBorrower = (lender: Entry): Entry | undefined => {
  const { received } = lender.nesting!
  while (received.first !== undefined) {
    const { borrower } = received.first
    if (upFrom([borrower], (entry) => entry === lender).includes(lender)) return borrower
    drop(received.first)
  }
  return undefined
}

/** A blocked `submit` goes on waiting after this, since its caller has lent its slot. */
export const borrow = (entry: Entry, lender: Entry): void => {
  entry.place = "borrowed"
  lender.nesting!.slotLent = true
  nestingOf(entry).slotFrom = lender
}

/** The task has left the queue. */
export const dropRequests = (entry: Entry): void => {
  for (const request of entry.nesting!.made.values()) drop(request)
}

/** The task has ended: it waits, lends and is waited for no more. Each task that gives up its place is `vacate`d. */
export const retire = (entry: Entry, vacate: (entry: Entry) => void): void => {
  const { awaited, received, waiters } = entry.nesting!
  for (const request of received.toArray()) drop(request)
  for (const waiter of waiters.keys()) waiter.nesting!.awaited.delete(entry)
  for (const each of awaited) each.nesting!.waiters.delete(entry)
  waiters.clear()
  awaited.clear()
  entry.pool.lenders?.delete(entry)
  // What an ended task has lent stays taken until it is back.
  for (let each: Entry | undefined = entry; each?.ended === true && !each.nesting!.slotLent;) {
    const lender: Entry | undefined = each.nesting!.slotFrom
    vacate(each)
    if (lender !== undefined) lender.nesting!.slotLent = false
    if (lender?.ended === false) lender.pool.lenders!.add(lender)
    each.nesting!.slotFrom = undefined
    each = lender
  }
}

/** Those that `belong` and have not ended, of `entry`, its ancestors and those that wait for them. */
export const lineage = (entry: Entry | undefined, belongs: (entry: Entry) => boolean): Set<Entry> => {
  const found = new Set<Entry>()
  const line = new Set([entry])
  for (const each of line) {
    if (each === undefined) continue
    if (!each.ended && belongs(each)) found.add(each)
    line.add(each.parent)
    for (const waiter of each.nesting?.waiters.keys() ?? []) line.add(waiter)
  }
  return found
}
