// A cache that loads what it lacks in one batch, and moves stock between two keys in one step.
import { KvCache } from "@millrace/core"
import { Console, Effect, Option } from "effect"

const orZero = Option.getOrElse(() => 0)

const program = Effect.gen(function* () {
  const stock = yield* KvCache.make({
    maxSize: 1000,
    ttl: "1 minute",
    loadMany: Effect.fn(function* (items: Array<string>) {
      yield* Console.log(`loading ${items.join(", ")}`)
      return new Map(items.map((item) => [item, item.length]))
    }),
  })

  yield* KvCache.set(stock, "tea", 20)
  yield* Console.log(yield* KvCache.fetchMany(stock, ["tea", "bread", "milk"]))
  yield* Console.log(orZero(yield* KvCache.get(stock, "bread")))

  yield* KvCache.transaction(stock, ({ get, set }) => {
    set("tea", orZero(get("tea")) - 3)
    set("milk", orZero(get("milk")) + 3)
  })
  yield* Console.log(yield* KvCache.getMany(stock, ["tea", "milk"]))
})

await Effect.runPromise(Effect.scoped(program))

// Output:
// loading bread, milk
// Map(3) { 'tea' => 20, 'bread' => 5, 'milk' => 4 }
// 5
// Map(2) { 'tea' => 17, 'milk' => 7 }
