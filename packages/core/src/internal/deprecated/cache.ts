import type * as Context from "effect/Context"
import type { CacheStats } from "../../shapes/batching.ts"
import * as check from "../base/check.ts"
import { CacheImpl, cacheOf } from "../cache/cache.ts"
import type { AnyOptions, KvCache, Options, SetOptions } from "../cache/options.ts"
import type { Transaction } from "../cache/transaction.ts"
import { type Form, forms } from "./form.ts"

/** The operations of a cache that never wait, as plain methods. They throw for a bad argument. */
export interface Entries<in out K, in out V> {
  get(key: K): V | undefined
  getMany(keys: Iterable<K>): Map<K, V>
  has(key: K): boolean
  hasMany(keys: Iterable<K>): Array<boolean>
  set(key: K, value: V, options?: SetOptions): void
  setMany(entries: Iterable<readonly [K, V]>, options?: SetOptions): void
  delete(key: K): boolean
  deleteMany(keys: Iterable<K>): number
  deleteWhere(predicate: (value: V, key: K) => boolean): number
  keys(): Array<K>
  clear(): void
  prune(): number
  transaction<A>(body: (transaction: Transaction<K, V>) => A): A
  stats(): CacheStats
}

/**
 * `make` outside a fiber: the caller must close the cache. Throws for a bad option. In the `"promise"` form, keys
 * compare as in a `Map`, and it is an `Error` among the results of `loadMany` that fails its key.
 *
 * @deprecated Use `make`, or `createCache` of `@millrace/promise`.
 */
export const makeCacheUnsafe = <K, V, R = never>(
  options: Options<K, V, unknown, R>,
  context: Context.Context<R>,
  form: Form = "effect",
): KvCache<K, V, unknown> => {
  const { batchFunction, conventions } = forms[form]
  const loadMany = batchFunction(check.record("options", options).loadMany)
  return new CacheImpl({ ...options, loadMany } as AnyOptions, context, conventions)
}

/**
 * The operations that never wait, outside a fiber.
 *
 * @deprecated Run them with `Effect.runSync`.
 */
export const entriesUnsafe = <K, V, E>(self: KvCache<K, V, E>): Entries<K, V> =>
  cacheOf(self) as Entries<unknown, unknown> as Entries<K, V>
