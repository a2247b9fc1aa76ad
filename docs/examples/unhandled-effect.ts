import { Future } from "@millrace/core"
import { Cause, Console, Effect, Latch } from "effect"

const reported = Latch.makeUnsafe()
const handler = (cause: Cause.Cause<unknown>) =>
  Console.log(`nobody saw ${String(Cause.squash(cause))}`).pipe(Effect.tap(reported.open))

const program = Effect.gen(function* () {
  yield* Future.start(Effect.fail(new Error("disk full")))
  yield* reported.await
})

await Effect.runPromise(program.pipe(Effect.scoped, Effect.provideService(Future.UnhandledHandler, handler)))

// Output:
// nobody saw Error: disk full
