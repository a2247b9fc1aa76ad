import { Flow, Retry, TaskPool } from "@millrace/core"
import { Effect } from "effect"

const program = Effect.gen(function* () {
  const pool = yield* TaskPool.make(2)
  const square = (n: number) => Retry.run(Effect.succeed(n * n), { pool, attemptTimeout: "1 second" })
  return yield* Flow.map([1, 2, 3], square)
})

console.log(await Effect.runPromise(Effect.scoped(program)))
// Output:
// [ 1, 4, 9 ]
