// Loads that are made together reach the batch function together, and each has its own outcome.
import { Batcher } from "@millrace/core"
import { Console, Effect } from "effect"

const program = Effect.gen(function* () {
  const prices = yield* Batcher.make({
    run: Effect.fn(function* (items: Array<string>) {
      yield* Console.log(`batch: ${items.join(", ")}`)
      return new Map(items.filter((item) => item !== "unicorn").map((item) => [item, item.length]))
    }),
  })

  const load = (item: string) => Batcher.load(prices, item)
  yield* Console.log(yield* Effect.forEach(["tea", "bread", "tea"], load, { concurrency: "unbounded" }))

  for (const exit of yield* Batcher.loadMany(prices, ["milk", "unicorn"])) {
    yield* Effect.matchEffect(exit, { onSuccess: Console.log, onFailure: (error) => Console.log(error._tag) })
  }
})

await Effect.runPromise(Effect.scoped(program))

// Output:
// batch: tea, bread
// [ 3, 5, 3 ]
// batch: milk, unicorn
// 4
// MissingResult
