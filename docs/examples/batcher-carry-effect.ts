// Loads share a batch only with those that carry the same service, and the batch runs with it.
import { Batcher } from "@millrace/core"
import { Console, Context, Effect } from "effect"

const Connection = Context.Reference("Connection", { defaultValue: () => ({ name: "any connection" }) })

const program = Effect.gen(function* () {
  const rows = yield* Batcher.make({
    carry: [Connection],
    run: Effect.fn(function* (ids: Array<number>) {
      yield* Console.log(`${ids.join(", ")} on ${(yield* Connection).name}`)
      return ids
    }),
  })

  const inTransaction = Effect.provideService(Connection, { name: "the transaction's connection" })
  const load = (id: number) => Batcher.load(rows, id)
  yield* Effect.all([load(1), inTransaction(load(2)), load(3), inTransaction(load(4))], { concurrency: "unbounded" })
})

await Effect.runPromise(Effect.scoped(program))

// Output:
// 1, 3 on any connection
// 2, 4 on the transaction's connection
