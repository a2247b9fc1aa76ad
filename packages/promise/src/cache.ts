import { openCache } from "./internal/cacheView.ts"
import type { Cache, CacheOptions } from "./internal/types/cache.ts"

export type {
  Cache,
  CacheFetchOptions,
  CacheOptions,
  CacheSetOptions,
  CacheTransaction,
} from "./internal/types/cache.ts"

/** Makes a cache. Throws for a bad option. */
export const createCache = <K = unknown, V = unknown>(options: CacheOptions<K, V> = {}): Cache<K, V> =>
  openCache(options)
