import { createBatcher, createCache, createPool, createRetryBudget } from "@millrace/promise"
import { Counter, Gauge, Registry } from "prom-client"

export const pool = createPool({ size: 2, quotas: [{ limit: 100, per: 60_000 }] })
export const batcher = createBatcher({ run: (ids: Array<number>) => ids.map((id) => `user ${id}`) })
export const cache = createCache({ maxSize: 1000, load: (id: number) => batcher.load(id) })
export const budget = createRetryBudget({ min: 1, ratio: 0 })

// #region main
/** Serve `await registry.metrics()` at `/metrics`. Each figure is read when it is scraped. */
export const registry = new Registry()

const level = (name: string, help: string, read: () => number) =>
  new Gauge({
    name,
    help,
    registers: [registry],
    collect() {
      this.set(read())
    },
  })

const total = (name: string, help: string, read: () => number) =>
  new Counter({
    name: `${name}_total`,
    help,
    registers: [registry],
    collect() {
      this.reset()
      this.inc(read())
    },
  })

level("pool_running", "Slots in use", () => pool.stats().running)
level("pool_queued", "Tasks in the queue", () => pool.stats().queued)
level("pool_quota_used", "Starts in the last minute", () => pool.stats().quotas[0]!.used)
total("pool_succeeded", "Tasks that succeeded", () => pool.stats().succeeded)
total("pool_failed", "Tasks that failed", () => pool.stats().failed)
total("batcher_loads", "Loads", () => batcher.stats().loads)
total("batcher_batches", "Batches sent", () => batcher.stats().batches)
level("cache_size", "Entries", () => cache.stats().size)
total("cache_hits", "Reads that found a value", () => cache.stats().hits)
total("cache_misses", "Reads that found none", () => cache.stats().misses)
level("budget_available", "Retries that it would allow now", () => budget.stats().available)
total("budget_denied", "Retries that it refused", () => budget.stats().denied)
// #endregion
