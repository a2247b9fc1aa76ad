import * as OtelTracer from "@effect/opentelemetry/OtelTracer"
import { assert, describe, it } from "@effect/vitest"
import { Batcher, Flow, KvCache, Retry, SingleFlight, TaskGroup, TaskPool } from "@millrace/core"
import { type HrTime, SpanStatusCode } from "@opentelemetry/api"
import { InMemorySpanExporter, SimpleSpanProcessor, TracerProvider } from "@opentelemetry/sdk-trace"
import { Effect, Fiber, Layer, type Scope } from "effect"
import { TestClock } from "effect/testing"

const epoch = 1e12
const millis = ([seconds, nanos]: HrTime): number => seconds * 1000 + nanos / 1e6 - epoch

/** Runs a program to its end on virtual time, and gives a function that finds the exported spans of a name. */
const trace = Effect.fnUntraced(function* (program: Effect.Effect<unknown, unknown, Scope.Scope>) {
  const exporter = new InMemorySpanExporter()
  const provider = new TracerProvider({ spanProcessors: [new SimpleSpanProcessor({ exporter })] })
  const tracing = Layer.provide(
    OtelTracer.layerWithoutOtelTracer,
    Layer.succeed(OtelTracer.OtelTracer, provider.getTracer("test")),
  )
  yield* TestClock.setTime(epoch)
  const fiber = yield* Effect.forkChild(Effect.provide(Effect.scoped(program), tracing))
  // A batch is sent on a turn of the event loop, which virtual time does not wait for.
  while (fiber.pollUnsafe() === undefined)
    yield* Effect.andThen(Effect.repeat(Effect.yieldNow, { times: 3 }), TestClock.adjust(10))
  yield* Effect.orDie(Fiber.join(fiber))
  yield* Effect.promise(() => provider.forceFlush())

  const spans = exporter.getFinishedSpans()
  const nameOf = (id: string | undefined) => spans.find((span) => span.spanContext().spanId === id)?.name
  return (name: string) =>
    spans
      .filter((span) => span.name === name)
      .map((span) => ({
        parent: nameOf(span.parentSpanContext?.spanId),
        time: [millis(span.startTime), millis(span.endTime)],
        attributes: span.attributes,
        links: span.links.map(({ context }) => nameOf(context.spanId)),
        events: span.events.filter((event) => event.name.startsWith("millrace")).map(({ attributes }) => attributes),
        failed: span.status.code === SpanStatusCode.ERROR,
      }))
})

/** Runs the effects at once, in spans named `a`, `b` and so on. */
const callers = (...effects: Array<Effect.Effect<unknown, unknown>>) =>
  Effect.forEach(effects, (effect, index) => Effect.exit(Effect.withSpan(effect, "abcd"[index]!)), {
    concurrency: "unbounded",
  })

const work = Effect.withSpan(Effect.sleep(100), "work")
const run = (ids: Array<number>) => Effect.as(work, ids)
const fail = () => Effect.fail("down")
const plain = { parent: undefined, attributes: {}, links: [], events: [], failed: false }

const waited = (parent: string, time: Array<number>, reason: string) => ({
  ...plain,
  parent,
  time,
  attributes: { "millrace.pool": "db", "millrace.waits_for": reason, "millrace.outcome": "started" },
})

describe("a pool's task", () => {
  it.effect.each<{ reason: string; options: Partial<TaskPool.Options>; until: number }>([
    { reason: "slot", options: { size: 1 }, until: 100 },
    { reason: "room", options: { size: 1, queue: 0 }, until: 100 },
    { reason: "quota", options: { quotas: [{ limit: 1, per: 500 }] }, until: 500 },
    { reason: "quota", options: { perKey: 1 }, until: 100 },
  ])("has a span if it waited, and only then: %j", ({ options, reason, until }) =>
    Effect.gen(function* () {
      const spans = yield* trace(
        Effect.flatMap(TaskPool.make({ name: "db", size: 2, ...options }), (pool) =>
          callers(TaskPool.run(pool, work, { key: 1 }), TaskPool.run(pool, work, { key: 1 })),
        ),
      )
      assert.deepStrictEqual(spans("millrace.pool.wait"), [waited("b", [0, until], reason)])
      assert.deepStrictEqual(spans("work"), [
        { ...plain, parent: "a", time: [0, 100] },
        { ...plain, parent: "b", time: [until, until + 100] },
      ])
    }),
  )

  type OnPool = (pool: TaskPool.TaskPool) => Effect.Effect<unknown, unknown>
  it.effect.each<{ reason: string; hold: OnPool; create?: Effect.Effect<void> }>([
    { reason: "coolDown", hold: (pool) => TaskPool.coolDown(pool, 300) },
    {
      reason: "resume",
      hold: (pool) => Effect.andThen(TaskPool.pause(pool), Effect.forkChild(Effect.delay(TaskPool.resume(pool), 300))),
    },
    { reason: "worker", hold: () => Effect.void, create: Effect.sleep(300) },
  ])("says that it waited for: $reason", ({ create, hold, reason }) =>
    Effect.gen(function* () {
      const spans = yield* trace(
        Effect.gen(function* () {
          const pool = yield* TaskPool.make({ name: "db", size: 1, worker: create && { create } })
          yield* hold(pool)
          yield* callers(TaskPool.run(pool, work))
        }),
      )
      assert.deepStrictEqual(spans("millrace.pool.wait"), [waited("a", [0, 300], reason)])
    }),
  )

  it.effect("ends the span when it gives up", () =>
    Effect.gen(function* () {
      const spans = yield* trace(
        Effect.flatMap(TaskPool.make({ name: "db", size: 1 }), (pool) =>
          callers(
            TaskPool.run(pool, work),
            TaskPool.run(pool, work, { queueTimeout: 20 }),
            Effect.timeout(TaskPool.run(pool, work), 30),
          ),
        ),
      )
      const ends = spans("millrace.pool.wait").map(({ attributes, parent, time }) => [
        parent,
        time,
        attributes["millrace.outcome"],
      ])
      assert.deepStrictEqual(ends, [
        ["b", [0, 20], "timedOut"],
        ["c", [0, 30], "cancelled"],
      ])
    }),
  )

  it.effect.each<{ by: string; start: OnPool }>([
    { by: "submit", start: (pool) => Effect.flatten(TaskPool.submit(pool, work)) },
    { by: "a flow", start: (pool) => Flow.all([work], { pool }) },
    { by: "a retry", start: (pool) => Retry.run(work, { pool }) },
    {
      by: "a group",
      start: (pool) => Effect.scoped(Effect.flatten(Effect.flatMap(TaskGroup.make()({ pool }), TaskGroup.add(work)))),
    },
  ])("has the span when it is started by $by", ({ start }) =>
    Effect.gen(function* () {
      const spans = yield* trace(
        Effect.flatMap(TaskPool.make({ name: "db", size: 1 }), (pool) =>
          callers(TaskPool.run(pool, work), start(pool)),
        ),
      )
      assert.deepStrictEqual(spans("millrace.pool.wait"), [waited("b", [0, 100], "slot")])
    }),
  )
})

describe("shared work", () => {
  it.effect("a batch links to every caller, also to those whose loads were merged", () =>
    Effect.gen(function* () {
      const spans = yield* trace(
        Effect.flatMap(Batcher.make({ name: "users", run, maxWait: 10 }), (batcher) =>
          callers(Batcher.load(batcher, 1), Batcher.load(batcher, 1), Batcher.loadMany(batcher, [2, 3])),
        ),
      )
      const attributes = { "millrace.batcher": "users", "millrace.batch.size": 3 }
      assert.deepStrictEqual(spans("millrace.batch"), [
        { ...plain, time: [10, 110], attributes, links: ["a", "b", "c"] },
      ])
      assert.deepStrictEqual(spans("work"), [{ ...plain, parent: "millrace.batch", time: [10, 110] }])
    }),
  )

  it.effect("a flight links to a caller that joins late", () =>
    Effect.gen(function* () {
      const spans = yield* trace(
        Effect.flatMap(SingleFlight.make(), (flight) =>
          callers(SingleFlight.run(flight, 1, work), Effect.delay(SingleFlight.run(flight, 1, work), 50)),
        ),
      )
      assert.deepStrictEqual(spans("millrace.flight"), [{ ...plain, parent: "a", time: [0, 100], links: ["a", "b"] }])
      assert.deepStrictEqual(spans("work"), [{ ...plain, parent: "millrace.flight", time: [0, 100] }])
    }),
  )

  it.effect.each<KvCache.Options<number, number>>([{ load: (id) => Effect.as(work, id) }, { loadMany: run }])(
    "a cache's load links to those who waited for it, and a hit adds nothing: %#",
    (options) =>
      Effect.gen(function* () {
        const spans = yield* trace(
          Effect.flatMap(KvCache.make({ ...options, name: "users" }), (cache) =>
            callers(...[0, 50, 200].map((ms) => Effect.delay(KvCache.fetch(cache, 1), ms))),
          ),
        )
        const [load, ...others] = spans("millrace.cache.load")
        assert.deepInclude(load, { time: [0, 100], links: ["a", "b"] })
        assert.strictEqual(load!.attributes["millrace.cache"], "users")
        assert.isEmpty(others)
        assert.deepStrictEqual(spans("work"), [{ ...plain, parent: "millrace.cache.load", time: [0, 100] }])
      }),
  )

  it.effect("that fails has a span that says so", () =>
    Effect.gen(function* () {
      const spans = yield* trace(
        Effect.gen(function* () {
          yield* callers(
            Batcher.load(yield* Batcher.make({ run: fail }), 1),
            SingleFlight.run(yield* SingleFlight.make(), 1, fail()),
            KvCache.fetch(yield* KvCache.make({ load: fail }), 1),
          )
        }),
      )
      const names = ["millrace.batch", "millrace.flight", "millrace.cache.load"]
      assert.deepStrictEqual(
        names.flatMap(spans).map(({ failed }) => failed),
        [true, true, true],
      )
    }),
  )

  it.effect("is a child of the span in which its batcher or cache was made", () =>
    Effect.gen(function* () {
      const spans = yield* trace(
        Effect.gen(function* () {
          const batcher = yield* Effect.withSpan(Batcher.make({ run }), "start-up")
          const cache = yield* Effect.withSpan(KvCache.make({ load: (id: number) => run([id]) }), "start-up")
          yield* callers(Batcher.load(batcher, 1), KvCache.fetch(cache, 1))
        }),
      )
      const parents = ["millrace.batch", "millrace.cache.load"].flatMap(spans).map(({ parent }) => parent)
      assert.deepStrictEqual(parents, ["start-up", "start-up"])
    }),
  )
})

const ask = (attempt: number) => (attempt < 3 ? Effect.fail(new RangeError(`busy ${attempt}`)) : Effect.void)
const failure = (attempt: number) => ({ "millrace.attempt": attempt, "millrace.error": `RangeError: busy ${attempt}` })

it.effect("each failed attempt of a retry is an event on the caller's span", () =>
  Effect.gen(function* () {
    const spans = yield* trace(
      callers(Retry.run(ask, { delay: Retry.linear(10) }), Retry.run(ask, { attempts: 1 }), Retry.run(work)),
    )
    assert.deepStrictEqual(
      ["a", "b", "c"].flatMap(spans).map(({ events }) => events),
      [
        [
          { ...failure(1), "millrace.pause_ms": 10 },
          { ...failure(2), "millrace.pause_ms": 20 },
        ],
        [failure(1)],
        [],
      ],
    )
  }),
)

it.effect("where tracing is switched off, there are no spans", () =>
  Effect.gen(function* () {
    const spans = yield* trace(
      Effect.gen(function* () {
        const pool = yield* TaskPool.make(1)
        yield* callers(
          TaskPool.run(pool, work),
          TaskPool.run(pool, work),
          Batcher.load(yield* Batcher.make({ run }), 1),
        )
      }).pipe(Effect.withTracerEnabled(false)),
    )
    assert.isEmpty(["millrace.pool.wait", "millrace.batch"].flatMap(spans))
  }),
)
