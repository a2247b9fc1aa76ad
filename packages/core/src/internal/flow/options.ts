import type * as Duration from "effect/Duration"
import type { IfSet, IfStated, Inline, Listener, OptionOf } from "../base/inference.ts"
import type { Cancelled, CircuitOpen, Closed, CostTooHigh, RetriesExhausted, TimeoutError } from "../../Errors.ts"
import type { Progress } from "../../shapes/task.ts"
import * as check from "../base/check.ts"
import { checkNames } from "../base/unknownOptions.ts"
import type { PoolError, PoolOption, Unwaited } from "../assembly/options.ts"
import type { Timed } from "../future/child.ts"
import { type AssembledPool, poolOf } from "../assembly/assembly.ts"
import { checkWithoutPool, type RunOptions, runSettings } from "../assembly/runSettings.ts"
import { type RunLimit, runLimitOf, withRunLimit } from "../execution/limits.ts"
import { plainRun } from "../pool/offer.ts"
import type { RunSettings } from "../pool/permit.ts"
import { checkConcurrency, type Concurrency } from "../assembly/settings.ts"
import { type Again, againOf, type Policy } from "../retry/policy.ts"
import type { Sizer } from "../sizer/sizer.ts"

/** How several tasks run. `I` is the item that `each` is given, `R` what listeners and a sizer need, and `E` the error that `retry` sees. */
export interface Options<I = unknown, R = never, E = unknown> {
  /** How many run at once, or a sizer that decides it. Default: no limit. */
  readonly concurrency?: Concurrency<R> | undefined
  /** Runs each task on this pool, which others may share. With `concurrency` too, both limits hold. */
  readonly pool?: PoolOption | undefined
  /** Each task's options on the `pool`, or a function from its item and index to them. Time limits need no pool. */
  readonly each?: RunOptions | ((item: I, index: number) => RunOptions | undefined) | undefined
  /** Limits the whole. Default: none. */
  readonly timeout?: Duration.Input | undefined
  /** Limits each task, from its start. Default: none. */
  readonly taskTimeout?: Duration.Input | undefined
  /**
   * Runs a task again when it fails. Each attempt takes the `pool`, and has its own `taskTimeout`. An item that pauses,
   * or waits for its key, does not count under `concurrency`. Default: no retries.
   */
  readonly retry?: Again<E, R> | undefined
  /**
   * Called after each task, but not for those that were stopped. An effect that it gives is started, and not waited
   * for. What it throws is reported, and harms no task.
   */
  readonly onProgress?: Listener<Progress, R> | undefined
}

/** How one task of error type `E` can fail under the options `O`: also by its `pool`, its `taskTimeout` or its `retry`. */
export type TaskError<E, O> = Inline<
  // As a union it keeps its name in a user's declarations, which one conditional type would not.
  | ([IfStated<O, "retry", true>] extends [never] ? AttemptError<E, O> : never)
  | ([IfStated<O, "retry", true>] extends [never] ? never : RetriedError<E, O, O["retry" & keyof O]>)
>

/** The errors of a pool that are not retried. */
type Final = Closed | Cancelled | CostTooHigh | CircuitOpen

/** How an attempt can fail so that `retry` is asked about it. */
type Retriable<E, O> = Inline<E | Exclude<AttemptError<never, O>, Final>>

/** `Retry` is the type of the option. */
type RetriedError<E, O, Retry> = Inline<
  | Extract<PoolError<O>, Final>
  | Extract<E, CircuitOpen>
  | (Retry extends undefined
      ? Retriable<E, O>
      : | (Retry extends { readonly whenExhausted: "lastError" } ? never : RetriesExhausted<Retriable<E, O>>)
        | ("lastError" extends OptionOf<Retry, "whenExhausted"> ? Retriable<E, O> : never)
        | IfSet<Retry, "retryIf", Retriable<E, O>>)
>

/**
 * The options `Base`, where the functions in `retry` get the errors of a task that fails with `E`. Those are typed before
 * the whole of the options is, so `S` is inferred apart, option by option, through the branch that is never taken.
 */
export type Typed<Base, E, S> = [S] extends [unknown]
  ? Omit<Base, "retry"> & { readonly retry?: Again<NoInfer<Retriable<E, S>>, unknown> | undefined }
  : { readonly [K in keyof S]: S[K] }

type AttemptError<E, O> = Inline<
  | E
  | PoolError<O>
  | IfSet<O, "taskTimeout", TimeoutError>
  | IfStated<O, "each", EachError<Returned<OptionOf<O, "each">>>>
>

type EachError<Each> = Inline<Timed<Each> | Unwaited<Each>>

type Returned<Each> = Each extends (item: never, index: number) => infer Given ? Given : Each

/** How the whole can fail under the options `O`, whatever its tasks do. */
export type WholeError<O> = Inline<IfSet<O, "timeout", TimeoutError>>

/** `Options`, checked. The limit on the whole is applied apart, by `within`. */
export interface Settings {
  readonly concurrency: number
  readonly sizer: Sizer<unknown> | undefined
  readonly pool: AssembledPool | undefined
  readonly each: RunSettings | ((item: never, index: number) => RunOptions | undefined) | undefined
  readonly taskLimit: RunLimit | undefined
  readonly retry: Policy | undefined
  readonly onProgress: ((progress: Progress) => void) | undefined
}

const foreign = { stopOnError: "map or mapSettled", preserveOrder: "order" }

/** The options of `hedge` too, whose copies are its retries. */
export const commonNames: ReadonlyArray<string> = [
  "concurrency",
  "pool",
  "each",
  "timeout",
  "taskTimeout",
  "onProgress",
]

export const flowNames: ReadonlyArray<string> = /* @__PURE__ */ commonNames.concat("retry")

const eachOf = (options: RunOptions | undefined, pool: unknown): RunSettings => {
  const run = runSettings(options, "each")
  return pool === undefined ? checkWithoutPool(run, "each.") : run
}

/** `concurrency` is the default for when there is no pool. `names` are all the options that the caller knows. */
export const flowSettings = (
  options: Options | undefined = {},
  concurrency = Infinity,
  names = flowNames,
): Settings => {
  const { each, onProgress, pool, taskTimeout } = checkNames(options, names, foreign)
  const { concurrency: given = pool === undefined ? concurrency : Infinity } = options
  const limit = checkConcurrency(given)
  return {
    concurrency: typeof limit === "number" ? limit : Infinity,
    sizer: typeof limit === "number" ? undefined : limit,
    pool: pool === undefined ? undefined : poolOf(pool),
    each: each === undefined || typeof each === "function" ? each : eachOf(each, pool),
    taskLimit: runLimitOf("taskTimeout", taskTimeout),
    retry: options.retry === undefined || !names.includes("retry") ? undefined : againOf(options.retry),
    onProgress: check.optionalCallable("onProgress", onProgress),
  }
}

/** The settings of one item's task. This may run the user's `each`, and throw. */
export const runOf = ({ each = plainRun, pool, taskLimit }: Settings, item: unknown, index: number): RunSettings =>
  withRunLimit(typeof each === "function" ? eachOf(each(item as never, index), pool) : each, taskLimit)
