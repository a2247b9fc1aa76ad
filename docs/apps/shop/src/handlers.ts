import { Batcher, KvCache, type MissingResult, TaskPool } from "@millrace/core"
import { Effect } from "effect"
import { HttpApiBuilder } from "effect/http-api"
import { SqlClient } from "effect/sql"
import { api, type Line, NotFound, OutOfStock } from "./api.ts"
import { Listings, Printer, PrintPool, Stock } from "./services.ts"

const notFound = ({ key }: MissingResult) => Effect.fail(new NotFound({ id: Number(key) }))

export const handlers = HttpApiBuilder.group(api, "shop", (group) =>
  Effect.gen(function* () {
    const sql = yield* SqlClient.SqlClient
    const [stock, listings, pool, print] = yield* Effect.all([Stock, Listings, PrintPool, Printer])

    const product = (id: number) =>
      Effect.all([KvCache.fetch(listings, id), Batcher.load(stock, id)], { concurrency: "unbounded" }).pipe(
        Effect.map(([{ name, price }, left]) => ({ name, price, stock: left })),
        Effect.catchTag("MissingResult", notFound),
      )

    const priceOf = Effect.fnUntraced(function* ({ id, quantity }: typeof Line.Type) {
      const { price, stock: left } = yield* product(id)
      if (left < 0) return yield* new OutOfStock({ id })
      return price * quantity
    })

    const order = Effect.fnUntraced(function* (lines: ReadonlyArray<typeof Line.Type>) {
      for (const { id, quantity } of lines) yield* sql`UPDATE products SET stock = stock - ${quantity} WHERE id = ${id}`
      // However many lines there are, these loads make two queries, both inside the transaction.
      const prices = yield* Effect.forEach(lines, priceOf, { concurrency: "unbounded" })
      const total = prices.reduce((sum, price) => sum + price)
      const [row] = yield* sql<{ id: number }>`INSERT INTO orders (total) VALUES (${total}) RETURNING id`
      return { id: row!.id, total }
    }, sql.withTransaction)

    return group.handleAll({
      product: ({ params }) => product(params.id),

      putProduct: ({ params: { id }, payload }) =>
        sql`INSERT OR REPLACE INTO products ${sql.insert({ id, ...payload })}`.pipe(
          Effect.orDie,
          Effect.ensuring(KvCache.delete(listings, id)),
          Effect.asVoid,
        ),

      order: ({ payload }) => order(payload.lines).pipe(Effect.catchTag("SqlError", (error) => Effect.die(error))),

      receipt: Effect.fnUntraced(function* ({ params: { id } }) {
        const [row] = yield* Effect.orDie(sql<{ total: number }>`SELECT total FROM orders WHERE id = ${id}`)
        if (row === undefined) return yield* new NotFound({ id })
        return yield* TaskPool.run(pool, print(`Order ${id}: ${row.total}`), { timeout: "10 seconds" })
      }),
    })
  }),
)
