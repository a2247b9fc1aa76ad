import { SqliteClient } from "@effect/sql-sqlite-node"
import { assert, describe, it } from "@effect/vitest"
import { Batcher, KvCache } from "@millrace/core"
import { type Context, Effect, Fiber, Latch, Option, type Scope } from "effect"
import { SqlClient } from "effect/sql"

type Select = (ids: Array<number>) => Effect.Effect<Map<number, string>>
type Load = (id: number) => Effect.Effect<string, unknown>
type Make = (select: Select, carry: Array<Context.Key<unknown, unknown>>) => Effect.Effect<Load, never, Scope.Scope>

const loaders: Record<string, Make> = {
  "a batcher": (run, carry) => Effect.map(Batcher.make({ run, carry }), (batcher) => (id) => Batcher.load(batcher, id)),
  "a batcher that shares loads in flight": (run, carry) =>
    Effect.map(Batcher.make({ run, carry, shareInFlight: true }), (batcher) => (id) => Batcher.load(batcher, id)),
  "a cache with loadMany": (loadMany, carry) =>
    Effect.map(KvCache.make({ loadMany, carry }), (cache) => (id) => KvCache.fetch(cache, id)),
  "a cache with load": (select, carry) =>
    Effect.map(
      KvCache.make({ load: (id: number) => Effect.map(select([id]), (rows) => rows.get(id)!), carry }),
      (cache) => (id) => KvCache.fetch(cache, id),
    ),
}

const sqlite = SqliteClient.layer({ filename: ":memory:" })

const setUp = Effect.gen(function* () {
  const sql = yield* SqlClient.SqlClient
  yield* sql`CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT)`
  yield* sql`INSERT INTO users VALUES (1, 'old'), (2, 'old')`
  const queries: Array<Array<number>> = []
  const select: Select = (ids) =>
    Effect.suspend(() => {
      queries.push([...ids])
      return sql<{ id: number; name: string }>`SELECT * FROM users WHERE ${sql.in("id", ids)}`
    }).pipe(
      Effect.map((rows) => new Map(rows.map(({ id, name }) => [id, name]))),
      Effect.orDie,
    )
  return { sql, select, queries, rename: (name: string) => sql`UPDATE users SET name = ${name}` }
})

describe.each(Object.entries(loaders))("%s that carries the transaction, on SQLite's one connection", (kind, make) => {
  it.live("sees the transaction's rows, and nothing of them after a rollback", () =>
    Effect.gen(function* () {
      const { queries, rename, select, sql } = yield* setUp
      const load = yield* make(select, [sql.transactionService])
      const both = Effect.all([load(1), load(2)], { concurrency: 2 })
      const seen = yield* rename("new").pipe(Effect.andThen(both), Effect.flip, sql.withTransaction, Effect.flip)
      assert.deepStrictEqual(seen, ["new", "new"])
      assert.deepStrictEqual(queries, kind === "a cache with load" ? [[1], [2]] : [[1, 2]])
      assert.deepStrictEqual(yield* both, ["old", "old"])
    }).pipe(Effect.provide(sqlite)),
  )

  it.live("does not wait for a load of the same key that waits for the connection", () =>
    Effect.gen(function* () {
      const { queries, rename, select, sql } = yield* setUp
      const load = yield* make(select, [sql.transactionService])
      const renamed = yield* Latch.make()
      const outside = yield* Effect.forkChild(Effect.andThen(renamed.await, load(1)))
      const inside = Effect.gen(function* () {
        yield* rename("new")
        yield* renamed.open
        while (queries.length === 0) yield* Effect.yieldNow
        return yield* load(1)
      })
      assert.strictEqual(yield* inside.pipe(Effect.flip, sql.withTransaction, Effect.flip), "new")
      assert.strictEqual(yield* Fiber.join(outside), "old")
    }).pipe(Effect.provide(sqlite)),
  )

  it.live("gives each of several transactions its own rows", () =>
    Effect.gen(function* () {
      const { rename, select, sql } = yield* setUp
      const load = yield* make(select, [sql.transactionService])
      const names = ["a", "b", "c"]
      const renameAndRead = (name: string) => sql.withTransaction(Effect.andThen(rename(name), load(1)))
      assert.deepStrictEqual(yield* Effect.forEach(names, renameAndRead, { concurrency: 3 }), names)
    }).pipe(Effect.provide(sqlite)),
  )

  it.live("needs `carry`: without it, the load waits for its caller's connection", () =>
    Effect.gen(function* () {
      const { select, sql } = yield* setUp
      const load = yield* make(select, [])
      assert.isTrue(Option.isNone(yield* sql.withTransaction(Effect.timeoutOption(load(1), 20))))
    }).pipe(Effect.provide(sqlite)),
  )
})
