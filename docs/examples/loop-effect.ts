import { Future, Loop } from "@millrace/core"
import { Console, Effect, Ref, Stream } from "effect"

const program = Effect.gen(function* () {
  const beats = yield* Ref.make(0)
  const heartbeat = yield* Ref.update(beats, (count) => count + 1).pipe(
    Loop.repeat({ every: "5 millis" }),
    Future.start(),
  )
  yield* Loop.until(Ref.get(beats), (count) => count >= 3, { every: "5 millis", timeout: "10 seconds" })
  yield* Future.cancel(heartbeat)
  console.log(yield* Future.status(heartbeat))

  yield* Loop.consume(Stream.make("a", "b", "end", "never"), (item, { stop }) =>
    item === "end" ? stop : Console.log(item),
  )
})

await Effect.runPromise(Effect.scoped(program))
// Output:
// cancelled
// a
// b
