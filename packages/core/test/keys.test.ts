import { assert, describe, it } from "@effect/vitest"
import { Batcher, KvCache, SingleFlight } from "@millrace/core"
import { Data, Effect, Equal, Option } from "effect"
import { fork, gated, held, outcomes, tick } from "./gatedWork.ts"

class Point {
  readonly x: number
  constructor(x: number) {
    this.x = x
  }
  norm() {
    return this.x
  }
}
class Secret {
  readonly kind = "secret"
  readonly #text: string
  constructor(text: string) {
    this.#text = text
  }
  reveal() {
    return this.#text
  }
}
class Id {
  readonly #id: number
  constructor(id: number) {
    this.#id = id
  }
  get id() {
    return this.#id
  }
}
class Query extends Data.Class<{ readonly of: unknown }> {}
class Everything extends Data.Class {}

const params = (n: number) => new URLSearchParams(`a=${n}`)
const [one, two] = [params(1), params(2)]
const cyclic = (inner: unknown) => {
  const key: Record<string, unknown> = { inner }
  return Object.assign(key, { self: key })
}

const pairs: Array<[name: string, keys: 1 | 2, first: unknown, second: unknown]> = [
  ["search parameters", 2, one, two],
  ["the same search parameters", 1, one, one],
  ["headers", 2, new Headers({ a: "1" }), new Headers({ a: "2" })],
  ["blobs", 2, new Blob(["a"]), new Blob(["b"])],
  ["promises", 2, Promise.resolve(1), Promise.resolve(2)],
  ["boxed numbers", 2, Object(1), Object(2)],
  ["private fields", 2, new Secret("a"), new Secret("b")],
  ["hidden state in a record", 2, { of: one }, { of: two }],
  [
    "hidden state in an array, a class and an option",
    2,
    [new Query({ of: Option.some(one) })],
    [new Query({ of: Option.some(two) })],
  ],
  ["hidden state that has changed places", 2, { a: one, b: two }, { b: one, a: two }],
  [
    "hidden state in a map",
    2,
    new Map([
      ["a", one],
      ["b", two],
    ]),
    new Map([
      ["b", one],
      ["a", two],
    ]),
  ],
  ["hidden state in a cycle", 2, cyclic(one), cyclic(two)],
  ["records with the same instance", 1, { n: 1, of: one }, { of: one, n: 1 }],
  ["equal URLs", 1, new URL("https://example.com/?a=1"), new URL("https://example.com/?a=1")],
  ["different URLs", 2, new URL("https://example.com/?a=1"), new URL("https://example.com/?a=2")],
  ["public fields", 1, new Point(1), new Point(1)],
  ["private fields with getters", 1, new Id(1), new Id(1)],
  ["data without fields", 1, new Everything(), new Everything()],
  ["dates", 1, new Date(1), new Date(1)],
  ["bytes", 1, Uint8Array.of(1), Uint8Array.of(1)],
  ["keys marked as by reference", 2, Equal.byReference({ a: 1 }), Equal.byReference({ a: 1 })],
]

it.effect.each(pairs)("%s are %d key(s) everywhere", ([, count, ...keys]) =>
  Effect.gen(function* () {
    const cache = yield* KvCache.make<unknown, number>()
    for (const key of keys) yield* KvCache.set(cache, key, 1)

    const work = gated<unknown>()
    const flight = yield* SingleFlight.make()
    for (const key of keys) yield* fork(SingleFlight.run(flight, key, work.run(key)))

    const run = (inputs: Array<unknown>) => Effect.succeed(new Map(inputs.map((input, index) => [input, index])))
    const answers = (yield* Batcher.loadMany(yield* Batcher.make({ run }), keys)).map(held)
    const grouped = yield* Batcher.make({ run: Effect.succeed<Array<number>>, groupBy: (n: number) => keys[n] })
    yield* Batcher.loadMany(grouped, [0, 1])

    assert.deepStrictEqual(
      [
        (yield* KvCache.stats(cache)).size,
        work.calls.length,
        new Set(answers).size,
        (yield* Batcher.stats(grouped)).batches,
      ],
      [count, count, count, count],
    )
  }),
)

describe("a key that is changed afterwards", () => {
  it.effect("stays under its old value in a cache, and is evicted", () =>
    Effect.gen(function* () {
      const cache = yield* KvCache.make<Date, number>({ maxSize: 2 })
      for (let n = 1; n <= 5; n++) {
        const key = new Date(n)
        yield* KvCache.set(cache, key, n)
        key.setTime(-n)
      }
      const found = yield* KvCache.hasMany(
        cache,
        [1, 2, 3, 4, 5, -5].map((n) => new Date(n)),
      )
      assert.deepStrictEqual(found, [false, false, false, true, true, false])
    }),
  )

  it.effect("is evicted, also if it is part of a cycle", () =>
    Effect.gen(function* () {
      const cache = yield* KvCache.make<object, number>({ maxSize: 1 })
      const key = cyclic(1)
      yield* KvCache.set(cache, key, 1)
      key.inner = 2
      yield* KvCache.set(cache, {}, 2)
      key.inner = 1
      assert.isFalse(yield* KvCache.has(cache, key))
    }),
  )

  it.effect("by the function that loads it, is answered and freed", () =>
    Effect.gen(function* () {
      const load = (day: Date) => Effect.succeed(day.setTime(day.getTime() + 1))
      const run = (days: Array<Date>) => Effect.map(load(days[0]!), (next) => new Map([[days[0]!, next]]))
      const cache = yield* KvCache.make({ load, ttl: 0 })
      const batcher = yield* Batcher.make({ run, shareInFlight: true })
      const both = Effect.suspend(() =>
        Effect.all([KvCache.fetch(cache, new Date(1)), Batcher.load(batcher, new Date(1))]),
      )
      assert.deepStrictEqual((yield* Effect.replicateEffect(both, 2)).flat(), [2, 2, 2, 2])
    }),
  )

  it.effect.each(["load", "loadMany", "batcher", "flight"])("hangs no later caller (%s)", (kind) =>
    Effect.gen(function* () {
      const work = gated<unknown>()
      const many = (keys: Array<Date>) => Effect.forEach(keys, work.run)
      const cache = yield* KvCache.make<Date, unknown, unknown>(kind === "load" ? { load: work.run, ttl: 0 } : {})
      const batched = yield* KvCache.make({ loadMany: many, ttl: 0 })
      const batcher = yield* Batcher.make({ run: many, shareInFlight: true })
      const flight = yield* SingleFlight.make()
      const ask = (key: Date): Effect.Effect<unknown, unknown> =>
        ({
          load: KvCache.fetch(cache, key),
          loadMany: KvCache.fetch(batched, key),
          batcher: Batcher.load(batcher, key),
          flight: SingleFlight.run(flight, key, work.run(key)),
        })[kind]!
      const key = new Date(1)
      const first = yield* fork(ask(key))
      key.setTime(2)
      yield* Effect.andThen(tick, work.answer(0, "first"))
      key.setTime(1)
      const second = yield* fork(ask(key))
      yield* Effect.andThen(tick, work.answer(1, "second"))
      assert.deepStrictEqual(yield* outcomes([first, second]), ["first", "second"])
    }),
  )
})
