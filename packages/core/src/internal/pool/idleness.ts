import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { waitFor } from "../base/waitFor.ts"
import { currentEntry, type Entry } from "./entry.ts"
import { lendersAmong, lineage, nestingOf } from "./nesting.ts"
import type { Pool } from "./pool.ts"

/** A call of `idle` or `close` that has not returned. */
interface Waiter {
  /** The task that made the call, if it or an ancestor of it is in the pool. */
  readonly caller: Entry | undefined
  readonly untilReleased: boolean
  readonly wake: () => void
}

const waitersOf = new WeakMap<Pool, Set<Waiter>>()

const wakeDue = (pool: Pool, waiters: Set<Waiter>): void => {
  const { ledger } = pool
  if (ledger.waiting > 0 || waiters.size === 0) return
  // Tasks that wait here are excused together, or two of them would wait for each other.
  const excused = new Set<Entry>()
  for (const { caller } of waiters) lineage(caller, (entry) => entry.pool === pool, excused)
  const released = !ledger.workers?.total && pool.sizing?.busy !== true && pool.store?.busy !== true
  const due = [...waiters].filter(({ caller, untilReleased }) =>
    caller === undefined ? ledger.isEmpty && (released || !untilReleased) : ledger.active === excused.size,
  )
  for (const waiter of due) if (waiters.delete(waiter)) waiter.wake()
}

/** Waits until no task is left and, if `untilReleased`, no worker either. A task that waits here lends its slot. */
export const drained = (pool: Pool, untilReleased: boolean): Effect.Effect<void> =>
  waitFor((resume, fiber) => {
    const current = currentEntry(fiber.context)
    const caller = lineage(current, (entry) => entry.pool === pool).size > 0 ? current : undefined
    const lenders = caller === undefined ? [] : lendersAmong(pool, [caller])
    const waiter: Waiter = { caller, untilReleased, wake: () => resume(Exit.void) }
    const waiters = waitersOf.get(pool) ?? new Set()
    if (!waitersOf.has(pool)) pool.atRest.add(() => wakeDue(pool, waiters))
    waitersOf.set(pool, waiters.add(waiter))
    for (const lender of lenders) {
      nestingOf(lender).waitsForAll++
      pool.lenders.add(lender)
    }
    pool.dispatch()
    return () => {
      waiters.delete(waiter)
      for (const lender of lenders) lender.nesting!.waitsForAll--
    }
  })
