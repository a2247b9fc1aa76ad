import * as check from "../base/check.ts"
import { type Pool, poolOf } from "../pool/pool.ts"
import type { Limits, Options } from "./options.ts"

export type AnyOptions = Options<unknown, unknown, unknown, unknown, unknown, unknown, unknown, unknown, unknown>

/** `Limits`, checked and complete, with the wait in milliseconds. */
export type Bounds = { readonly [Name in keyof Limits]-?: number }

/** The options that never change, checked and with their defaults. */
export interface Settings extends Required<Pick<AnyOptions, "run" | "key" | "groupBy" | "weigh" | "whenMissing">> {
  readonly shareInFlight: boolean
  readonly pool: Pool | undefined
  readonly grace: number
  readonly name: string | undefined
}

const foreign = { maxBatchSize: "maxSize", batchScheduleFn: "maxWait", cacheKeyFn: "key" }

export const batcherSettings = (options: AnyOptions): Settings => ({
  run: check.callable("run", check.options(options, foreign).run),
  key: check.optionalCallable("key", options.key),
  groupBy: check.optionalCallable("groupBy", options.groupBy),
  weigh: check.optionalCallable("weigh", options.weigh),
  whenMissing: check.optionalCallable("whenMissing", options.whenMissing),
  shareInFlight: check.flag("shareInFlight", options.shareInFlight),
  pool: options.pool === undefined ? undefined : poolOf(options.pool),
  grace: check.millis("grace", options.grace, 0),
  name: options.name === undefined ? undefined : check.text("name", options.name),
})

const defaults: Bounds = { maxSize: 100, maxWeight: Infinity, maxWait: 0, concurrency: 8, queue: Infinity }

/** `limits` laid over the bounds in force, or over the defaults. */
export const boundsOf = (
  limits: Limits,
  settings: Settings,
  current: Bounds = settings.pool === undefined ? defaults : { ...defaults, concurrency: Infinity },
): Bounds => {
  const {
    concurrency = current.concurrency,
    maxSize = current.maxSize,
    maxWeight = current.maxWeight,
    queue = current.queue,
  } = check.record("options", limits)
  if (typeof maxWeight !== "number" || !(maxWeight > 0)) check.refuse("maxWeight", "more than 0", maxWeight, "number")
  if (maxWeight !== Infinity && settings.weigh === undefined) {
    check.refuse("weigh", "a function when maxWeight is set", undefined)
  }
  return {
    maxSize: check.limit("maxSize", maxSize, 1),
    maxWeight,
    maxWait: check.millis("maxWait", limits.maxWait, current.maxWait),
    concurrency: check.limit("concurrency", concurrency, 1),
    queue: check.limit("queue", queue, 1),
  }
}
