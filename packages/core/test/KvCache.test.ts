import { assert, describe, it } from "@effect/vitest"
import { Future, KvCache } from "@millrace/core"
import { Cause, Effect, Exit, Fiber, Option } from "effect"
import { TestClock } from "effect/testing"
import { fork, gated, outcome, outcomes } from "./gatedWork.ts"

const plain = (options: object = {}) => KvCache.make<any, any>(options)

const loading = Effect.fn(function* (options: object = {}) {
  const work = gated<any>()
  return { work, cache: yield* KvCache.make({ load: work.run, ...options }) }
})

const fill = (cache: KvCache.KvCache<any, any, unknown>, keys: string) =>
  KvCache.setMany(
    cache,
    keys.split("").map((key) => [key, key] as const),
  )

describe("entries", () => {
  it.effect("odd keys and values are ordinary, and objects compare by Equal", () =>
    Effect.gen(function* () {
      const cache = yield* plain()
      const pairs = (): Array<[unknown, unknown]> => [
        [1, undefined],
        ["1", 0],
        ["__proto__", null],
        [NaN, 1],
        [{ a: 1 }, 2],
      ]
      yield* KvCache.setMany(cache, pairs())
      for (const [key, value] of pairs())
        assert.deepStrictEqual(yield* cache.pipe(KvCache.get(key)), Option.some(value))
      assert.strictEqual(yield* KvCache.deleteMany(cache, [{ a: 1 }, NaN, 7]), 2)
      assert.deepStrictEqual(yield* KvCache.hasMany(cache, [1, NaN]), [true, false])
      assert.deepStrictEqual([...(yield* KvCache.getMany(cache, [2, 1]))], [[1, undefined]])
      assert.deepStrictEqual(yield* KvCache.stats(cache), { size: 3, hits: 6, misses: 1, evictions: 0 })
    }),
  )

  it.effect("an entry expires after its own ttl, or the cache's", () =>
    Effect.gen(function* () {
      const cache = yield* plain({ ttl: "10 millis" })
      yield* fill(cache, "ab")
      yield* KvCache.set(cache, "short", 1, { ttl: 5 })
      yield* KvCache.set(cache, "endless", 1, { ttl: Infinity })
      yield* TestClock.adjust(9)
      assert.deepStrictEqual(yield* KvCache.keys(cache), ["a", "b", "endless"])
      yield* TestClock.adjust(1)
      assert.deepStrictEqual(yield* KvCache.get(cache, "a"), Option.none())
      assert.strictEqual(yield* KvCache.prune(cache), 2)
      assert.deepStrictEqual(yield* KvCache.keys(cache), ["endless"])
    }),
  )

  it.effect("expired entries that nobody reads do not pile up", () =>
    Effect.gen(function* () {
      const cache = yield* plain({ ttl: 1 })
      for (const keys of ["abc", "def", "ghi"]) yield* Effect.andThen(TestClock.adjust(1), fill(cache, keys))
      assert.strictEqual((yield* KvCache.stats(cache)).size, 3)
    }),
  )

  it.effect.each([
    ["lru", "ac"],
    ["fifo", "bc"],
  ] as const)("%s keeps %s", ([evict, kept]) =>
    Effect.gen(function* () {
      const cache = yield* plain({ maxSize: 2, evict })
      yield* Effect.all([fill(cache, "ab"), KvCache.get(cache, "a"), KvCache.has(cache, "b"), fill(cache, "c")])
      assert.strictEqual((yield* KvCache.keys(cache)).join(""), kept)
    }),
  )

  it.effect.each([0, 100])("an expired entry goes before any live one (staleFor %d)", (staleFor) =>
    Effect.gen(function* () {
      const cache = yield* plain({ maxSize: 3, ttl: 50, staleFor })
      yield* Effect.all([fill(cache, "a"), KvCache.set(cache, "b", 1, { ttl: 5 }), fill(cache, "c")])
      yield* Effect.andThen(TestClock.adjust(5), fill(cache, "d"))
      assert.deepStrictEqual(yield* KvCache.keys(cache), ["a", "c", "d"])
    }),
  )
})

describe("transactions", () => {
  it.effect("a body sees its own writes, which take effect together", () =>
    Effect.gen(function* () {
      const cache = yield* Effect.tap(plain(), (made) => fill(made, "ab"))
      const seen = yield* KvCache.transaction(cache, ({ delete: remove, get, has, set }) => {
        set("c", 3)
        return [remove("a"), has("a"), get("c")]
      })
      assert.deepStrictEqual(seen, [true, false, Option.some(3)])
      assert.deepStrictEqual(yield* KvCache.keys(cache), ["b", "c"])
    }),
  )

  it.effect.each([
    [() => assert.fail("boom"), /boom/],
    [() => Promise.reject(new Error("late")), /synchronous, but it returned a promise/],
    [() => Effect.void, /returned an effect/],
    [function* () {}, /returned a generator/],
    [(cache: any) => Effect.runSync(KvCache.clear(cache)), /must use its argument, but called the cache's clear/],
  ] as const)("a body that throws or is refused changes nothing (%#)", ([end, message]) =>
    Effect.gen(function* () {
      const cache = yield* Effect.tap(plain({ maxSize: 2 }), (made) => fill(made, "ab"))
      const body = (draft: KvCache.Transaction<any, any>) => {
        draft.get("a")
        for (const key of "xyz") draft.set(key, 1)
        return end(cache)
      }
      assert.match((yield* outcome(KvCache.transaction(cache, body))).message, message)
      assert.deepStrictEqual(yield* KvCache.keys(cache), ["a", "b"])
      assert.deepStrictEqual(yield* KvCache.stats(cache), { size: 2, hits: 0, misses: 0, evictions: 0 })
    }),
  )
})

describe("read-through", () => {
  it.effect("a key loads once however many ask, and a failure is not stored", () =>
    Effect.gen(function* () {
      const { cache, work } = yield* loading()
      const both = Effect.replicateEffect(fork(KvCache.fetch(cache, "k")), 2)
      const failing = yield* both
      yield* work.calls[0]!.end(Effect.fail("down"))
      const fibers = yield* both
      yield* work.answer(1, "v")
      assert.deepStrictEqual(yield* outcomes([...failing, ...fibers, ...(yield* both)]), [
        "down",
        "down",
        "v",
        "v",
        "v",
        "v",
      ])
      assert.lengthOf(work.calls, 2)
    }),
  )

  it.effect("refresh passes over the entry, and its callers get the value though the key is evicted", () =>
    Effect.gen(function* () {
      const { cache, work } = yield* loading({ maxSize: 1 })
      yield* fill(cache, "a")
      const fiber = yield* fork(KvCache.fetch(cache, "a", { refresh: true }))
      assert.strictEqual(yield* KvCache.fetch(cache, "a"), "a")
      yield* Effect.andThen(fill(cache, "b"), work.answer(0, "new"))
      assert.strictEqual(yield* Fiber.join(fiber), "new")
    }),
  )

  it.effect.each<[(cache: any) => Effect.Effect<unknown>, string | undefined]>([
    [KvCache.set("k", "newer"), "newer"],
    [KvCache.transaction((draft) => draft.set("k", "newer")), "newer"],
    [KvCache.delete("k"), undefined],
    [KvCache.clear, undefined],
    [KvCache.deleteWhere((value) => value === "old"), undefined],
    [KvCache.deleteWhere((_, key) => key === "other"), "old"],
  ])("a load neither overwrites a newer write nor undoes a delete (%#)", ([write, stored]) =>
    Effect.gen(function* () {
      const { cache, work } = yield* loading()
      const fiber = yield* fork(KvCache.fetch(cache, "k"))
      yield* Effect.andThen(write(cache), work.answer(0, "old"))
      assert.strictEqual(yield* Fiber.join(fiber), "old")
      assert.strictEqual(Option.getOrUndefined(yield* KvCache.get(cache, "k")), stored)
    }),
  )

  it.effect("1,000 callers get the stale value while one refresh runs, whose failure is reported once", () =>
    Effect.gen(function* () {
      const reported: Array<unknown> = []
      const { cache, work } = yield* Effect.provideService(
        loading({ ttl: 10, staleFor: 10 }),
        Future.UnhandledHandler,
        (cause) => Effect.sync(() => void reported.push(Cause.squash(cause))),
      )
      yield* Effect.andThen(fill(cache, "a"), TestClock.adjust(10))
      assert.deepStrictEqual(yield* KvCache.get(cache, "a"), Option.none())
      assert.deepStrictEqual(new Set(yield* Effect.replicateEffect(KvCache.fetch(cache, "a"), 1000)), new Set("a"))
      assert.lengthOf(work.calls, 1)
      yield* work.calls[0]!.end(Effect.fail("down"))
      assert.strictEqual(yield* KvCache.fetch(cache, "a"), "a")
      yield* TestClock.adjust(9)
      const waiting = yield* fork(KvCache.fetch(cache, "a", { refresh: true }))
      yield* TestClock.adjust(1)
      const tooLate = yield* fork(KvCache.fetch(cache, "a"))
      assert.isUndefined(tooLate.pollUnsafe())
      yield* Effect.andThen(Fiber.interrupt(tooLate), work.answer(1, "new"))
      assert.strictEqual(yield* Fiber.join(waiting), "new")
      assert.deepStrictEqual([yield* KvCache.fetch(cache, "a"), reported], ["new", ["down"]])
    }),
  )

  it.effect("the failure of a refresh that someone waits for goes to that caller alone", () =>
    Effect.gen(function* () {
      const reported: Array<unknown> = []
      const { cache, work } = yield* Effect.provideService(
        loading({ ttl: 10, staleFor: 10 }),
        Future.UnhandledHandler,
        (cause) => Effect.sync(() => void reported.push(cause)),
      )
      yield* Effect.andThen(fill(cache, "a"), TestClock.adjust(10))
      assert.strictEqual(yield* KvCache.fetch(cache, "a"), "a")
      const waiting = yield* fork(KvCache.fetch(cache, "a", { refresh: true }))
      yield* work.calls[0]!.end(Effect.fail("down"))
      assert.deepStrictEqual([yield* outcomes([waiting]), work.calls.length, reported], [["down"], 1, []])
    }),
  )

  it.effect("loadMany gets what is missing in batches, and may leave keys out or fail one", () =>
    Effect.gen(function* () {
      const batches: Array<string> = []
      const results = new Map<string, unknown>([
        ["b", "B"],
        ["c", "C"],
        ["e", Exit.fail("bad")],
        ["f", "F"],
      ])
      const loadMany = (keys: Array<string>) => Effect.sync(() => (batches.push(keys.join("")), results))
      const cache = yield* KvCache.make({ loadMany, batch: { maxSize: 2 } })
      yield* fill(cache, "a")
      const values = yield* KvCache.fetchMany(cache, ["c", "a", "b", "c", "d"])
      assert.deepStrictEqual(
        [...values],
        [
          ["c", "C"],
          ["a", "a"],
          ["b", "B"],
        ],
      )
      assert.strictEqual(yield* outcome(KvCache.fetchMany(cache, ["e", "f"])), "bad")
      assert.isTrue(yield* KvCache.has(cache, "f"))
      assert.include(yield* outcome(KvCache.fetch(cache, "d")), { _tag: "MissingResult", key: "d" })
      assert.deepStrictEqual(batches, ["cb", "d", "ef", "d"])
    }),
  )

  it.effect.each(["load", "loadMany"])("close stops %s, settles every caller, and starts nothing", (option) =>
    Effect.gen(function* () {
      const work = gated<any>()
      const batch = option === "load" ? undefined : { maxSize: 1, concurrency: 1 }
      const cache = yield* plain({ [option]: work.run, batch })
      const fibers = [yield* fork(KvCache.fetch(cache, 1)), yield* fork(KvCache.fetchMany(cache, [1, 2]))]
      yield* KvCache.close(cache)
      assert.deepStrictEqual(
        work.calls.map(({ interrupted }) => interrupted),
        batch ? [true] : [true, true],
      )
      for (const error of yield* outcomes(fibers)) assert.strictEqual(error.message, "Cancelled: the cache was closed")
      assert.strictEqual((yield* outcome(KvCache.fetch(cache, 1)))._tag, "Closed")
    }),
  )
})

it.effect.each([
  [plain({ maxSize: 0 }), /^maxSize must be/],
  [plain({ ttl: -1 }), /^ttl must be/],
  [Effect.flatMap(plain(), KvCache.set(1, 1, { ttl: NaN })), /^ttl must be 0 milliseconds or more, but got NaN/],
  [plain({ evict: "lfu" }), /^evict must be one of "lru", "fifo", but got "lfu"/],
  [plain({ batch: {} }), /^loadMany must be a function when batch is set/],
  [Effect.flatMap(plain(), KvCache.fetch(1)), /^load or loadMany must be a function in order to fetch/],
  [Effect.flatMap(plain(), KvCache.getMany("abc")), /^keys must be an array or other iterable, but got "abc"/],
  [Effect.flatMap(plain(), KvCache.setMany([1] as any)), /must be a \[key, value\] pair, but got 1/],
] as const)("refuses misuse (%#)", ([misuse, message]) =>
  Effect.map(outcome(misuse as Effect.Effect<unknown>), (error) => assert.match(error.message, message)),
)
