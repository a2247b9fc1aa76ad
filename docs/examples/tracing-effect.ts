import { TaskPool } from "@millrace/core"
import { Console, Effect, Option } from "effect"

const query = Effect.gen(function* () {
  const span = yield* Effect.currentSpan
  const parent = Option.getOrUndefined(span.parent)
  if (parent?._tag === "Span") yield* Console.log(`${span.name} in ${parent.name}`)
}).pipe(Effect.withSpan("query"))

const program = Effect.gen(function* () {
  const pool = yield* TaskPool.make(1)
  const request = (name: string) => TaskPool.run(pool, query).pipe(Effect.withSpan(name))
  yield* Effect.forEach(["GET /a", "GET /b"], request, { concurrency: "unbounded" })
})

await Effect.runPromise(Effect.scoped(program))

// Output:
// query in GET /a
// query in GET /b
