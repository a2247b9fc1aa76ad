import type * as Duration from "effect/Duration"
import * as Schedule from "effect/Schedule"
import type { Listener } from "../base/inference.ts"
import type { RetryInfo } from "../../shapes/task.ts"
import * as check from "../base/check.ts"
import { checkPredicate } from "../base/predicate.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import { timeoutOf } from "../future/child.ts"
import type { PoolOption } from "../pool/options.ts"
import { type Pool, poolOf } from "../pool/pool.ts"
import {
  checkWithoutPool,
  runLimitOf,
  type RunOptions,
  type RunSettings,
  runSettings,
  withRunLimit,
} from "../pool/runSettings.ts"
import { type Budget, budgetOf, type RunningBudget } from "./budget.ts"

/** When, and how often, a task that fails with `E` is retried. `R` is what `schedule` and `onRetry` need. */
export interface Options<E = unknown, R = never> {
  /** How many attempts there are in all, or `Infinity`. Default 3, or with a `schedule` as many as that allows. */
  readonly attempts?: number | undefined
  /**
   * The pause after a failed attempt, or a function of that attempt's number (from 1) and error. If there is none, or
   * the function gives none or NaN, it is the `schedule`'s, or else that of `exponential()`. Less than 0 is no pause.
   */
  readonly delay?: Duration.Input | ((attempt: number, error: E) => Duration.Input | undefined) | undefined
  /** Gets each error. It sets the pauses, and when it ends so do the retries. */
  readonly schedule?: Schedule.Schedule<unknown, E, never, R> | undefined
  /** Which errors to retry, decided at once. The others pass through as themselves. Default: all. */
  readonly retryIf?: ((error: E) => boolean) | undefined
  /** Limits each attempt, from its start. Its `TimeoutError` is retried like any error. Default: none. */
  readonly attemptTimeout?: Duration.Input | undefined
  /** Limits the whole, pauses included. Default: none. */
  readonly timeout?: Duration.Input | undefined
  /** Called before each pause. An effect that it gives is run. What it throws is reported, and changes nothing. */
  readonly onRetry?: Listener<RetryInfo<E>, R> | undefined
  /** When it is spent, the attempts have run out. */
  readonly budget?: Budget | undefined
  /** Each attempt takes a slot of this pool. None is held during a pause. */
  readonly pool?: PoolOption | undefined
  /** Each attempt's options on the `pool`. */
  readonly each?: RunOptions | undefined
}

/** `Options`, checked. */
export interface Settings {
  readonly attempts: number
  readonly delay: number | ((attempt: number, error: unknown) => Duration.Input | undefined) | undefined
  readonly schedule: Options["schedule"]
  readonly retryIf: Options["retryIf"]
  readonly onRetry: Options["onRetry"]
  readonly timeout: number | undefined
  readonly budget: RunningBudget | undefined
  readonly pool: Pool | undefined
  readonly run: RunSettings
}

const foreign = {
  retries: "attempts, which counts the first one too",
  times: "attempts, which counts the first one too",
  minTimeout: "delay",
  maxTimeout: "delay",
  maxRetryTime: "timeout",
  shouldRetry: "retryIf",
  while: "retryIf",
  onFailedAttempt: "onRetry",
}

const names = [
  "attempts",
  "delay",
  "schedule",
  "retryIf",
  "attemptTimeout",
  "timeout",
  "onRetry",
  "budget",
  "pool",
  "each",
]

export const retrySettings = (options: Options): Settings => {
  const { budget, delay, each, pool, retryIf, schedule } = check.options(options, foreign)
  const { attempts = schedule === undefined ? 3 : Infinity } = options
  const run = runSettings(each, "each")
  warnOfUnknown(options, names)
  if (schedule !== undefined && !Schedule.isSchedule(schedule)) check.refuse("schedule", "a Schedule", schedule)
  if (each !== undefined && pool === undefined) checkWithoutPool(run, "each.")
  return {
    attempts: check.limit("attempts", attempts, 1),
    delay: delay === undefined || typeof delay === "function" ? delay : check.millis("delay", delay),
    schedule,
    retryIf: retryIf === undefined ? undefined : checkPredicate("retryIf", retryIf),
    onRetry: check.optionalCallable("onRetry", options.onRetry),
    timeout: timeoutOf(options),
    budget: budget === undefined ? undefined : budgetOf(budget),
    pool: pool === undefined ? undefined : poolOf(pool),
    run: withRunLimit(run, runLimitOf("attemptTimeout", options.attemptTimeout)),
  }
}
