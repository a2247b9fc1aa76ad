import * as check from "../base/check.ts"
import { checkNames } from "../base/unknownOptions.ts"
import { poolOf } from "../assembly/assembly.ts"
import type { Pool } from "../pool/pool.ts"
import { checkConcurrency } from "../assembly/settings.ts"
import type { Sizer } from "../sizer/sizer.ts"
import { type Carry, checkCarry } from "./carry.ts"
import type { Limits, Options } from "./options.ts"

export type AnyOptions = Options<unknown, unknown, unknown, unknown, unknown, unknown, unknown, unknown, unknown>

/** `Limits`, checked and complete, with the wait in milliseconds. */
export type Bounds = { readonly [Name in keyof Limits]-?: number }

/** A batcher's options, checked and with their defaults. */
export interface Settings extends Required<Pick<AnyOptions, "run" | "key" | "groupBy" | "weigh" | "whenMissing">> {
  /** Those that it starts with. */
  readonly bounds: Bounds
  /** If there is one, it limits the batches in place of `bounds.concurrency`. */
  readonly sizer: Sizer<unknown> | undefined
  /** Whether `run` gives a `PromiseTask`, so that a batch needs no fiber. */
  readonly promised: boolean
  readonly shareInFlight: boolean
  readonly pool: Pool | undefined
  readonly grace: number
  readonly carry: Carry | undefined
  readonly name: string | undefined
}

const foreign = { maxBatchSize: "maxSize", batchScheduleFn: "maxWait", cacheKeyFn: "key" }

export const limitNames: ReadonlyArray<string> = ["maxSize", "maxWeight", "maxWait", "concurrency", "queue"]

const promiseNames = /* @__PURE__ */ limitNames.concat(
  ["run", "key", "groupBy", "weigh"],
  ["shareInFlight", "whenMissing", "pool", "name"],
)
const effectNames = /* @__PURE__ */ promiseNames.concat(["grace", "carry"])

const defaults: Bounds = { maxSize: 100, maxWeight: Infinity, maxWait: 0, concurrency: 8, queue: Infinity }

/** `limits` laid over the bounds in force. `weighed` says whether inputs have a weight. */
export const boundsOf = (
  limits: Omit<Limits, "concurrency">,
  concurrency: number,
  weighed: boolean,
  current: Bounds,
): Bounds => {
  const { maxSize = current.maxSize, maxWeight = current.maxWeight, queue = current.queue } = limits
  if (typeof maxWeight !== "number" || !(maxWeight > 0)) check.refuse("maxWeight", "more than 0", maxWeight, "number")
  if (maxWeight !== Infinity && !weighed) check.refuse("weigh", "a function when maxWeight is set", undefined)
  return {
    maxSize: check.limit("maxSize", maxSize, 1),
    maxWeight,
    maxWait: check.millis("maxWait", limits.maxWait, current.maxWait),
    concurrency,
    queue: check.limit("queue", queue, 1),
  }
}

/** Checks the options whose names are known to be right. */
export const settingsOf = (options: AnyOptions, promised = false): Settings => {
  const { concurrency, pool, weigh } = options
  const size =
    concurrency === undefined ? (pool === undefined ? defaults.concurrency : Infinity) : checkConcurrency(concurrency)
  return {
    run: check.callable("run", options.run),
    promised,
    key: check.optionalCallable("key", options.key),
    groupBy: check.optionalCallable("groupBy", options.groupBy),
    weigh: check.optionalCallable("weigh", weigh),
    whenMissing: check.optionalCallable("whenMissing", options.whenMissing),
    shareInFlight: check.flag("shareInFlight", options.shareInFlight),
    pool: pool === undefined ? undefined : poolOf(pool),
    grace: check.millis("grace", options.grace, 0),
    carry: checkCarry(options.carry),
    name: options.name === undefined ? undefined : check.text("name", options.name),
    bounds: boundsOf(options, typeof size === "number" ? size : Infinity, weigh !== undefined, defaults),
    sizer: typeof size === "number" ? undefined : size,
  }
}

/** Checks a user's options. */
export const batcherSettings = (options: AnyOptions, promised = false): Settings => {
  checkNames(options, promised ? promiseNames : effectNames, foreign)
  return settingsOf(options, promised)
}
