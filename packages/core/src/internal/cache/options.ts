import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import type { Eviction } from "../../shapes/batching.ts"
import type { TaskPool } from "../../TaskPool.ts"
import type { Limits, Results } from "../batch/options.ts"

/** How the calls of `loadMany` are batched. The defaults are a batcher's. */
export interface BatchOptions<EPool = never> extends Pick<Limits, "maxSize" | "maxWait" | "concurrency"> {
  /** Runs each call as a task of this pool. */
  readonly pool?: TaskPool<unknown, EPool> | undefined
}

/** How a cache behaves. */
export interface Options<K, V, E = never, R = never, EOne = E, EPool = E> {
  /** The most entries that it holds. Default: no bound. */
  readonly maxSize?: number | undefined
  /** How long an entry lives after it is written. Default: for ever. */
  readonly ttl?: Duration.Input | undefined
  /** What goes at `maxSize` when nothing has expired. Default `"lru"`. */
  readonly evict?: Eviction | undefined
  /** For how long after it expires a value is still served by `fetch`, while one refresh runs. Default 0. */
  readonly staleFor?: Duration.Input | undefined
  /** Loads one key for `fetch`. It runs in the context of the cache's creator. */
  readonly load?: ((key: K) => Effect.Effect<V, E, R>) | undefined
  /** Loads the keys of one tick together, as a batcher's `run` does. If it is given, `load` is not used. */
  readonly loadMany?: ((keys: Array<K>) => Effect.Effect<Results<K, V, EOne>, E, R>) | undefined
  /** How the calls of `loadMany` are batched. */
  readonly batch?: BatchOptions<EPool> | undefined
}

export type AnyOptions = Options<unknown, unknown, unknown, unknown>

/** How one entry is written. */
export interface SetOptions {
  /** How long it lives. Default: the cache's `ttl`. */
  readonly ttl?: Duration.Input | undefined
}

/** How one caller fetches. */
export interface FetchOptions {
  /** Passes over the entry, and waits for a load: the one under way, or a new one. Default `false`. */
  readonly refresh?: boolean | undefined
  /** Limits this caller's wait. Default: no limit. */
  readonly timeout?: Duration.Input | undefined
}
