import { Future } from "@millrace/core"
import { Effect } from "effect"

const program = Effect.gen(function* () {
  const report = yield* Future.start(Effect.delay(Effect.succeed("the report"), "1 minute"))

  // Giving up on the wait leaves the work running.
  const error = yield* Effect.flip(Future.wait(report, { timeout: "10 millis" }))
  console.log(error._tag, yield* Future.status(report))

  yield* Future.cancel(report)
  console.log(yield* Future.getOr(report, "no report"), yield* Future.status(report))
})

await Effect.runPromise(Effect.scoped(program))
// Output:
// TimeoutError running
// no report cancelled
