import { Retry } from "@millrace/core"
import { Console, Effect } from "effect"

const ask = (attempt: number) => (attempt < 3 ? Effect.fail("busy") : Effect.succeed(`answered at attempt ${attempt}`))

const program = Effect.gen(function* () {
  const budget = yield* Retry.makeBudget({ ratio: 0.1 })
  return yield* Retry.run(ask, {
    attempts: 5,
    delay: Retry.linear("10 millis"),
    retryIf: (error) => error === "busy",
    onRetry: ({ attempt, delay }) => Console.log(`attempt ${attempt} failed; pausing ${delay} ms`),
    budget,
  })
})

console.log(await Effect.runPromise(program))
// Output:
// attempt 1 failed; pausing 10 ms
// attempt 2 failed; pausing 20 ms
// answered at attempt 3
