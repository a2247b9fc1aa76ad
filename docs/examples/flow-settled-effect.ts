import { Flow } from "@millrace/core"
import { Console, Effect } from "effect"

const program = Flow.allSettled(
  { price: Effect.succeed(42), reviews: Effect.delay(Effect.succeed(["good"]), "1 minute") },
  { timeout: "50 millis" },
).pipe(Effect.catchTag("TimeoutError", ({ settled }) => Console.log(JSON.stringify(settled))))

await Effect.runPromise(program)
// Output:
// {"price":{"_id":"Exit","_tag":"Success","value":42}}
