// What travels with shared work, and what it tells of itself.
import { assert, describe, it } from "@effect/vitest"
import { Batcher, KvCache, SingleFlight, Sizer, TaskPool } from "@millrace/core"
import { Context, Effect, Exit, Fiber, Metric, Option, Tracer } from "effect"
import { TestClock } from "effect/testing"
import { fork, gated, outcome, outcomes, tick } from "./gatedWork.ts"

describe("carry", () => {
  const Session = Context.Service<{ readonly user: string }>("test/Session")
  const user = Effect.map(Effect.serviceOption(Session), (session) => Option.getOrUndefined(session)?.user ?? "nobody")
  const [ann, twin] = [{ user: "ann" }, { user: "ann" }]
  const as = <A, E>(session: typeof ann | undefined, effect: Effect.Effect<A, E>) =>
    fork(session === undefined ? effect : Effect.provideService(effect, Session, session))

  it.effect("loads share a batch only if they carry the same objects, and it runs with them", () =>
    Effect.gen(function* () {
      const run = (ids: Array<number>) => Effect.map(user, (name) => ids.map(() => `${name} ${ids.join()}`))
      const batcher = yield* Batcher.make({ run, carry: [Session] })
      const loads = [ann, undefined, twin, ann, undefined].map((session, n) =>
        as(session, Batcher.load(batcher, n % 4)),
      )
      const answers = yield* outcomes(yield* Effect.all(loads))
      assert.deepStrictEqual(answers, ["ann 0,3", "nobody 1,0", "ann 2", "ann 0,3", "nobody 1,0"])
    }),
  )

  it.effect.each(["load", "loadMany"])("a cache neither shares nor stores a %s that carries one", (kind) =>
    Effect.gen(function* () {
      const load = () => Effect.delay(user, 10)
      const loadMany = (keys: Array<string>) => Effect.forEach(keys, load)
      const cache = yield* KvCache.make<string, string>({ carry: [Session], [kind]: kind === "load" ? load : loadMany })
      const fetch = (...sessions: Array<typeof ann | undefined>) =>
        Effect.gen(function* () {
          const fibers = yield* Effect.forEach(sessions, (session) => as(session, KvCache.fetch(cache, "k")))
          yield* Effect.andThen(tick, TestClock.adjust(10))
          return yield* outcomes(fibers)
        })
      assert.deepStrictEqual([yield* fetch(ann), yield* KvCache.keys(cache)], [["ann"], []])
      assert.deepStrictEqual(yield* fetch(ann, undefined, ann), ["ann", "nobody", "ann"])
      assert.deepStrictEqual(yield* fetch(undefined, ann), ["nobody", "nobody"])
    }),
  )

  it.effect("is refused unless it lists keys", () =>
    Effect.map(outcome(KvCache.make({ carry: ["Session"] as never })), ({ message }) =>
      assert.strictEqual(message, 'Each of carry must be a service key, but got "Session"'),
    ),
  )
})

describe("a batcher's concurrency", () => {
  it.effect.each([false, true])("follows a sizer, until a number replaces it (on a pool: %s)", (pooled) =>
    Effect.gen(function* () {
      const work = gated<Array<number>>()
      let size = 1
      const pool = pooled ? yield* TaskPool.make(10) : undefined
      const batcher = yield* Batcher.make({ run: work.run, maxSize: 1, pool, concurrency: Sizer.every(10, () => size) })
      const loads = yield* fork(Batcher.loadMany(batcher, [0, 1, 2, 3, 4]))
      yield* tick
      assert.lengthOf(work.calls, 1)
      size = 2
      yield* TestClock.adjust(10)
      assert.lengthOf(work.calls, 2)
      yield* Batcher.configure(batcher, { concurrency: 3 })
      size = 5
      yield* TestClock.adjust(10)
      assert.lengthOf(work.calls, 3)
      for (const n of [0, 1, 2, 3, 4]) yield* Effect.andThen(work.answer(n, [n]), tick)
      assert.deepStrictEqual(yield* Fiber.join(loads), [0, 1, 2, 3, 4].map(Exit.succeed))
    }),
  )

  it.effect("can be unbounded", () =>
    Effect.gen(function* () {
      const work = gated<Array<number>>()
      const batcher = yield* Batcher.make({ run: work.run, maxSize: 1, concurrency: "unbounded" })
      yield* Effect.andThen(fork(Batcher.loadMany(batcher, Array(20).keys())), tick)
      assert.lengthOf(work.calls, 20)
    }),
  )
})

describe("closing from inside", () => {
  it.effect("two batches that close their batcher wait neither for each other nor for the one behind them", () =>
    Effect.gen(function* () {
      const run = (ids: Array<number>): Effect.Effect<Array<number>> =>
        Effect.as(Effect.delay(Batcher.close(batcher), 1), ids)
      const batcher: Batcher.Batcher<number, number, unknown> = yield* Batcher.make({ run, maxSize: 1, concurrency: 2 })
      const loads = yield* fork(Batcher.loadMany(batcher, [1, 2, 3]))
      yield* TestClock.adjust(2)
      assert.deepStrictEqual(yield* Fiber.join(loads), [1, 2, 3].map(Exit.succeed))
    }),
  )

  it.effect("a flight that closes its single flight is spared, and the others are cancelled", () =>
    Effect.gen(function* () {
      const flight = yield* SingleFlight.make()
      const other = yield* fork(SingleFlight.run(flight, 1, Effect.never))
      assert.strictEqual(yield* SingleFlight.run(flight, 2, Effect.as(SingleFlight.close(flight), "own")), "own")
      assert.include(yield* outcome(Fiber.join(other)), { _tag: "Cancelled" })
    }),
  )
})

describe("spans", () => {
  const slowly = (keys: Array<number>) => Effect.withSpan(Effect.delay(Effect.succeed(keys), 10), "query")
  const subjects = {
    "millrace.batch": Effect.map(Batcher.make({ run: slowly, shareInFlight: true }), (made) => Batcher.load(made, 1)),
    "millrace.flight": Effect.map(SingleFlight.make(), (made) => SingleFlight.run(made, 1, slowly([1]))),
    "millrace.cache.load": Effect.map(KvCache.make({ load: (n: number) => slowly([n]) }), (made) =>
      KvCache.fetch(made, 1),
    ),
    "millrace.cache.load of many": Effect.map(KvCache.make({ loadMany: slowly }), (made) => KvCache.fetch(made, 1)),
  }

  it.effect.each(Object.entries(subjects))(
    "%s is linked to each caller, also to one that comes late",
    ([name, make]) => {
      const spans: Array<Tracer.NativeSpan> = []
      const tracer = Tracer.make({ span: (options) => spans[spans.push(new Tracer.NativeSpan(options)) - 1]! })
      return Effect.gen(function* () {
        const ask: Effect.Effect<unknown, unknown> = yield* make
        yield* fork(Effect.withSpan(Effect.all([ask, ask], { concurrency: 2 }), "a"))
        yield* fork(Effect.withSpan(ask, "b"))
        yield* Effect.andThen(tick, TestClock.adjust(5))
        yield* fork(Effect.withSpan(ask, "late"))
        yield* TestClock.adjust(5)
        const [shared, ...others] = spans.filter((span) => span.name.startsWith("millrace"))
        assert.deepStrictEqual([shared!.name, shared!.status._tag, others], [name.split(" ")[0], "Ended", []])
        assert.sameMembers(
          shared!.links.map(({ span }) => (span as Tracer.Span).name),
          ["a", "b", "late"],
        )
        assert.strictEqual(Option.getOrUndefined(spans.find((span) => span.name === "query")!.parent), shared)
      }).pipe(Effect.withTracer(tracer))
    },
  )

  it.effect("there is none without a tracer", () =>
    Effect.gen(function* () {
      const batcher = yield* Batcher.make({
        run: () => Effect.map(Effect.option(Effect.currentSpan), (span) => [span]),
      })
      assert.isTrue(Option.isNone(yield* Batcher.load(batcher, 1)))
    }),
  )
})

it.effect("named batchers and caches feed the metrics with the figures of their stats", () =>
  Effect.gen(function* () {
    const figures = Effect.map(Metric.snapshot, (all) =>
      Object.fromEntries(
        all.map(({ attributes, id, state }: any) => [
          `${id} ${Object.values(attributes).join()}`,
          state.count ?? state.value,
        ]),
      ),
    )
    const work = gated<Array<number>>()
    const batcher = yield* Batcher.make({ run: work.run, name: "ids", maxSize: 2, concurrency: 1, queue: 2 })
    yield* fork(Batcher.loadMany(batcher, [1, 1, 2, 3, 4, 5]))
    const cache = yield* KvCache.make({ load: (n: number) => Effect.succeed(n), name: "rows", maxSize: 2 })
    yield* Effect.all([KvCache.fetchMany(cache, [1, 2, 3]), KvCache.fetch(cache, 3), KvCache.get(cache, 2)])
    yield* Effect.all([KvCache.delete(cache, 2), KvCache.make({}), tick])
    assert.deepStrictEqual(yield* figures, {
      "millrace_batcher_queued ids": 2,
      "millrace_batcher_blocked ids": 1,
      "millrace_batcher_running ids": 1,
      "millrace_batcher_mean_size ids": 2,
      "millrace_batcher_loads ids": 6,
      "millrace_batcher_merged ids": 1,
      "millrace_batcher_batches ids": 1,
      "millrace_cache_size rows": 1,
      "millrace_cache_hits rows": 2,
      "millrace_cache_misses rows": 3,
      "millrace_cache_evictions rows": 1,
    })
  }).pipe(Effect.provideService(Metric.MetricRegistry, new Map())),
)
