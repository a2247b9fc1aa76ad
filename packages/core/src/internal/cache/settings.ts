import * as check from "../base/check.ts"
import { millisLeft } from "../base/computedMillis.ts"
import { checkNames, warnOfUnknown, warnOnce } from "../base/unknownOptions.ts"
import { type Carry, checkCarry } from "../batch/carry.ts"
import type { AnyOptions, SetOptions } from "./options.ts"

/** A cache's options, checked and with their defaults. Times are milliseconds. */
export interface Settings extends Required<Pick<AnyOptions, "load" | "loadMany" | "batch">> {
  /** `loadMany` in the Promise form. */
  readonly promised: boolean
  readonly maxSize: number
  readonly ttl: number | ((value: unknown, key: unknown) => unknown)
  /** Whether a read keeps an entry from being evicted. */
  readonly byUse: boolean
  readonly staleFor: number
  readonly staleIfError: number
  readonly loadTimeout: number
  readonly carry: Carry | undefined
  readonly name: string | undefined
}

const foreign = {
  max: "maxSize",
  capacity: "maxSize",
  sizeCalculation: "a maxSize that counts entries",
  timeToLive: "ttl",
  allowStale: "staleFor",
  fetchMethod: "load",
  lookup: "load",
  maxBatchSize: "batch.maxSize",
}

const promiseNames = [
  "load",
  "loadMany",
  "maxSize",
  "ttl",
  "evict",
  "staleFor",
  "staleIfError",
  "loadTimeout",
  "batch",
  "name",
]
const effectNames = /* @__PURE__ */ promiseNames.concat(["carry"])
const batchNames = ["maxSize", "maxWait", "concurrency", "pool"]
const setNames = ["ttl"]

export const cacheSettings = (options: AnyOptions, promised: boolean): Settings => {
  checkNames(options, promised ? promiseNames : effectNames, foreign)
  const { batch, loadMany, maxSize = Infinity, name, ttl } = options
  if (batch !== undefined) {
    if (loadMany === undefined) check.refuse("loadMany", "a function when batch is set", loadMany)
    warnOfUnknown(check.record("batch", batch), batchNames, "batch.")
  }
  return {
    maxSize: check.limit("maxSize", maxSize, 1),
    ttl: typeof ttl === "function" ? ttl : check.millis("ttl", ttl, Infinity),
    byUse: check.oneOf("evict", options.evict, ["lru", "fifo"]) === "lru",
    staleFor: check.millis("staleFor", options.staleFor, 0),
    staleIfError: check.millis("staleIfError", options.staleIfError, 0),
    loadTimeout: check.millis("loadTimeout", options.loadTimeout, Infinity),
    load: check.optionalCallable("load", options.load),
    loadMany: check.optionalCallable("loadMany", loadMany),
    promised,
    batch,
    carry: checkCarry(options.carry),
    name: name === undefined ? undefined : check.text("name", name),
  }
}

/** The checked `ttl` of one write, if it has its own. */
export const ownTtl = (options: SetOptions | undefined): number | undefined => {
  if (options === undefined) return undefined
  warnOfUnknown(check.record("options", options), setNames)
  return options.ttl === undefined ? undefined : millisLeft("ttl", options.ttl)
}

/** The cache's time to live for an entry. One that is computed from data may lie in the past, or be no number. */
export const ttlOf = ({ ttl }: Settings, key: unknown, value: unknown): number => {
  if (typeof ttl === "number") return ttl
  const result = ttl(value, key)
  if (Number.isNaN(result)) warnOnce("the ttl function of a cache gave NaN, so that value has expired at once")
  return Number.isNaN(result) ? 0 : millisLeft("The result of ttl", result)
}
