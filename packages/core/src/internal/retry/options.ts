import type * as Duration from "effect/Duration"
import type * as Schedule from "effect/Schedule"
import { checkNames } from "../base/unknownOptions.ts"
import { timeoutOf } from "../future/child.ts"
import type { PoolOption } from "../assembly/options.ts"
import { type AssembledPool, poolOf } from "../assembly/assembly.ts"
import { checkWithoutPool, type RunOptions, runSettings } from "../assembly/runSettings.ts"
import { hasPassed, runLimitOf, withRunLimit } from "../execution/limits.ts"
import type { RunSettings } from "../pool/permit.ts"
import { type Again, againNames, type AnyAgain, foreign, type Policy, policyOf } from "./policy.ts"
import { stepperOf } from "./schedule.ts"

/** When, and how often, a task that fails with `E` is retried. `R` is what the options need, and `E2` how they can fail. */
export interface Options<E = unknown, R = never, E2 = never> extends Again<E, R> {
  /** Gets each error. It sets the pauses, and when it ends so do the retries. `attempts` then has no default. */
  readonly schedule?: Schedule.Schedule<unknown, E, E2, R> | undefined
  /** Limits each attempt, from its start. Its `TimeoutError` is retried like any error. Default: none. */
  readonly attemptTimeout?: Duration.Input | undefined
  /** Limits the whole, pauses included. Default: none. */
  readonly timeout?: Duration.Input | undefined
  /** Each attempt takes a slot of this pool. None is held during a pause. */
  readonly pool?: PoolOption | undefined
  /** Each attempt's options on the `pool`. */
  readonly each?: RunOptions | undefined
}

/** `Options` with a `retryIf` that may give an effect. A variable of type `Options` has one that answers at once. */
export interface AnyOptions<E = unknown> extends AnyAgain<E>, Omit<Options<E, unknown, unknown>, keyof Again> {}

/** `Options`, checked. */
export interface Settings {
  readonly policy: Policy
  readonly timeout: number | undefined
  readonly pool: AssembledPool | undefined
  readonly run: RunSettings
}

export const retryNames: ReadonlyArray<string> = /* @__PURE__ */ againNames.concat(
  "schedule",
  "attemptTimeout",
  "timeout",
  "pool",
  "each",
)

/** `names` are all that the caller knows. `poolIn` finds the pool behind the option. */
export const retrySettings = (
  options: AnyOptions,
  names = retryNames,
  poolIn: (option: never) => AssembledPool = poolOf,
): Settings => {
  const { each, pool, schedule } = checkNames(options, names, foreign)
  const run = runSettings(each, "each")
  if (each !== undefined && pool === undefined) checkWithoutPool(run, "each.")
  const policy = policyOf(options, "", schedule === undefined ? undefined : stepperOf(schedule))
  const limited = withRunLimit(run, runLimitOf("attemptTimeout", options.attemptTimeout))
  return {
    // A limit that has passed before one attempt has passed before them all.
    policy: hasPassed(limited) ? { ...policy, attempts: 1 } : policy,
    timeout: timeoutOf(options),
    pool: pool === undefined ? undefined : poolIn(pool as never),
    run: limited,
  }
}
