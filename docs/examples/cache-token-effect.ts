// A token lives as long as it says. When the issuer is down, the old one is given for another minute.
import { KvCache } from "@millrace/core"
import { Console, Effect } from "effect"

const issued = [{ text: "first token", expiresIn: 10 }]

const program = Effect.gen(function* () {
  const tokens = yield* KvCache.make({
    load: (_audience: string) => Effect.fromNullishOr(issued.shift()),
    ttl: (token) => token.expiresIn,
    staleIfError: "1 minute",
    loadTimeout: "5 seconds",
  })

  yield* Console.log((yield* KvCache.fetch(tokens, "billing")).text)
  yield* Effect.sleep("20 millis")
  yield* Console.log(yield* KvCache.has(tokens, "billing"), (yield* KvCache.fetch(tokens, "billing")).text)
})

await Effect.runPromise(Effect.scoped(program))

// Output:
// first token
// false first token
