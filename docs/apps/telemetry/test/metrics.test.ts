import { assert, it } from "@effect/vitest"
import { Batcher, KvCache, Retry, TaskPool } from "@millrace/core"
import { createLatch, retry } from "@millrace/promise"
import { Effect, Metric } from "effect"
import { PrometheusMetrics } from "effect/observability"
import { TestClock } from "effect/testing"
import { budget, cache, pool, registry } from "../src/prometheus.ts"

/** The samples in Prometheus's text format, by name and labels. */
const samples = (text: string): Record<string, number> =>
  Object.fromEntries([...text.matchAll(/^([^#\s]\S*) (\S+)$/gm)].map(([, name, value]) => [name, Number(value)]))

const scrape = async () => samples(await registry.metrics())

it("prom-client exports the figures of the moment, however often it is scraped", async () => {
  const latch = createLatch()
  const tasks = [1, 2, 3].map(() => pool.run(() => latch.wait()))
  assert.include(await scrape(), { pool_running: 2, pool_queued: 1, pool_quota_used: 2, budget_available: 1 })

  latch.open()
  await Promise.all([...tasks, cache.fetch(1), cache.fetch(2)])
  await cache.fetch(1)
  await Promise.allSettled([retry(() => Promise.reject(new Error("down")), { pool, budget, delay: 0 })])

  const expected = {
    pool_running: 0,
    pool_queued: 0,
    pool_quota_used: 5,
    pool_succeeded_total: 3,
    pool_failed_total: 2,
    batcher_loads_total: 2,
    batcher_batches_total: 1,
    cache_size: 2,
    cache_hits_total: 1,
    cache_misses_total: 2,
    budget_available: 0,
    budget_denied_total: 1,
  }
  assert.deepStrictEqual([await scrape(), await scrape()], [expected, expected])
})

const work = Effect.fnUntraced(
  function* (name: string | undefined) {
    const limited = yield* TaskPool.make({ name, size: 2, quotas: [{ limit: 100, per: "1 minute" }] })
    const batcher = yield* Batcher.make({ name, run: (ids: Array<number>) => Effect.succeed(ids) })
    const rows = yield* KvCache.make({ name, maxSize: 2, load: (id: number) => Batcher.load(batcher, id) })
    const retries = yield* Retry.makeBudget({ name, min: 1, ratio: 0 })
    yield* KvCache.fetchMany(rows, [1, 2, 3])
    yield* KvCache.fetch(rows, 3)
    yield* Effect.exit(Retry.run(Effect.fail("down"), { pool: limited, budget: retries, delay: 0 }))
    return samples(yield* PrometheusMetrics.format())
  },
  Effect.provideServiceEffect(
    Metric.MetricRegistry,
    Effect.sync(() => new Map()),
  ),
)

it.effect("a named pool, batcher, cache and budget feed Effect's metrics", () =>
  Effect.gen(function* () {
    assert.include(yield* work("a"), {
      'millrace_pool_tasks{pool="a",outcome="failed"}': 2,
      'millrace_pool_quota_used{pool="a",quota="0",counts="tasks"}': 2,
      'millrace_pool_quota_limit{pool="a",quota="0",counts="tasks"}': 100,
      'millrace_batcher_queued{batcher="a"}': 0,
      'millrace_batcher_blocked{batcher="a"}': 0,
      'millrace_batcher_running{batcher="a"}': 0,
      'millrace_batcher_mean_size{batcher="a"}': 3,
      'millrace_batcher_loads{batcher="a"}': 3,
      'millrace_batcher_merged{batcher="a"}': 0,
      'millrace_batcher_batches{batcher="a"}': 1,
      'millrace_cache_size{cache="a"}': 2,
      'millrace_cache_hits{cache="a"}': 1,
      'millrace_cache_misses{cache="a"}': 3,
      'millrace_cache_evictions{cache="a"}': 1,
      'millrace_retry_budget_available{budget="a"}': 0,
      'millrace_retry_budget_calls{budget="a"}': 1,
      'millrace_retry_budget_retries{budget="a"}': 1,
      'millrace_retry_budget_denied{budget="a"}': 1,
    })
  }),
)

it.effect("a budget's gauge follows its window while nobody calls", () =>
  Effect.gen(function* () {
    const level = Effect.map(
      PrometheusMetrics.format(),
      (text) => samples(text)['millrace_retry_budget_available{budget="b"}'],
    )
    const budget = yield* Retry.makeBudget({ name: "b", min: 2, ratio: 0, window: 1000 })
    const retryOnce = Retry.run((attempt) => (attempt === 1 ? Effect.fail("down") : Effect.void), { budget, delay: 0 })
    yield* retryOnce
    yield* TestClock.adjust(500)
    yield* retryOnce
    const levels = [yield* level]
    for (const ms of [499, 1, 500]) levels.push(yield* Effect.andThen(TestClock.adjust(ms), level))
    assert.deepStrictEqual(levels, [0, 0, 1, 2])
  }).pipe(Effect.provideService(Metric.MetricRegistry, new Map())),
)

it.effect("those without a name feed none", () => Effect.map(work(undefined), (seen) => assert.isEmpty(seen)))
