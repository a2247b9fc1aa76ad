import { assert, describe, it } from "@effect/vitest"
import { KvCache } from "@millrace/core"
import { Effect, Fiber, Latch } from "effect"
import { TestClock } from "effect/testing"
import { vi } from "vitest"
import { fork, gated, outcome, outcomes } from "./gatedWork.ts"
import { withUnhandled } from "./probe.ts"

describe.each(["load", "loadMany"])("with %s", (kind) => {
  const open = (options: object, load: (key: string) => Effect.Effect<unknown, unknown>) =>
    KvCache.make<string, unknown, unknown>({
      ...options,
      ...(kind === "load"
        ? { load }
        : ({ loadMany: (keys: Array<string>) => Effect.forEach(keys, load), batch: { maxSize: 1 } } as object)),
    })

  it.effect("a refresh that never ends is stopped after staleFor, and the key loads again", () =>
    Effect.gen(function* () {
      const work = gated<string>()
      const cache = yield* open({ ttl: 10, staleFor: 100 }, work.run)
      yield* Effect.all([KvCache.set(cache, "k", "old"), TestClock.adjust(10), KvCache.fetch(cache, "k")])
      yield* TestClock.adjust(99)
      assert.isFalse(work.calls[0]!.interrupted)
      yield* TestClock.adjust(1)
      assert.isTrue(work.calls[0]!.interrupted)
      const next = yield* fork(KvCache.fetch(cache, "k"))
      yield* work.answer(1, "new")
      assert.strictEqual(yield* Fiber.join(next), "new")
    }),
  )

  it.effect("loadTimeout ends a load for all its callers, and the next fetch starts afresh", () =>
    Effect.gen(function* () {
      const work = gated<string>()
      const cleanUp = yield* Latch.make()
      const cache = yield* open({ loadTimeout: 50 }, (key) => Effect.onInterrupt(work.run(key), () => cleanUp.await))
      const first = yield* fork(KvCache.fetch(cache, "k"))
      yield* TestClock.adjust(40)
      const second = yield* fork(KvCache.fetch(cache, "k"))
      yield* TestClock.adjust(10)
      assert(work.calls[0]!.interrupted && first.pollUnsafe() === undefined)
      const third = yield* fork(KvCache.fetch(cache, "k"))
      yield* Effect.andThen(cleanUp.open, work.answer(1, "v"))
      const [a, b, c] = yield* outcomes([first, second, third])
      assert.include(a, { _tag: "TimeoutError", limit: "loadTimeout", ms: 50 })
      assert.deepStrictEqual([b === a, c], [true, "v"])
    }),
  )

  it.effect("refreshes back off from the second failure, until one succeeds", () =>
    withUnhandled((reported) =>
      Effect.gen(function* () {
        const source = { calls: 0, up: false }
        const load = () => (source.calls++, source.up ? Effect.succeed("new") : Effect.fail("down"))
        const cache = yield* open({ ttl: 10, staleFor: Infinity }, load)
        const callsAfter = (ms: number) =>
          Effect.map(
            Effect.andThen(TestClock.adjust(ms), Effect.replicateEffect(KvCache.fetch(cache, "k"), 100)),
            () => source.calls,
          )
        yield* KvCache.set(cache, "k", "old")
        assert.deepStrictEqual(yield* Effect.forEach([10, 99, 1, 199, 1], callsAfter), [2, 2, 3, 3, 4])
        assert.lengthOf(reported, 4)
        source.up = true
        assert.deepStrictEqual([yield* callsAfter(400), yield* KvCache.fetch(cache, "k")], [5, "new"])
        source.up = false
        assert.strictEqual(yield* callsAfter(10), 7)
      }),
    ),
  )

  it.effect("staleIfError gives the old value for a failure or a time-out, and for nothing else", () =>
    Effect.gen(function* () {
      const work = gated<string>()
      const cache = yield* open({ ttl: 10, staleIfError: 100, loadTimeout: 20 }, work.run)
      const fetch = (end?: Effect.Effect<never, unknown>, options?: KvCache.FetchOptions) =>
        Effect.gen(function* () {
          const fiber = yield* fork(KvCache.fetch(cache, "k", options))
          if (end !== undefined) yield* work.calls.at(-1)!.end(end)
          yield* TestClock.adjust(20)
          return yield* outcome(Fiber.join(fiber))
        })
      yield* Effect.andThen(KvCache.set(cache, "k", "old"), TestClock.adjust(10))
      assert.deepStrictEqual([yield* KvCache.has(cache, "k"), yield* KvCache.prune(cache)], [false, 0])
      assert.strictEqual(yield* fetch(Effect.fail("down")), "old")
      assert.strictEqual(yield* fetch(), "old")
      assert.strictEqual(yield* fetch(Effect.die("bug")), "bug")
      assert.strictEqual(yield* fetch(Effect.fail("down"), { refresh: true }), "down")
      assert.strictEqual(yield* fetch(Effect.fail("down")), "old")
      assert.strictEqual(yield* fetch(Effect.fail("down")), "down")
    }),
  )

  it.effect("a value that cannot be stored fails its fetch, and the cache goes on", () =>
    Effect.gen(function* () {
      const cache = yield* open({}, (key) => Effect.succeed(key))
      yield* KvCache.setMany(
        cache,
        Array.from({ length: 100 }, (_, n) => [`other ${n}`, n] as const),
      )
      const full = new RangeError("Map maximum size exceeded")
      // oxlint-disable-next-line typescript/unbound-method -- it is called with its `this`
      const { set } = Map.prototype
      const spy = vi.spyOn(Map.prototype, "set").mockImplementation(function (this: unknown, key, value) {
        if (key === "k" && "expires" in value) throw full
        return set.call(this, key, value)
      })
      const error = yield* outcome(KvCache.fetch(cache, "k"))
      spy.mockRestore()
      assert.strictEqual(error, full)
      assert.deepStrictEqual([yield* KvCache.fetch(cache, "k"), yield* KvCache.has(cache, "k")], ["k", true])
    }),
  )
})

describe("expiry", () => {
  it.effect("a ttl function gives each entry its own life, however it is written", () =>
    Effect.gen(function* () {
      const cache = yield* KvCache.make({
        load: (_key: string) => Effect.succeed(30),
        ttl: (life, key) => (key === "endless" ? Infinity : `${life} millis`),
      })
      yield* KvCache.fetch(cache, "loaded")
      yield* KvCache.setMany(cache, Object.entries({ many: 20, endless: 1 }))
      yield* KvCache.transaction(cache, ({ set }) => set("drafted", 10))
      yield* KvCache.set(cache, "own", 1, { ttl: 40 })
      const left = Effect.map(Effect.andThen(TestClock.adjust(10), KvCache.keys(cache)), (keys) => keys.join())
      assert.deepStrictEqual(yield* Effect.replicateEffect(left, 4), [
        "loaded,many,endless,own",
        "loaded,endless,own",
        "endless,own",
        "endless",
      ])
    }),
  )

  it.effect("a computed ttl in the past, or NaN, keeps nothing, and one that is no duration fails the fetch", () =>
    Effect.gen(function* () {
      const warn = vi.spyOn(console, "warn").mockImplementation(() => {})
      const cache = yield* KvCache.make({ load: (key: any) => Effect.succeed(key), ttl: (value) => value })
      assert.deepStrictEqual([...(yield* KvCache.fetchMany(cache, [-5000, NaN])).values()], [-5000, NaN])
      assert.match(warn.mock.calls[0]![0], /ttl function of a cache gave NaN/)
      warn.mockRestore()
      assert.match((yield* outcome(KvCache.fetch(cache, undefined))).message, /^The result of ttl must be a duration/)
      assert.instanceOf(yield* outcome(KvCache.setMany(cache, Object.entries({ a: 1, b: null }))), TypeError)
      assert.strictEqual((yield* KvCache.stats(cache)).size, 0)
    }),
  )

  it.effect("overwriting one key frees the others that have expired", () =>
    Effect.gen(function* () {
      const cache = yield* KvCache.make<number, number>({ ttl: 10 })
      yield* KvCache.setMany(cache, Array<number>(1000).fill(0).entries())
      yield* Effect.andThen(KvCache.set(cache, -1, 0, { ttl: Infinity }), TestClock.adjust(10))
      yield* Effect.replicateEffect(KvCache.set(cache, -1, 0), 100)
      assert.strictEqual((yield* KvCache.stats(cache)).size, 1)
    }),
  )
})

it.effect("a transaction reads, writes and deletes many keys", () =>
  Effect.gen(function* () {
    const cache = yield* KvCache.make<string, number>()
    yield* KvCache.setMany(cache, Object.entries({ a: 1, b: 2 }))
    const seen = yield* KvCache.transaction(cache, ({ deleteMany, getMany, setMany }) => {
      setMany(Object.entries({ c: 3, d: 4 }), { ttl: 5 })
      return [deleteMany(["a", "a", "d", "x"]), Object.fromEntries(getMany(["a", "b", "c"]))]
    })
    assert.deepStrictEqual(seen, [2, { b: 2, c: 3 }])
    assert.deepStrictEqual(yield* KvCache.keys(cache), ["b", "c"])
    yield* TestClock.adjust(5)
    assert.deepStrictEqual(yield* KvCache.keys(cache), ["b"])
  }),
)
