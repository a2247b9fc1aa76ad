/** Runs a task again when it fails. */
import type * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import { dual } from "effect/Function"
import type * as Schedule from "effect/Schedule"
import type { Cancelled, Closed, RetriesExhausted, TimeoutError } from "./Errors.ts"
import * as check from "./internal/check.ts"
import type { PoolError, WholeError } from "./internal/flow/options.ts"
import { type IfSet, withTimeout } from "./internal/limits.ts"
import { Attempts, type Body } from "./internal/retry/attempts.ts"
import { Ledger, type TypeId } from "./internal/retry/budget.ts"
import { retryAfter } from "./internal/retry/retryAfter.ts"
import { work } from "./internal/work.ts"
import type { RetryInfo } from "./shapes/task.ts"
import type { TaskPool } from "./TaskPool.ts"

/** Bounds the retries of all who share it to a share of their calls, so that an outage does not multiply the load. */
export interface Budget {
  readonly [TypeId]: typeof TypeId
}

/** When, and how often, a task that fails with `E` is retried. */
export interface Options<E = unknown> {
  /** How many attempts there are in all, or `Infinity`. Default 3, or with a `schedule` as many as that allows. */
  readonly attempts?: number | undefined
  /**
   * The pause after a failed attempt, or a function of that attempt's number (from 1) and error. If there is none, or
   * the function gives none, it is the `schedule`'s, or else that of `exponential()`.
   */
  readonly delay?: Duration.Input | ((attempt: number, error: E) => Duration.Input | undefined) | undefined
  /** Gets each error. It sets the pauses, and when it ends so do the retries. */
  readonly schedule?: Schedule.Schedule<unknown, E> | undefined
  /** Which errors to retry, decided at once. The others pass through as themselves. Default: all. */
  readonly retryIf?: ((error: E) => boolean) | undefined
  /** Limits each attempt, from its start. Its `TimeoutError` is retried like any error. Default: none. */
  readonly attemptTimeout?: Duration.Input | undefined
  /** Limits the whole, pauses included. Default: none. */
  readonly timeout?: Duration.Input | undefined
  /** Called before each pause. An effect that it gives is run. What it throws is reported, and changes nothing. */
  readonly onRetry?: ((info: RetryInfo<E>) => Effect.Effect<unknown> | void) | undefined
  /** When it is spent, the attempts have run out. */
  readonly budget?: Budget | undefined
  /** Each attempt takes a slot of this pool. None is held during a pause. */
  readonly pool?: TaskPool<unknown, unknown> | undefined
}

/** How one attempt can fail, given its `attemptTimeout` and its `pool`. */
type AttemptError<E, Limit, Pool> =
  | E
  | Exclude<PoolError<{ pool: Pool }>, Closed | Cancelled>
  | IfSet<{ limit: Limit }, "limit", TimeoutError>

/** The options that decide the error type, each with its exact type. */
type Typed<E, Limit, Pool, Whole, Filter> = Options<NoInfer<AttemptError<E, Limit, Pool>>> & {
  readonly attemptTimeout?: Limit
  readonly pool?: Pool
  readonly timeout?: Whole
} & { readonly [K in keyof Filter]: unknown }

type RetryError<E, Limit, Pool, Whole, Given> =
  | RetriesExhausted<AttemptError<E, Limit, Pool>>
  | ("retryIf" extends keyof Given ? AttemptError<E, Limit, Pool> : never)
  | Extract<PoolError<{ pool: Pool }>, Closed | Cancelled>
  | WholeError<{ timeout: Whole }>

/**
 * Runs a task until it succeeds. When the attempts run out, `RetriesExhausted` has their count, and the last error as
 * its `cause`. Defects and interruption are not retried, and neither is a pool's `Closed` or `Cancelled`.
 * A function is given the attempt's number, from 1.
 */
export const run: {
  <A, E, R, Limit = undefined, Pool = undefined, Whole = undefined, Given = {}>(
    task: Effect.Effect<A, E, R> | ((attempt: number) => Effect.Effect<A, E, R>),
    options?: Typed<E, Limit, Pool, Whole, Given>,
  ): Effect.Effect<A, RetryError<E, Limit, Pool, Whole, Given>, R>
  <E, Limit = undefined, Pool = undefined, Whole = undefined, Given = {}>(
    options?: Typed<E, Limit, Pool, Whole, Given>,
  ): <A, R>(task: Effect.Effect<A, E, R>) => Effect.Effect<A, RetryError<E, Limit, Pool, Whole, Given>, R>
} = /* @__PURE__ */ dual(
  (args) => typeof args[0] === "function" || Effect.isEffect(args[0]),
  <A>(task: Body<A>, options: Options = {}) =>
    withTimeout(
      work<A, unknown>((host) => new Attempts(task, options, defaultDelay, host).start()),
      options,
    ),
)

/** A `delay` that is always the same. */
export const fixed = (interval: Duration.Input): ((attempt: number) => number) => {
  const ms = check.millis("interval", interval)
  return () => ms
}

/** A `delay` of `interval` times the number of the failed attempt. */
export const linear = (interval: Duration.Input): ((attempt: number) => number) => {
  const ms = check.millis("interval", interval)
  return (attempt) => attempt * ms
}

/** The shape of an exponential `delay`. */
export interface ExponentialOptions {
  /** The first pause. Default 100 milliseconds. */
  readonly initial?: Duration.Input | undefined
  /** What each pause is multiplied by. Default 2. */
  readonly factor?: number | undefined
  /** The longest pause. Default 30 seconds. */
  readonly max?: Duration.Input | undefined
  /** Takes up to half off each pause at random, so that callers who failed together part. Default `true`. */
  readonly jitter?: boolean | undefined
}

/** A `delay` that grows by a factor up to a cap. */
export const exponential = (options: ExponentialOptions = {}): ((attempt: number) => number) => {
  const { factor = 2 } = check.record("options", options)
  const initial = check.millis("initial", options.initial, 100)
  const max = check.millis("max", options.max, 30_000)
  const jitter = check.flag("jitter", options.jitter, true)
  check.between("factor", factor, 1, Number.MAX_VALUE)
  // The power overflows to Infinity, and zero times that is NaN.
  return (attempt) => Math.min(max, initial && initial * factor ** (attempt - 1)) * (jitter ? 1 - Math.random() / 2 : 1)
}

/**
 * The milliseconds that an HTTP response asks us to wait, by `retry-after-ms` or `Retry-After`, or `undefined`. It takes
 * a response, or the error of an HTTP client, also as another error's `cause`. Give it as `delay` or `coolDown.after`.
 */
export const after: {
  (attempt: number, error: unknown): number | undefined
  (errorOrResponse: unknown): number | undefined
} = (first: unknown, error?: unknown) => retryAfter(typeof first === "number" ? error : first)

/** How many retries a budget allows: `min + ratio × calls`, both counted over the last `window`. */
export interface BudgetOptions {
  /** Default 0.2. */
  readonly ratio?: number | undefined
  /** Lets callers retry when calls are few. Default 10. */
  readonly min?: number | undefined
  /** Default 10 seconds. */
  readonly window?: Duration.Input | undefined
}

/** Makes a budget, to be shared between calls of `run`. */
export const makeBudget = (options: BudgetOptions = {}): Effect.Effect<Budget> =>
  Effect.map(Effect.context(), (context: Context.Context<never>) => {
    const { min = 10, ratio = 0.2, window } = check.record("options", options)
    check.between("ratio", ratio, 0, Number.MAX_VALUE)
    return new Ledger(ratio, check.integer("min", min, 0), check.period("window", window, 10_000), context)
  })

const defaultDelay = (attempt: number): number => exponential()(attempt)
