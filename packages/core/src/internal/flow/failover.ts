import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { AllFailed, TimeoutError } from "../../Errors.ts"
import type { Cost } from "../../shapes/quota.ts"
import type { AssembledPool } from "../assembly/assembly.ts"
import type { Chargeable } from "../assembly/controls.ts"
import { type RunOptions, runOptionNames, runSettings } from "../assembly/runSettings.ts"
import * as check from "../base/check.ts"
import { type AnyEffect, type AnyFiber, failureIn } from "../base/effects.ts"
import { failAmong } from "../base/frames.ts"
import { isMisuse } from "../base/misuse.ts"
import { checkPredicate } from "../base/predicate.ts"
import { stopwatch } from "../base/time.ts"
import type { Execution } from "../execution/execution.ts"
import { isTimed, type Limits } from "../execution/limits.ts"
import { runOnChild, runStoppable } from "../future/child.ts"
import { loadOf } from "../pool/outlook.ts"
import type { Permit, RunSettings } from "../pool/permit.ts"
import { emptyCost } from "../quota/rules.ts"
import { isList } from "./run.ts"
import { type Choice, PoolSelection } from "./selection.ts"

/** How a task fails over. `timeout` and `queueTimeout` count over all pools, and `runTimeout` limits each run. */
export interface FailoverOptions<E = unknown> extends RunOptions {
  /** Which pool gets the task when several can start it: the first in the list (the default), or the least busy. */
  readonly order?: "listed" | "leastBusy" | undefined
  /** Which errors of the task move it on to another pool. The others pass through as themselves. Default: all. */
  readonly retryIf?: ((error: E) => boolean) | undefined
}

/** A call of `failover`, checked. */
export interface Failover {
  readonly choices: ReadonlyArray<Choice>
  readonly run: RunSettings
  readonly leastBusy: boolean
  readonly retryIf: ((error: unknown) => boolean) | undefined
}

/** A pool, and the task on whose behalf it is asked, if that is not the caller's own. */
export interface Listed {
  readonly pool: AssembledPool
  readonly parent?: Permit | undefined
}

/** Every unit that one of the pools counts, so that a task may `charge` any of them wherever it runs. */
const unitsOf = (pools: ReadonlyArray<AssembledPool>): Cost => {
  const units = emptyCost()
  for (const { quotas, settings } of pools) {
    for (const { unit } of quotas?.rules ?? []) if (unit !== undefined) units[unit] = 0
    for (const unit of settings.learn?.units ?? []) units[unit] = 0
  }
  return units
}

/** A pool that is listed twice counts once. Throws for a unit of cost that none of the pools counts. */
export const choicesOf = (listed: ReadonlyArray<Listed>, runFor: (index: number) => RunSettings): Array<Choice> => {
  const pools = listed.map(({ pool }) => pool)
  const units = unitsOf(pools)
  return listed.flatMap(({ parent, pool }, index) => {
    if (pools.indexOf(pool) < index) return []
    const run: Chargeable = { ...runFor(index), units }
    pool.checkUnits(run.cost, units)
    return { index, pool, parent, run }
  })
}

/** `find` gives what stands behind one of the `pools`. `others` are the further options that the caller knows. */
export const failoverOf = <P>(
  pools: Iterable<P>,
  find: (pool: P, option: string) => Listed,
  options: FailoverOptions | undefined,
  others: ReadonlyArray<string> = [],
): Failover => {
  if (!isList(pools)) check.refuse("pools", "an iterable of pools", pools)
  const listed = Array.from(pools, (pool, index) => find(pool, `pools[${index}]`))
  const run = runSettings(options, "", [...runOptionNames, "order", "retryIf", ...others])
  return {
    choices: choicesOf(listed, () => run),
    run,
    leastBusy: check.oneOf("order", options?.order, ["listed", "leastBusy"]) === "leastBusy",
    retryIf: options?.retryIf === undefined ? undefined : checkPredicate("retryIf", options.retryIf),
  }
}

/** One run on one of the `choices`. It is on the caller's fiber wherever a pool's own `run` would be. */
const runOnFirst = (
  choices: ReadonlyArray<Choice>,
  limits: Limits,
  caller: AnyFiber,
  begin: (execution: Execution) => void,
): AnyEffect => {
  if (isTimed(limits)) return runOnChild(caller, false, begin)
  const mayOutlive = choices.some(({ pool }) => pool.policies.killTimeout !== Infinity)
  return runStoppable(caller, mayOutlive, begin)
}

/** Runs the task on one pool after another, until it succeeds. `winner` may be called once the work has started. */
export const failover = (
  { choices, leastBusy, retryIf, run }: Failover,
  workOn: (winner: () => Choice) => AnyEffect,
): AnyEffect =>
  Effect.gen(function* () {
    const now = stopwatch(yield* Effect.context())
    const began = now()
    const failures = new Map<number, Cause.Cause<unknown>>()
    let untried = [...choices]
    let limits: Limits = run
    let waited = 0
    let lastError: unknown
    for (;;) {
      if (leastBusy) untried.sort((a, b) => loadOf(a.pool) - loadOf(b.pool) || a.index - b.index)
      let execution!: Execution
      let selection!: PoolSelection
      const begin = (each: Execution): void => {
        selection = new PoolSelection((execution = each), untried, limits)
        selection.offer(workOn(() => selection.winner!))
      }
      const exit = yield* Effect.exit(Effect.withFiber((caller) => runOnFirst(untried, limits, caller, begin)))
      if (Exit.isSuccess(exit)) return exit.value
      const failure = failureIn(exit.cause)
      if (failure === undefined || isMisuse(failure.error)) return yield* exit
      const error = failure.error
      const { refused, winner } = selection

      const limit = execution.stopped?.status === "timedOut" ? (execution.stopped.reason as TimeoutError).limit : ""
      if (limit === "timeout" || limit === "queueTimeout") {
        return yield* failures.size === 0
          ? exit
          : Exit.fail(new TimeoutError({ limit, ms: run[limit], cause: lastError }))
      }
      if (winner === undefined && (!refused || failures.size === 0)) return yield* exit
      if (winner === undefined) {
        for (const [index, refusal] of selection.errors) failures.set(index, Cause.fail(refusal))
        break
      }
      const permit = execution.room as Permit
      // A run that its pool has called off has not failed, and may have been paid for.
      if (permit.started && (permit.outcome === "cancelled" || (retryIf !== undefined && !retryIf(error))))
        return yield* exit
      failures.set(winner.index, exit.cause)
      lastError = error
      untried = untried.filter((choice) => choice !== winner)
      if (untried.length === 0) break
      waited += selection.waited
      const queueTimeout = Math.max(0, run.queueTimeout - waited)
      limits = { ...limits, timeout: run.timeout - (now() - began), queueTimeout }
    }
    const causes = [...failures].sort(([a], [b]) => a - b).map(([, cause]) => cause)
    return yield* Exit.failCause(failAmong(new AllFailed({ errors: causes.map(Cause.squash) }), causes))
  })
