import { assert, describe, it } from "@effect/vitest"
import { Effect, Fiber, Metric, Stream, Tracer } from "effect"
import { TestClock } from "effect/testing"
import { Flow, Loop, type PoolEvent, Retry, TaskGroup, TaskPool } from "../src/index.ts"
import { begin, defectOf, probe, withUnhandled } from "./probe.ts"

const quotas = [{ limit: 10, per: 100, unit: "tokens" }]
const each = { key: "k", priority: 3, cost: { tokens: 4 } }

describe("a task's options reach the pool", () => {
  type Work = Effect.Effect<unknown, unknown>
  const callers: Record<string, (pool: TaskPool.TaskPool, task: Work, each: TaskPool.RunOptions) => Work> = {
    all: (pool, task, each) => Flow.all([task], { pool, each }),
    race: (pool, task, each) => Flow.race([task], { pool, each }),
    series: (pool, task, each) => Flow.series([task], { pool, each }),
    hedge: (pool, task, each) => Flow.hedge(task, { pool, each, delay: 1000, attempts: 1 }),
    map: (pool, task, each) => Flow.map([each], () => task, { pool, each: (item) => item }),
    mapStream: (pool, task, each) =>
      Stream.runDrain(Flow.mapStream([each], () => task, { pool, each: (item) => item })),
    consume: (pool, task, each) => Loop.consume([each], () => task, { pool, each: (item) => item }),
    retry: (pool, task, each) => Retry.run(task, { pool, each, attempts: 1 }),
    add: (pool, task, each) =>
      Effect.scoped(
        Effect.flatMap(TaskGroup.make<unknown, unknown>()({ pool }), (group) =>
          Effect.flatten(TaskGroup.add(group, task, each)),
        ),
      ),
    submit: (pool, task, each) =>
      Effect.scoped(
        Effect.flatMap(TaskGroup.make<unknown, unknown>()({ pool }), (group) =>
          Effect.flatten(TaskGroup.submit(group, task, each)),
        ),
      ),
  }

  it.effect.each(Object.entries(callers))("through %s", ([, call]) =>
    Effect.gen(function* () {
      const events: Array<PoolEvent> = []
      const pool = yield* TaskPool.make({ size: 2, quotas, onEvent: (event) => void events.push(event) })
      const used = Effect.map(TaskPool.stats(pool), (stats) => stats.quotas[0]!.used)
      yield* call(pool, Effect.void, each)
      assert.deepInclude(events[0], { type: "started", key: "k", priority: 3 })
      assert.strictEqual(yield* used, 4)
      yield* call(pool, TaskPool.charge({ tokens: 5 }), each)
      assert.strictEqual(yield* used, 9)

      const waiting = yield* begin(Effect.flip(call(pool, Effect.void, { ...each, queueTimeout: 5 })))
      yield* TestClock.adjust(5)
      yield* Fiber.join(waiting)
      assert.include(yield* TaskPool.stats(pool), { succeeded: 2, timedOut: 1 })
    }),
  )
})

describe("retry on a pool with quotas", () => {
  it.effect("pays for each attempt, and waits out the cool-down of a 429", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, quotas, coolDown: { after: Retry.after } })
      const refused = new Response(null, { status: 429, headers: { "retry-after-ms": "30" } })
      const times: Array<number> = []
      const ask = Effect.clockWith((clock) =>
        times.push(clock.currentTimeMillisUnsafe()) < 3 ? Effect.fail(refused) : Effect.void,
      )
      const call = yield* begin(Retry.run(ask, { pool, each, delay: 0 }))
      yield* TestClock.adjust(100)
      yield* Fiber.join(call)
      assert.deepStrictEqual(times, [0, 30, 100])
    }),
  )

  it.effect("does not repeat a cost that can never fit", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, quotas })
      const error = yield* Effect.flip(Retry.run(Effect.void, { pool, each: { cost: { tokens: 11 } }, delay: 0 }))
      assert.deepStrictEqual([error._tag, (yield* TaskPool.stats(pool)).submitted], ["CostTooHigh", 1])
    }),
  )
})

describe("in Effect", () => {
  it.effect("equal keys share a quota and a cool-down", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 5, quotas: [{ limit: 1, per: "1 second", perKey: true }] })
      yield* TaskPool.run(pool, Effect.void, { key: { tenant: 1 } })
      yield* TaskPool.coolDown(pool, "1 second", { key: { tenant: 2 } })
      for (const tenant of [1, 2]) yield* TaskPool.submit(pool, Effect.void, { key: { tenant } })
      assert.deepStrictEqual(
        (yield* TaskPool.tasks(pool)).map(({ waitsFor }) => waitsFor),
        ["quota", "coolDown"],
      )
    }),
  )

  it.effect("charge outside a task is a defect", () =>
    Effect.map(defectOf(TaskPool.charge({ tokens: 1 })), (defect) => assert.instanceOf(defect, TypeError)),
  )

  it.effect("a window begins when the task does, however long its worker takes", () =>
    Effect.gen(function* () {
      const work = probe()
      const worker = { create: Effect.sleep(80) }
      const pool = yield* TaskPool.make({ size: 1, quotas: [{ limit: 1, per: 100 }], worker })
      for (const id of ["a", "b"]) yield* TaskPool.submit(pool, work.watch(id, Effect.void))
      assert.strictEqual((yield* TaskPool.tasks(pool))[0]!.waitsFor, "worker")
      yield* TestClock.adjust(179)
      assert.deepStrictEqual(work.started, ["a"])
      yield* TestClock.adjust(1)
      assert.deepStrictEqual(work.started, ["a", "b"])
    }),
  )

  it.effect("a task whose worker cannot be made spends nothing", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, quotas, worker: { create: Effect.fail("no worker") } })
      assert.strictEqual(yield* Effect.flip(TaskPool.run(pool, Effect.void, each)), "no worker")
      assert.strictEqual((yield* TaskPool.stats(pool)).quotas[0]!.used, 0)
    }),
  )

  it.effect("what coolDown.after throws is reported, and the task keeps its own error", () =>
    withUnhandled((seen) =>
      Effect.gen(function* () {
        const pool = yield* TaskPool.make({ size: 1, coolDown: { after: () => assert.fail("broken") } })
        assert.strictEqual(yield* Effect.flip(TaskPool.run(pool, Effect.fail("own"))), "own")
        yield* TaskPool.run(pool, Effect.yieldNow)
        assert.match(String(seen), /broken/)
      }),
    ),
  )

  it.effect("metrics show a quota's use as it fills and drains, and count cool-downs and held tasks", () =>
    Effect.gen(function* () {
      const read = (name: string) =>
        Effect.map(Metric.snapshot, (all) =>
          all.filter(({ id }) => id === `millrace_pool_${name}`).map(({ state }: any) => state.value ?? state.count),
        )
      const pool = yield* TaskPool.make({ size: 1, name: "api", quotas })
      yield* TaskPool.run(pool, Effect.void, each)
      yield* TaskPool.coolDown(pool, 10)
      yield* TaskPool.submit(pool, Effect.void, each)
      yield* TestClock.adjust(10)
      const names = ["quota_used", "quota_limit", "cool_downs", "throttled"]
      assert.deepStrictEqual(yield* Effect.forEach(names, read), [[8], [10], [1], [1]])
      yield* TestClock.adjust(100)
      assert.deepStrictEqual(yield* read("quota_used"), [0])
      yield* TaskPool.run(pool, Effect.void, each)
      yield* TaskPool.configure(pool, { quotas: [{ limit: 3, per: 100, unit: "bytes" }] })
      assert.deepStrictEqual(
        [yield* read("quota_used"), yield* read("quota_limit")],
        [
          [0, 0],
          [0, 3],
        ],
      )
    }).pipe(Effect.provideService(Metric.MetricRegistry, new Map())),
  )

  it.effect("the span of a wait says what it was for", () =>
    Effect.gen(function* () {
      const spans: Array<Tracer.Span> = []
      const tracer = Tracer.make({ span: (options) => spans[spans.push(new Tracer.NativeSpan(options)) - 1]! })
      const pool = yield* TaskPool.make({ size: 5, quotas: [{ limit: 1, per: 100 }] })
      yield* TaskPool.coolDown(pool, 10)
      const call = TaskPool.run(pool, Effect.void)
      const calls = yield* begin(Effect.andThen(call, call).pipe(Effect.withSpan("caller"), Effect.withTracer(tracer)))
      yield* TestClock.adjust(110)
      yield* Fiber.join(calls)
      const waits = spans.filter(({ name }) => name === "millrace.pool.wait")
      assert.deepStrictEqual(
        waits.map(({ attributes }) => attributes.get("millrace.waits_for")),
        ["coolDown", "quota"],
      )
    }),
  )
})
