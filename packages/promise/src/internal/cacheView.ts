import { check } from "@millrace/core/Adapter"
import type { Results } from "@millrace/core/Batcher"
import * as Core from "@millrace/core/KvCache"
import type * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { Cache, CacheOptions } from "../cache.ts"
import { call } from "./call.ts"
import { viewOf } from "./poolView.ts"
import { fromTask } from "./task.ts"
import { root } from "./runtime.ts"

const coreOptions = <K, V>(options: CacheOptions<K, V>): Core.Options<K, V, unknown> => {
  const { batch, load, loadMany } = check.record("options", options)
  check.optionalCallable("load", load)
  check.optionalCallable("loadMany", loadMany)
  const pool = batch === undefined ? undefined : check.record("batch", batch).pool
  return {
    ...options,
    load: load && ((key) => fromTask((context) => load(key, context))),
    loadMany:
      loadMany && ((keys) => fromTask((context) => loadMany(keys, context)) as Effect.Effect<Results<K, V>, unknown>),
    batch: batch && { ...batch, pool: pool === undefined ? undefined : viewOf(pool).shared.core },
  }
}

export const openCache = <K, V>(options: CacheOptions<K, V>): Cache<K, V> => {
  const core = Core.makeUnsafe(coreOptions(options), root, "promise")
  const entries = Core.entriesUnsafe(core)
  const close = (): Promise<void> => call(Core.close(core))
  return {
    get: (key) => entries.get(key),
    getMany: (keys) => entries.getMany(keys),
    has: (key) => entries.has(key),
    hasMany: (keys) => entries.hasMany(keys),
    set: (key, value, setting) => entries.set(key, value, setting),
    setMany: (pairs, setting) => entries.setMany(pairs, setting),
    delete: (key) => entries.delete(key),
    deleteMany: (keys) => entries.deleteMany(keys),
    deleteWhere: (predicate) => entries.deleteWhere(predicate),
    keys: () => entries.keys(),
    clear: () => entries.clear(),
    prune: () => entries.prune(),
    transaction: (body) => {
      check.callable("body", body)
      return entries.transaction((draft) => body({ ...draft, get: (key) => Option.getOrUndefined(draft.get(key)) }))
    },
    fetch: (key, stop) => call(Core.fetch(core, key, stop && { refresh: stop.refresh }), stop),
    fetchMany: (keys, stop) => call(Core.fetchMany(core, keys, stop && { refresh: stop.refresh }), stop),
    stats: () => entries.stats(),
    close,
    [Symbol.asyncDispose]: close,
  }
}
