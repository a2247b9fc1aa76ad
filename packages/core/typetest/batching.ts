import {
  Batcher,
  type Cancelled,
  type Closed,
  type Future,
  KvCache,
  type MissingResult,
  type PoolFull,
  SingleFlight,
  TaskPool,
  type TimeoutError,
} from "@millrace/core"
import { Effect, Exit, type Option, type Scope } from "effect"
import { expectTypeOf } from "vitest"

type Ends = Closed | Cancelled

declare const names: (ids: Array<number>) => Effect.Effect<Map<number, string>, "down", "Db">
declare const name: (id: number) => Effect.Effect<string, "down", "Db">

export const batcher: Effect.Effect<void, never, "Db" | Scope.Scope> = Effect.gen(function* () {
  const plain = yield* Batcher.make({ run: names })
  expectTypeOf(plain).toEqualTypeOf<Batcher.Batcher<number, string, "down" | MissingResult>>()
  expectTypeOf(yield* Batcher.named("names", { run: names })).toEqualTypeOf(plain)
  // @ts-expect-error -- not an input of this batcher
  void Batcher.load(plain, "1")

  const total = yield* Batcher.make({ run: names, whenMissing: (id) => id > 0 })
  expectTypeOf(Batcher.load(total, 1)).toEqualTypeOf<Effect.Effect<string | boolean, "down" | Ends>>()
  expectTypeOf(total.pipe(Batcher.load(1, { timeout: 5 }))).toEqualTypeOf<
    Effect.Effect<string | boolean, "down" | Ends | TimeoutError>
  >()
  expectTypeOf(Batcher.loadMany(total, [1])).toEqualTypeOf<
    Effect.Effect<Array<Exit.Exit<string | boolean, "down" | Cancelled>>, Closed>
  >()
  expectTypeOf(Batcher.submit(total, 1)).toEqualTypeOf<Effect.Effect<Future.Future<string | boolean, "down">, Closed>>()

  const maybe = yield* Batcher.make({ run: names, whenMissing: Math.random() > 0.5 ? () => "none" : undefined })
  expectTypeOf(maybe).toEqualTypeOf(plain)

  const each = yield* Batcher.make({ run: (ids: Array<number>) => Effect.forEach(ids, (id) => Effect.exit(name(id))) })
  expectTypeOf(each).toEqualTypeOf(plain)
  const mixed = yield* Batcher.make({
    run: (ids: Array<number>) => Effect.succeed(ids.map((id) => (id > 0 ? `${id}` : Exit.fail("down" as const)))),
  })
  expectTypeOf(mixed).toEqualTypeOf(plain)

  const pool = yield* TaskPool.make({ size: 1, queue: 1, whenFull: "reject", worker: { create: Effect.succeed(1n) } })
  const pooled = yield* Batcher.make({
    pool,
    groupBy: (id: number) => id > 0,
    run: (ids, context) => {
      expectTypeOf(context).toEqualTypeOf<Batcher.BatchContext<boolean, bigint>>()
      return Effect.succeed(ids)
    },
  })
  expectTypeOf(pooled).toEqualTypeOf<Batcher.Batcher<number, number, PoolFull | Closed | MissingResult>>()
})

export const singleFlight: Effect.Effect<void, never, Scope.Scope> = Effect.gen(function* () {
  const flight = yield* SingleFlight.make<number>()
  expectTypeOf(SingleFlight.run(flight, 1, name(1), { fresh: true })).toEqualTypeOf<
    Effect.Effect<string, "down" | Ends, "Db">
  >()
  expectTypeOf(flight.pipe(SingleFlight.run(1, name(1), { timeout: 5 }))).toEqualTypeOf<
    Effect.Effect<string, "down" | Ends | TimeoutError, "Db">
  >()
  // @ts-expect-error -- not a key of this single flight
  void SingleFlight.forget(flight, "1")
})

export const cache: Effect.Effect<void, never, "Db" | Scope.Scope> = Effect.gen(function* () {
  const plain = yield* KvCache.make<string, number | undefined>({ maxSize: 1 })
  expectTypeOf(plain.pipe(KvCache.get("a"))).toEqualTypeOf<Effect.Effect<Option.Option<number | undefined>>>()
  expectTypeOf(plain.pipe(KvCache.set("a", 1))).toEqualTypeOf<Effect.Effect<void>>()
  expectTypeOf(plain.pipe(KvCache.setMany([["a", 1]]))).toEqualTypeOf<Effect.Effect<void>>()
  expectTypeOf(plain.pipe(KvCache.deleteWhere((value) => value === 1))).toEqualTypeOf<Effect.Effect<number>>()
  expectTypeOf(plain.pipe(KvCache.transaction(({ has }) => has("a")))).toEqualTypeOf<Effect.Effect<boolean>>()
  // @ts-expect-error -- not a value of this cache
  void KvCache.set(plain, "a", "b")
  // @ts-expect-error -- not a value of this cache
  void plain.pipe(KvCache.set("a", "b"))
  // @ts-expect-error -- not a key of this cache
  void plain.pipe(KvCache.get(1))

  const one = yield* KvCache.make({ load: name })
  expectTypeOf(KvCache.fetch(one, 1, { refresh: true })).toEqualTypeOf<Effect.Effect<string, "down" | Ends>>()
  const many = yield* KvCache.make({ loadMany: names })
  expectTypeOf(many.pipe(KvCache.fetch(1, { timeout: 5 }))).toEqualTypeOf<
    Effect.Effect<string, "down" | MissingResult | Ends | TimeoutError>
  >()
})
