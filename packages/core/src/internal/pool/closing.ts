import type * as Duration from "effect/Duration"
import { Cancelled } from "../../Errors.ts"
import * as check from "../base/check.ts"
import { startTimer } from "../base/time.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import { cancelAll, endAll } from "./controls.ts"
import type { Entry } from "./entry.ts"
import { lendersOf, lineage } from "./nesting.ts"
import type { Pool } from "./pool.ts"

const closing = (pool: Pool): Cancelled => new Cancelled({ reason: `the ${pool.label} was closed` })

/** The checked `grace` of a call of `close`. */
export const graceOf = (options: { readonly grace?: Duration.Input | undefined }): number => {
  warnOfUnknown(check.record("options", options), ["grace"])
  return check.millis("grace", options.grace, Infinity)
}

/** Calls `step` once, when the pool has no task. */
const whenEmpty = (pool: Pool, step: () => void): void => {
  const rest = (): void => (pool.ledger.isEmpty && pool.atRest.delete(rest) ? step() : undefined)
  pool.atRest.add(rest)
}

/** Stops accepting tasks, and cancels those left after `grace`, other than `caller` and its ancestors. */
export const shut = (pool: Pool, grace: number, caller?: Entry, reason?: unknown): void => {
  const { ledger } = pool
  const rest = (): Array<Entry> => {
    const spared = lineage(caller, (entry) => entry.pool === pool)
    return ledger.entries().filter((entry) => !spared.has(entry))
  }
  const cancel = (entries: Array<Entry>): void =>
    entries.length === 0 ? pool.dispatch() : cancelAll(pool, entries, reason === undefined ? closing(pool) : reason)
  if (grace > 0) {
    const timer = startTimer(pool.context, grace, () => cancel(rest()))
    whenEmpty(pool, () => timer.cancel())
  }
  if (ledger.closed) return cancel(grace === 0 ? rest() : [])

  ledger.closed = true
  pool.onClose?.()
  // Those that wait for room were never accepted, but a task may need its own children to finish.
  const unaccepted = new Set(
    ledger.entries().filter((entry) => entry.place === "blocked" && !(entry.awaited && lendersOf(entry).length > 0)),
  )
  for (const entry of ledger.claims?.provisional ?? []) unaccepted.delete(entry)
  if (pool.settings.whenClosed === "callerRuns") {
    for (const entry of unaccepted) pool.turnAway(entry)
    unaccepted.clear()
  }
  const ending = grace === 0 ? [...new Set([...unaccepted, ...rest()])] : [...unaccepted]
  const error = grace === 0 && reason === undefined && ending.length > 0 ? closing(pool) : reason
  ledger.paused = false
  endAll(pool, ending, (entry) =>
    unaccepted.has(entry) ? pool.turnAway(entry) : entry.runner.stop(error, "cancelled"),
  )
  pool.sizing?.stop()
  // At size 0 no slot will ever come, and running the rest anyway would break the limit.
  pool.atRest.add(() =>
    ledger.size + ledger.active === 0 && ledger.waiting > 0 ? cancel(ledger.entries()) : undefined,
  )
  pool.atRest.add(() => (pool.ledger.isEmpty ? pool.workerLife?.stopMaking() : undefined))
  pool.dispatch()
}
