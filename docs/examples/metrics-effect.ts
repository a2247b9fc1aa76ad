import { TaskPool } from "@millrace/core"
import { Console, Effect } from "effect"
import { PrometheusMetrics } from "effect/observability"

const program = Effect.gen(function* () {
  const pool = yield* TaskPool.make({ size: 4, name: "mail" })
  yield* TaskPool.run(pool, Effect.void)

  const lines = (yield* PrometheusMetrics.format()).split("\n")
  yield* Console.log(lines.filter((line) => /^millrace_pool_(size|tasks)/.test(line)).join("\n"))
})

await Effect.runPromise(Effect.scoped(program))

// Output:
// millrace_pool_size{pool="mail"} 4
// millrace_pool_tasks{pool="mail",outcome="succeeded"} 1
