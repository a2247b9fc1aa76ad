import { Flow } from "@millrace/core"
import { Console, Effect, Stream } from "effect"

const program = Effect.gen(function* () {
  const replicas = [
    Effect.delay(Effect.succeed("slow"), "1 minute"),
    Effect.fail("down"),
    Effect.succeed("near"),
    Effect.delay(Effect.succeed("far"), "5 millis"),
  ]
  console.log(yield* Flow.any(replicas))
  console.log(yield* Flow.quorum(replicas, 2, { timeout: "10 seconds" }))

  yield* Stream.iterate(1, (n) => n + 1).pipe(
    Flow.mapStream((n: number) => Effect.succeed(n * n), { concurrency: 4 }),
    Stream.take(3),
    Stream.runForEach(Console.log),
  )
})

await Effect.runPromise(program)
// Output:
// near
// [ 'near', 'far' ]
// 1
// 4
// 9
