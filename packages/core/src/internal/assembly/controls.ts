/** The calls on a pool that go to its parts, with the checks of their arguments. Both forms use them. */
import type * as Duration from "effect/Duration"
import type { Charge, Cost, Quota, ReportedLimit } from "../../shapes/quota.ts"
import * as check from "../base/check.ts"
import { millisLeft } from "../base/computedMillis.ts"
import { misuse } from "../base/misuse.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import { checkReports } from "../learnt/settings.ts"
import * as centre from "../pool/controls.ts"
import type { Lane } from "../pool/entry.ts"
import type { Permit, RunSettings } from "../pool/permit.ts"
import { checkCost, isCounted, rulesOf } from "../quota/rules.ts"
import type { AssembledPool } from "./assembly.ts"

export { resize, setPaused } from "../pool/controls.ts"

/** Narrows a call to one key. */
export interface KeyOptions {
  /** Default: the whole pool. */
  readonly key?: unknown
}

/** The checked `key` of a call's options. */
export const keyOf = (options: KeyOptions = {}): unknown => {
  warnOfUnknown(check.record("options", options), ["key"])
  return options.key
}

/** The checked `grace` of a call of `close`. One that is below 0 has run out. */
export const graceOf = (options: { readonly grace?: Duration.Input | undefined }): number => {
  warnOfUnknown(check.record("options", options), ["grace"])
  return millisLeft("grace", options.grace, Infinity)
}

export const clear = (pool: AssembledPool, options?: KeyOptions): number => centre.clear(pool, keyOf(options))

export const coolDown = (pool: AssembledPool, duration: Duration.Input, options?: KeyOptions): void => {
  pool.coolDown(millisLeft("The length of a cool-down", duration), keyOf(options))
  pool.dispatch()
}

export const endCoolDown = (pool: AssembledPool, options?: KeyOptions): void => {
  const key = keyOf(options)
  pool.coolDowns?.end(key)
  if (pool.learnt === undefined) return pool.dispatch()
  // The answer that began the cool-down has often reported a limit too, which would hold the same tasks back.
  const { lanes } = pool.ledger
  const lifted = key === undefined ? lanes.all() : [lanes.find(key)].filter((lane) => lane !== undefined)
  for (const lane of lifted) pool.learnt.forget(lane)
  pool.changed(lifted)
}

/** What `configure` can change. */
export interface Changes {
  /** They replace the pool's `quotas`. What has been spent stays spent. */
  readonly quotas?: ReadonlyArray<Quota<Duration.Input>> | undefined
}

export const configure = (pool: AssembledPool, changes: Changes): void => {
  warnOfUnknown(check.record("options", changes), ["quotas"])
  if (changes.quotas !== undefined) pool.setQuotas(rulesOf(changes.quotas))
}

/** The pool of the task that called `name`. Throws outside a task. */
export const poolOfTask = (name: string, permit: Permit | undefined): AssembledPool => {
  if (permit !== undefined) return permit.pool as AssembledPool
  throw misuse(new TypeError(`${name} must be called by a task of a pool, but was called outside one`))
}

/** The lane of a task that has ended may have been dropped, once no gate remembered its key. */
const laneOf = (pool: AssembledPool, { ended, lane }: Permit, now: number): Lane =>
  ended ? pool.ledger.laneOf(lane.key, now) : lane

/** The options of a task that may also charge `units` which its pool does not count, as under `failover`. */
export interface Chargeable extends RunSettings {
  readonly units?: Cost
}

/** Replaces a task's estimate. It still counts in a window after the task has ended. */
export const charge = (permit: Permit | undefined, cost: Charge): void => {
  const pool = poolOfTask("charge", permit)
  const checked = checkCost(cost, Number.MAX_VALUE)
  const { cost: estimate, units = estimate }: Chargeable = permit!.request
  // A unit that `configure` has removed meanwhile is no mistake of the task's.
  pool.checkUnits(checked, units)
  const now = pool.now()
  const lane = laneOf(pool, permit!, now)
  pool.learnt?.charge(permit!, checked)
  pool.quotas?.charge(permit!, lane, checked, now)
  pool.store?.charged(permit!)
  pool.changed([lane])
}

/** Takes in what a server has said of its limits. Those in a unit that the pool does not count are left out. */
export const learn = (permit: Permit | undefined, limits: ReadonlyArray<ReportedLimit<Duration.Input>>): void =>
  learnChecked(poolOfTask("learn", permit), permit!, checkReports(limits))

export const learnChecked = (pool: AssembledPool, permit: Permit, reports: ReadonlyArray<ReportedLimit>): void => {
  const { learnt, quotas, settings } = pool
  if (learnt === undefined) return
  const now = pool.now()
  const lane = laneOf(pool, permit, now)
  const counts = ({ unit }: ReportedLimit): boolean =>
    unit === undefined || isCounted(unit, quotas?.rules ?? [], settings.learn!.units)
  learnt.learn(permit, lane, reports.filter(counts), now)
  pool.changed([lane])
}
