import { assert, describe, it } from "@effect/vitest"
import { Effect, Logger, Metric } from "effect"
import { TestClock } from "effect/testing"
import { type PoolEvent, TaskPool } from "../src/index.ts"
import { turns, withUnhandled } from "./probe.ts"

describe("monitoring", () => {
  it.effect("has an event for each step of a task, with its times", () =>
    Effect.gen(function* () {
      const events: Array<PoolEvent> = []
      const pool = yield* TaskPool.make({ size: 1, onEvent: (event) => events.push(event) })
      yield* TaskPool.submit(pool, Effect.sleep(30))
      yield* TaskPool.submit(pool, Effect.sleep(20), { key: "k", priority: 2 })
      yield* TestClock.adjust(50)
      const about = { pool: undefined, id: 2, key: "k", priority: 2 }
      assert.deepStrictEqual(
        events.filter((event) => "id" in event && event.id === 2),
        [
          { type: "queued", ...about },
          { type: "started", ...about, waitTime: 30 },
          { type: "settled", ...about, outcome: "succeeded", waitTime: 30, runTime: 20, error: undefined },
        ],
      )
    }),
  )

  it.effect("is not harmed by a listener that throws", () =>
    withUnhandled((seen) =>
      Effect.gen(function* () {
        const onEvent = (event: PoolEvent) => {
          throw event.type
        }
        const pool = yield* TaskPool.make({ size: 1, onEvent })
        assert.strictEqual(yield* TaskPool.run(pool, Effect.succeed(1)), 1)
        assert.deepStrictEqual(seen, ["started", "settled"])
      }),
    ),
  )

  it.effect("measures recent rates, which fall back to zero", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(1)
      for (let i = 0; i < 200; i++) {
        yield* TaskPool.submit(pool, Effect.sleep(100))
        yield* TestClock.adjust(50)
      }
      const { arrivalRate, completionRate } = yield* TaskPool.stats(pool)
      assert.closeTo(arrivalRate, 20, 0.5)
      assert.closeTo(completionRate, 10, 0.5)
      yield* TestClock.adjust("1 minute")
      assert.deepInclude(yield* TaskPool.stats(pool), { arrivalRate: 0, completionRate: 0, succeeded: 200 })
    }),
  )

  it.effect("counts the few tasks that come long after a burst as recent, and none of the burst", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(1)
      for (let i = 0; i < 200; i++) yield* TaskPool.run(pool, Effect.void)
      yield* TestClock.adjust("1 minute")
      for (let i = 0; i < 9; i++) yield* TaskPool.run(pool, Effect.void)
      assert.deepInclude(yield* TaskPool.stats(pool), { arrivalRate: 2, completionRate: 2 })
    }),
  )

  it.effect("feeds metrics that are labelled with the name", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, name: "jobs" })
      yield* Effect.exit(TaskPool.run(pool, Effect.fail("no")))
      for (const task of [Effect.sleep(40), Effect.never, Effect.never]) yield* TaskPool.submit(pool, task)
      yield* TestClock.adjust(40)
      const metrics = (yield* Metric.snapshot).filter(({ attributes }) => attributes?.pool === "jobs")
      const state = (id: string, outcome?: string) =>
        metrics.find((metric) => metric.id === `millrace_pool_${id}` && metric.attributes?.outcome === outcome)?.state
      assert.deepInclude(state("tasks", "failed"), { count: 1 })
      assert.deepInclude(state("tasks", "succeeded"), { count: 1 })
      assert.deepInclude(state("queued"), { value: 1 })
      assert.deepInclude(state("run_ms"), { count: 2, sum: 40 })
      assert.deepInclude(state("wait_ms"), { count: 3, max: 40 })
    }),
  )

  it.effect.each([true, false])("logs failures and rejections only if asked: %s", (log) => {
    const lines: Array<unknown> = []
    return Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, log })
      yield* Effect.exit(TaskPool.run(pool, Effect.fail("no")))
      yield* TaskPool.run(pool, Effect.void)
      yield* TaskPool.close(pool)
      yield* Effect.exit(TaskPool.run(pool, Effect.void))
      yield* turns()
      assert.deepStrictEqual(lines, log ? ["Task 1 of the pool failed", "Task 3 of the pool was rejected"] : [])
    }).pipe(Effect.provide(Logger.layer([Logger.make(({ message }) => lines.push((message as Array<string>)[0]))])))
  })
})
