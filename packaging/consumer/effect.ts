import { AmqpBroker } from "@millrace/amqp"
import { TaskPool } from "@millrace/core"
import { ThreadPool } from "@millrace/threads"
import * as Effect from "effect/Effect"

const program = Effect.gen(function* () {
  const pool = yield* TaskPool.make(2)
  console.log(yield* Effect.forEach([1, 2, 3], (n) => TaskPool.run(pool, Effect.succeed(n * n)), { concurrency: 3 }))

  const endless = TaskPool.run(pool, Effect.never, { timeout: "1 millis" })
  console.log(yield* Effect.catchTag(endless, "TimeoutError", ({ limit }) => Effect.succeed(limit)))

  const threads = yield* ThreadPool.make<typeof import("./work.ts")>({ module: new URL("work.js", import.meta.url) })
  console.log(yield* ThreadPool.run(threads, "double", [21]))

  console.log(typeof AmqpBroker.make)
})

await Effect.runPromise(Effect.scoped(program))
