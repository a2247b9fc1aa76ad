import { assert, describe, it } from "@effect/vitest"
import { Effect, Fiber } from "effect"
import { TestClock } from "effect/testing"
import { TaskPool } from "../src/index.ts"
import { begin, errorOf, probe, turns, withUnhandled } from "./probe.ts"

const workshop = (release: Effect.Effect<unknown> = Effect.void) => {
  const alive = new Set<number>()
  let made = 0
  const create = Effect.acquireRelease(
    Effect.sync(() => (alive.add(++made), made)),
    (id) =>
      Effect.andThen(
        release,
        Effect.sync(() => alive.delete(id)),
      ),
  )
  return { alive, create }
}

describe("workers", () => {
  it.effect("are made on demand, reused, never shared, and released on closing", () =>
    Effect.gen(function* () {
      const { alive, create } = workshop()
      const pool = yield* TaskPool.make({ size: 2, worker: { create } })
      assert.strictEqual(alive.size, 0)
      const use = TaskPool.run(pool, (id) => Effect.as(turns(), id))
      assert.deepStrictEqual(yield* Effect.all([use, use]), [1, 1])
      assert.deepStrictEqual(yield* Effect.all([use, use, use, use], { concurrency: 4 }), [1, 2, 1, 2])
      yield* TaskPool.close(pool)
      assert.strictEqual(alive.size, 0)
    }),
  )

  it.effect("are made up front, and released when idle down to min, and on shrinking", () =>
    Effect.gen(function* () {
      const { alive, create } = workshop()
      const pool = yield* TaskPool.make({ size: 4, worker: { create, min: 2, idleTimeout: 100 } })
      assert.deepInclude(yield* TaskPool.stats(pool), { workers: 2, idleWorkers: 2 })
      for (const ms of [10, 20, 30, 40]) yield* TaskPool.submit(pool, Effect.sleep(ms))
      yield* TestClock.adjust(110)
      assert.strictEqual(alive.size, 3)
      yield* TestClock.adjust(1000)
      assert.strictEqual(alive.size, 2)
      yield* TaskPool.resize(pool, 1)
      assert.strictEqual(alive.size, 1)
    }),
  )

  it.effect("fail the task that needed one, and are not remade in a loop", () =>
    withUnhandled((seen) =>
      Effect.gen(function* () {
        let calls = 0
        const create = Effect.suspend(() => (++calls <= 3 ? Effect.fail(`down ${calls}`) : Effect.succeed("up")))
        const pool = yield* TaskPool.make({ size: 1, worker: { create, min: 1 } })
        yield* TestClock.adjust("1 hour")
        assert.deepStrictEqual([calls, seen], [1, ["down 1"]])
        const use = Effect.catch(TaskPool.run(pool, Effect.succeed), Effect.succeed)
        assert.deepStrictEqual(yield* Effect.all([use, use, use], { concurrency: 3 }), ["down 2", "down 3", "up"])
      }),
    ),
  )

  it.effect("count against the size until their release has ended", () =>
    Effect.gen(function* () {
      const { alive, create } = workshop(Effect.sleep(50))
      const pool = yield* TaskPool.make({ size: 1, worker: { create, validate: (id) => id !== 1 } })
      yield* TaskPool.run(pool, Effect.void)
      const caller = yield* begin(TaskPool.run(pool, () => Effect.succeed([...alive])))
      yield* TestClock.adjust(50)
      assert.deepStrictEqual(yield* Fiber.join(caller), [2])
      const closing = yield* begin(TaskPool.close(pool))
      assert.isUndefined(closing.pollUnsafe())
      yield* TestClock.adjust(50)
      yield* Fiber.join(closing)
    }),
  )

  it.effect("that hang in the making hold up neither the next task nor closing", () =>
    Effect.gen(function* () {
      const p = probe()
      let calls = 0
      const create = Effect.suspend(() => (calls++ === 0 ? p.task("hung") : Effect.succeed("fine")))
      const pool = yield* TaskPool.make({ size: 2, worker: { create } })
      const caller = yield* begin(TaskPool.run(pool, Effect.void, { queueTimeout: 10 }))
      yield* TestClock.adjust(10)
      assert.deepInclude(yield* errorOf(caller), { limit: "queueTimeout" })
      assert.strictEqual(yield* TaskPool.run(pool, Effect.succeed), "fine")
      yield* TaskPool.close(pool)
      assert.deepStrictEqual(p.interrupted, ["hung"])
    }),
  )

  it.effect("of an abandoned task are released, and never reused", () =>
    Effect.gen(function* () {
      const { alive, create } = workshop()
      const p = probe()
      const pool = yield* TaskPool.make({ size: 1, killTimeout: 10, worker: { create } })
      yield* begin(Effect.exit(TaskPool.run(pool, Effect.uninterruptible(p.task("stuck")), { timeout: 10 })))
      const next = yield* TaskPool.submit(pool, Effect.succeed)
      yield* TestClock.adjust(20)
      assert.deepStrictEqual([yield* next, [...alive]], [2, [2]])
      yield* p.open("stuck")
    }),
  )

  it.effect("are made for the one run of a task in the caller", () =>
    Effect.gen(function* () {
      const { alive, create } = workshop()
      const pool = yield* TaskPool.make({ size: 1, queue: 0, whenFull: "callerRuns", worker: { create } })
      yield* TaskPool.submit(pool, Effect.never)
      assert.deepStrictEqual([yield* TaskPool.run(pool, Effect.succeed), [...alive]], [2, [1]])
    }),
  )
})
