// Three callers need a token at once, and one request is made.
import { SingleFlight } from "@millrace/core"
import { Console, Effect } from "effect"

let requests = 0
const request = Effect.sync(() => `token ${++requests}`).pipe(Effect.delay("10 millis"))

const program = Effect.gen(function* () {
  const flight = yield* SingleFlight.make<string>()
  const token = SingleFlight.run(flight, "token", request)

  yield* Console.log(yield* Effect.all([token, token, token], { concurrency: "unbounded" }))
  yield* Console.log(yield* token) // nothing is kept
})

await Effect.runPromise(Effect.scoped(program))

// Output:
// [ 'token 1', 'token 1', 'token 1' ]
// token 2
