import { type AssembledPool, check, openBudget, retryNames, retrySettings, warnOfExtra } from "@millrace/core/private"
import * as Retry from "@millrace/core/Retry"
import type { RetryBudgetStats } from "@millrace/core/Shapes"
import type { OnPool } from "./flow.ts"
import { root } from "./internal/runtime.ts"
import { FirstAttempt, keepAttemptSpecimens } from "./internal/attempts.ts"
import { ownNames } from "./internal/misspelt.ts"
import { Placement } from "./internal/placement.ts"
import { viewOf } from "./internal/poolView.ts"
import { throwIfAborted } from "./internal/signals.ts"
import type { Again, RetryBudget } from "./internal/types/again.ts"
import type { EachOptions, Pool } from "./internal/types/pool.ts"
import type { Stop, Task } from "./types.ts"

export type { Again, RetryBudget } from "./internal/types/again.ts"

/** When, and how often, a task is retried. `timeout` limits the whole, pauses included. Times are milliseconds. */
export interface RetryOptions<P extends Pool<unknown> | undefined = Pool<unknown> | undefined> extends Stop, Again {
  /** Limits each attempt, from its start. Its `TimeoutError` is retried like any error. Default: none. */
  readonly attemptTimeout?: number | undefined
  /** Each attempt takes a slot of this pool, until its promise settles. None is held during a pause. */
  readonly pool?: P | undefined
  /** Each attempt's options on the `pool`. */
  readonly each?: EachOptions | undefined
  /** Waits for the promise of a stopped attempt to settle, before the next attempt or the return. Default `false`. */
  readonly join?: boolean | undefined
}

const names = /* @__PURE__ */ retryNames.concat(ownNames)

const coreOf = (pool: Pool<unknown>): AssembledPool => viewOf(pool).shared.core

/**
 * Runs a task until it succeeds. When the attempts run out, `RetriesExhausted` has their count, and the last error as
 * its `cause`. Misuse, any `CircuitOpen`, and its pool's `Closed`, `Cancelled` or `CostTooHigh` are not retried.
 * `attempt` counts from 1.
 *
 * @example
 * ```ts
 * import { retry, retryAfter } from "@millrace/promise"
 *
 * const page = await retry(
 *   async ({ signal }) => {
 *     const response = await fetch("https://example.com", { signal })
 *     if (!response.ok) throw new Error(`HTTP ${response.status}`, { cause: response })
 *     return response.text()
 *   },
 *   { attempts: 5, attemptTimeout: 10_000, delay: retryAfter, maxDelay: 60_000 },
 * )
 * ```
 */
export const retry: <A, P extends Pool<unknown> | undefined = undefined>(
  task: Task<A, { readonly attempt: number } & OnPool<P>>,
  options?: RetryOptions<P>,
) => Promise<A> = <A>(task: Task<A, never>, options?: RetryOptions, extra?: unknown): Promise<A> => {
  if (extra !== undefined) warnOfExtra("retry", 2, [task, options, extra], true)
  try {
    const on = new Placement(options)
    check.callable("task", task)
    throwIfAborted(on.signal)
    const settings = retrySettings((options ?? {}) as never, names, coreOf)
    keepAttemptSpecimens(settings)
    const first = new FirstAttempt(on, task, settings)
    const promise = first.promise<A>()
    first.begin()
    return promise
  } catch (error) {
    return Promise.reject(error)
  }
}

/**
 * Ready-made values for a retry's `delay`. Times are milliseconds.
 *
 * @example
 * ```ts
 * import { backoff, retry } from "@millrace/promise"
 *
 * declare const send: () => Promise<void>
 *
 * await retry(send, { attempts: 10, delay: backoff.exponential({ initial: 500, max: 10_000 }) })
 * ```
 */
export const backoff: {
  /** Always the same pause. */
  fixed(interval: number): (attempt: number) => number
  /** `interval` times the number of the failed attempt. */
  linear(interval: number): (attempt: number) => number
  /** A pause that grows by a factor up to a cap. */
  exponential(options?: {
    /** The first pause. Default 100. */
    readonly initial?: number | undefined
    /** What each pause is multiplied by. Default 2. */
    readonly factor?: number | undefined
    /** The longest pause. Default 30,000. */
    readonly max?: number | undefined
    /** Takes up to half off each pause at random, so that callers who failed together part. Default `true`. */
    readonly jitter?: boolean | undefined
  }): (attempt: number) => number
} = {
  fixed: Retry.fixed,
  linear: Retry.linear,
  exponential: Retry.exponential,
}

/**
 * Makes a budget that allows `min + ratio × calls` retries, both counted over the last `window`.
 *
 * @example
 * ```ts
 * import { createRetryBudget, retry } from "@millrace/promise"
 *
 * declare const send: () => Promise<void>
 *
 * // Share one budget between all calls of a service.
 * const budget = createRetryBudget({ ratio: 0.1 })
 * await retry(send, { budget })
 * ```
 */
export const createRetryBudget = (options?: {
  /** Default 0.2. */
  readonly ratio?: number | undefined
  /** Lets callers retry when calls are few. Default 10. */
  readonly min?: number | undefined
  /** In milliseconds. Default 10,000. */
  readonly window?: number | undefined
}): RetryBudget & {
  /** Its totals, and what it has left. */
  stats(): RetryBudgetStats
} => openBudget(options === undefined ? {} : options, root)
