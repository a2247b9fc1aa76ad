import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import type { RetryInfo } from "../../shapes/task.ts"
import * as check from "../base/check.ts"
import type { Listener } from "../base/inference.ts"
import { checkPredicate } from "../base/predicate.ts"
import { checkNames } from "../base/unknownOptions.ts"
import { type Budget, budgetOf, type RunningBudget } from "./budget.ts"

/** Whether and when a task that has failed with `E` is tried again. `R` is what `onRetry` needs. */
export interface Again<E = unknown, R = never> {
  /** How many attempts there are in all, or `Infinity`. Default 3. */
  readonly attempts?: number | undefined
  /**
   * The pause after a failed attempt, or a function of that attempt's number (from 1) and error. If there is none, or
   * the function gives none or NaN, it is the `schedule`'s, or else that of `exponential()`. Less than 0 is no pause.
   */
  readonly delay?: Duration.Input | ((attempt: number, error: E) => Duration.Input | undefined) | undefined
  /** If a pause would be longer than this, the attempts have run out at once. Default: no limit. */
  readonly maxDelay?: Duration.Input | undefined
  /** Which errors to retry. The others pass through as themselves. Default: all. */
  readonly retryIf?: ((error: E) => boolean) | undefined
  /** Called before each pause. An effect that it gives is run. What it throws is reported, and changes nothing. */
  readonly onRetry?: Listener<RetryInfo<E>, R> | undefined
  /** When it is spent, the attempts have run out. */
  readonly budget?: Budget | undefined
  /** How the whole fails when the attempts have run out: with `RetriesExhausted` (the default), or the last error. */
  readonly whenExhausted?: "wrap" | "lastError" | undefined
}

/** `Again` with a `retryIf` that may give an effect. */
export interface AnyAgain<E = unknown> extends Omit<Again<E, unknown>, "retryIf"> {
  /** Which errors to retry. It may give an effect. The other errors pass through as themselves. Default: all. */
  readonly retryIf?: ((error: E) => boolean | Effect.Effect<boolean, unknown, unknown>) | undefined
}

/** Gives a schedule's output and pause for an error, or nothing if the schedule has ended. */
export type Step = (
  now: number,
  error: unknown,
) => Effect.Effect<readonly [unknown, Duration.Duration] | undefined, unknown, unknown>

/** `Again`, checked. */
export interface Policy {
  readonly attempts: number
  readonly delay: number | ((attempt: number, error: unknown) => Duration.Input | undefined) | undefined
  readonly maxDelay: number
  /** Begins one run of the schedule, if there is one. */
  readonly schedule: Effect.Effect<Step, never, unknown> | undefined
  readonly retryIf: AnyAgain["retryIf"]
  readonly onRetry: AnyAgain["onRetry"]
  readonly budget: RunningBudget | undefined
  /** Whether giving up is `RetriesExhausted`. */
  readonly wraps: boolean
}

export const foreign: Readonly<Record<string, string>> = {
  retries: "attempts, which counts the first one too",
  times: "attempts, which counts the first one too",
  minTimeout: "delay",
  maxTimeout: "delay",
  maxRetryTime: "timeout",
  shouldRetry: "retryIf",
  while: "retryIf",
  onFailedAttempt: "onRetry",
}

// oxfmt-ignore
export const againNames: ReadonlyArray<string> = [
  "attempts", "delay", "maxDelay", "retryIf", "onRetry", "budget", "whenExhausted",
]

const endings = ["wrap", "lastError"] as const

/** `prefix` stands before each name in a message. */
export const policyOf = (options: AnyAgain, prefix: string, schedule?: Policy["schedule"]): Policy => {
  const { attempts = schedule === undefined ? 3 : Infinity } = options
  const { budget, delay, maxDelay, onRetry, retryIf, whenExhausted } = options
  // Every call of a retry comes here, so an option's name is put together only if the option is set.
  return {
    attempts: check.limit(`${prefix}attempts`, attempts, 1),
    delay: delay === undefined || typeof delay === "function" ? delay : check.millis(`${prefix}delay`, delay),
    maxDelay: maxDelay === undefined ? Infinity : check.timeLimit(`${prefix}maxDelay`, maxDelay),
    schedule,
    retryIf: retryIf === undefined ? undefined : checkPredicate(`${prefix}retryIf`, retryIf, true),
    onRetry: onRetry === undefined ? undefined : check.callable(`${prefix}onRetry`, onRetry),
    budget: budget === undefined ? undefined : budgetOf(budget),
    wraps: whenExhausted === undefined || check.oneOf(`${prefix}whenExhausted`, whenExhausted, endings) === "wrap",
  }
}

/** The `retry` option of a stream or a flow, checked. */
export const againOf = (retry: AnyAgain | undefined): Policy | undefined => {
  if (retry === undefined) return undefined
  checkNames(check.record("retry", retry), againNames, foreign, "retry.")
  return policyOf(retry, "retry.")
}
