import { TaskPool } from "@millrace/core"
import { Console, Effect } from "effect"

const program = Effect.gen(function* () {
  const pool = yield* TaskPool.make({
    size: 1,
    onEvent(event) {
      if (event.type === "settled") console.log(`task ${event.id} ${event.outcome}`)
    },
  })

  yield* TaskPool.run(pool, Effect.succeed("sent"))
  yield* Effect.exit(TaskPool.run(pool, Effect.fail("no route")))

  const { failed, submitted } = yield* TaskPool.stats(pool)
  yield* Console.log(`${failed} of ${submitted} failed`)
})

await Effect.runPromise(Effect.scoped(program))

// Output:
// task 1 succeeded
// task 2 failed
// 1 of 2 failed
