import { SqliteClient } from "@effect/sql-sqlite-node"
import { Config, Effect, Layer } from "effect"
import { SqlClient } from "effect/sql"

const createTables = Effect.gen(function* () {
  const sql = yield* SqlClient.SqlClient
  yield* sql`CREATE TABLE IF NOT EXISTS products (id INTEGER PRIMARY KEY, name TEXT, price INTEGER, stock INTEGER)`
  yield* sql`CREATE TABLE IF NOT EXISTS orders (id INTEGER PRIMARY KEY, total INTEGER)`
})

/** SQLite, on one connection: while a transaction has it, every other query waits. */
export const database = Layer.provideMerge(
  Layer.effectDiscard(createTables),
  SqliteClient.layerConfig({ filename: Config.withDefault(Config.String("DATABASE"), ":memory:") }),
)
