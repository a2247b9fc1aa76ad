import { Batcher, KvCache, TaskPool } from "@millrace/core"
import { Config, Context, Effect, Layer } from "effect"
import { SqlClient } from "effect/sql"

interface Listing {
  readonly id: number
  readonly name: string
  readonly price: number
}

// #region stock
/** How many of a product are left. Inside a transaction, it sees what that transaction has taken. */
export class Stock extends Context.Service<Stock>()("shop/Stock", {
  make: Effect.gen(function* () {
    const sql = yield* SqlClient.SqlClient
    return yield* Batcher.make({
      name: "stock",
      maxSize: yield* Config.withDefault(Config.Int("BATCH_SIZE"), 100),
      carry: [sql.transactionService],
      run: (ids: Array<number>) =>
        sql<{ id: number; stock: number }>`SELECT id, stock FROM products WHERE ${sql.in("id", ids)}`.pipe(
          Effect.map((rows) => new Map(rows.map(({ id, stock }) => [id, stock]))),
          Effect.orDie,
        ),
    })
  }),
}) {
  static readonly layer = Layer.effect(this, this.make)
}
// #endregion

/** Names and prices, which seldom change. */
export class Listings extends Context.Service<Listings>()("shop/Listings", {
  make: Effect.gen(function* () {
    const sql = yield* SqlClient.SqlClient
    return yield* KvCache.make({
      name: "listings",
      maxSize: yield* Config.withDefault(Config.Int("CACHE_SIZE"), 1000),
      ttl: "1 minute",
      carry: [sql.transactionService],
      loadMany: (ids: Array<number>) =>
        sql<Listing>`SELECT id, name, price FROM products WHERE ${sql.in("id", ids)}`.pipe(
          Effect.map((rows) => new Map(rows.map((row) => [row.id, row]))),
          Effect.orDie,
        ),
    })
  }),
}) {
  static readonly layer = Layer.effect(this, this.make)
}

/** Printing is slow, so a few receipts print at once, a few more wait, and the rest are turned away. */
export class PrintPool extends Context.Service<PrintPool>()("shop/PrintPool", {
  make: Effect.gen(function* () {
    return yield* TaskPool.make({
      name: "print",
      size: yield* Config.withDefault(Config.Int("PRINT_SLOTS"), 2),
      queue: yield* Config.withDefault(Config.Int("PRINT_QUEUE"), 8),
      whenFull: "reject",
    })
  }),
}) {
  static readonly layer = Layer.effect(this, this.make)
}

/** Stands for slow work, such as a call to a headless browser. */
export class Printer extends Context.Service<Printer, (text: string) => Effect.Effect<string>>()("shop/Printer") {
  static readonly layer = Layer.succeed(this, (text) => Effect.delay(Effect.succeed(`<p>${text}</p>`), "200 millis"))
}
