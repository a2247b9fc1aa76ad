// What holds when a time limit passes.
import { describe } from "@effect/vitest"
import { Effect, Stream } from "effect"
import { Flow, Loop, Retry, TaskPool } from "../../src/index.ts"
import { limited } from "./operators.ts"
import { after, type Any, law, type Pair, pair } from "./world.ts"

const self = (task: Any) => task

describe("time limits", () => {
  type Limit = (task: Any, ms: number) => Any
  const timeout: Limit = (task, ms) => Effect.timeout(task, ms)
  const limits: Array<Pair<Limit>> = [
    pair<Limit>("Flow.timeout", (task, ms) => Flow.timeout(task, ms), timeout),
    pair<Limit>("Flow.all's timeout", (task, ms) => Flow.all([task], { timeout: ms }), timeout),
    pair<Limit>("Flow.map's taskTimeout", (task, ms) => Flow.map([task], self, { taskTimeout: ms }), timeout),
    pair<Limit>("Flow.series's taskTimeout", (task, ms) => Flow.series([task], { taskTimeout: ms }), timeout),
    pair<Limit>("Flow.waterfall's timeout", (task, ms) => Flow.waterfall(0, [() => task], { timeout: ms }), timeout),
    pair<Limit>(
      "Flow.mapStream's timeout",
      (task, ms) => Stream.runDrain(Flow.mapStream([task], self, { timeout: ms })),
      timeout,
    ),
    pair<Limit>("Retry.run's timeout", (task, ms) => Retry.run(task, { timeout: ms }), timeout),
    pair<Limit>(
      "Retry.run's attemptTimeout",
      (task, ms) => Retry.run(task, { attemptTimeout: ms, attempts: 1 }),
      timeout,
    ),
    pair<Limit>("Loop.repeat's timeout", (task, ms) => Loop.repeat(task, { timeout: ms }), timeout),
    limited<Limit>(
      "TaskPool.run's timeout",
      (pool) => (task, ms) => TaskPool.run(pool, task, { timeout: ms }),
      () => timeout,
    ),
    limited<Limit>(
      "TaskPool.run's runTimeout",
      (pool) => (task, ms) => TaskPool.run(pool, task, { runTimeout: ms }),
      () => timeout,
    ),
  ]

  law(
    "a late task is interrupted, and waited for",
    limits,
    (limit, { log, result }) =>
      result(
        limit(
          Effect.onInterrupt(Effect.never, (ids) => Effect.delay(log(`interruptors: ${ids.size}`), 50)),
          10,
        ),
      ),
    ["interruptors: 1", "fail timeout"],
  )
  law(
    "a limit holds under a mask",
    limits,
    (limit, { result, watch }) => result(Effect.uninterruptible(limit(watch("task", after(50, 1)), 10))),
    ["task: interrupt", "fail timeout"],
  )
  law(
    "a limit holds in a finalizer",
    limits,
    (limit, { interruptAt, result }) => interruptAt(5, Effect.ensuring(Effect.never, result(limit(Effect.never, 10)))),
    ["fail timeout", "caller: interrupt"],
  )
  law(
    "a masked task ends, and is still late",
    limits,
    (limit, { result, watch }) => result(limit(Effect.uninterruptible(watch("task", after(50, 1))), 10)),
    ["task: ok 1", "fail timeout"],
  )
  law(
    "an interruption while a late task stops is an interruption",
    limits,
    (limit, { interruptAt, log }) =>
      interruptAt(20, limit(Effect.ensuring(Effect.never, Effect.delay(log("cleaned"), 50)), 10)),
    ["cleaned", "caller: interrupt"],
  )
})
