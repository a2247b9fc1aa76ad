/**
 * Keeps the quotas and cool-downs of pools, so that all pools of one name share them. Make one with `memoryStore`, or
 * with `@millrace/redis`; it cannot be implemented elsewhere.
 */
export interface QuotaStore {
  readonly "~millrace/QuotaStore": unknown
}
