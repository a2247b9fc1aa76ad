/** What can be done to a pool as a whole, at once. */
import { Cancelled } from "../../Errors.ts"
import * as check from "../base/check.ts"
import type { Entry } from "./entry.ts"
import type { Permit } from "./permit.ts"
import type { Pool } from "./pool.ts"

export const resize = (pool: Pool, size: number): void => {
  if (check.limit("size", size, 0) === pool.size) return
  pool.ledger.size = size
  for (const observer of pool.observers) observer.resized?.(size)
  pool.dispatch()
}

/** A closed pool cannot be paused, or it would never finish. */
export const setPaused = (pool: Pool, paused: boolean): void => {
  pool.ledger.paused = paused && !pool.closed
  pool.dispatch()
}

/** Starts the tasks that a gate has held back long enough, in case the pool's alarm is overdue. */
export const startOverdue = (pool: Pool): void => {
  if (pool.ledger.gates.length > 0) pool.dispatch()
}

/** Takes a task that has not started off the books, and tells nobody. End its execution later, and `dispatch`. */
export const withdraw = (pool: Pool, permit: Permit): void => {
  if (!permit.ended) pool.ledger.release(permit, pool.now())
}

/** Ends tasks together. All that have not started leave the books before anyone is told, so none of them starts. */
export const endAll = (pool: Pool, entries: ReadonlyArray<Entry>, end: (permit: Permit) => void): void => {
  const now = pool.now()
  for (const entry of entries) if (!entry.started) pool.ledger.release(entry, now)
  for (const entry of entries) end(entry as Permit)
  pool.dispatch()
}

export const cancelAll = (pool: Pool, entries: ReadonlyArray<Entry>, reason: unknown): void =>
  endAll(pool, entries, ({ execution }) => execution?.stop(reason))

/** Cancels every task that has not started, or only those of `key`, and gives their number. */
export const clear = (pool: Pool, key?: unknown): number => {
  const lane = pool.ledger.lanes.find(key)
  const all = lane === undefined ? [] : pool.ledger.entries(key === undefined ? undefined : lane)
  const entries = all.filter(({ place, started }) => !started && place !== "outside")
  // Admitted first, so that a producer that was blocked gets a cancelled future, as it would a moment later.
  for (const entry of entries) entry.accepted = true
  cancelAll(pool, entries, new Cancelled({ reason: `the ${pool.label} was cleared` }))
  return entries.length
}
