import { assert, describe, it } from "@effect/vitest"
import { Clock, Effect, Fiber, Schedule } from "effect"
import { TestClock } from "effect/testing"
import { Cancelled, Closed, RetriesExhausted, Retry, TaskPool } from "../src/index.ts"
import { begin, defectOf, errorOf, probe, withUnhandled } from "./probe.ts"

/** Retries a task that fails `failures` times, and gives its outcome and the times of its calls. */
const tried = Effect.fnUntraced(function* (failures: number, options: Retry.Options<any>) {
  const start = yield* Clock.currentTimeMillis
  const times: Array<number> = []
  const task = Effect.flatMap(Clock.currentTimeMillis, (now) =>
    times.push(now - start) > failures ? Effect.succeed("up") : Effect.fail(`down ${times.length}`),
  )
  const caller = yield* begin(Effect.catch(Retry.run(task, options), Effect.succeed))
  yield* TestClock.adjust("1 day")
  return { result: yield* Fiber.join(caller), times }
})

describe("Retry", () => {
  it.effect("counts attempts in total, and keeps the last error", () =>
    Effect.gen(function* () {
      assert.deepStrictEqual(yield* tried(5, { attempts: 10, delay: 1 }), { result: "up", times: [0, 1, 2, 3, 4, 5] })
      const { result, times } = yield* tried(5, { attempts: 5 })
      assert(result instanceof RetriesExhausted)
      assert.deepStrictEqual([result.attempts, result.cause, times.length], [5, "down 5", 5])
      assert.lengthOf((yield* tried(9, {})).times, 3)
    }),
  )

  it.effect.each<[string, Retry.Options<any>, Array<number>]>([
    ["fixed", { delay: Retry.fixed("1 second") }, [0, 1000, 2000, 3000]],
    ["linear", { delay: Retry.linear(10) }, [0, 10, 30, 60]],
    ["exponential", { delay: Retry.exponential({ initial: 10, max: 30, jitter: false }) }, [0, 10, 30, 60]],
    ["a Schedule", { schedule: Schedule.exponential(5) }, [0, 5, 15, 35]],
    [
      "the error's",
      { delay: (_, e) => (e === "down 2" ? 500 : undefined), schedule: Schedule.spaced(1) },
      [0, 1, 501, 502],
    ],
  ])("pauses by %s delay", ([, options, expected]) =>
    Effect.map(tried(3, { attempts: 4, ...options }), ({ times }) => assert.deepStrictEqual(times, expected)),
  )

  it.effect("runs out with its schedule", () =>
    Effect.map(tried(99, { schedule: Schedule.recurs(4) }), ({ result }) =>
      assert.deepInclude(result, { attempts: 5 }),
    ),
  )

  it("keeps an exponential delay at its cap, and spreads it by default", () => {
    assert.strictEqual(Retry.exponential({ max: 700, jitter: false })(2000), 700)
    assert.strictEqual(Retry.exponential({ initial: 0 })(2000), 0)
    const delays = Array.from({ length: 50 }, () => Retry.exponential()(3))
    assert(delays.every((delay) => delay >= 200 && delay <= 400) && new Set(delays).size > 1)
  })

  it.effect("passes through what the filter refuses, and never retries a defect or an interruption", () =>
    Effect.gen(function* () {
      assert.deepStrictEqual(yield* tried(9, { delay: 1, retryIf: (e) => e === "down 1" }), {
        result: "down 2",
        times: [0, 1],
      })
      const p = probe()
      assert.strictEqual(yield* defectOf(Retry.run(p.watch("bug", Effect.die("bug")))), "bug")
      yield* Effect.exit(Retry.run(p.watch("quit", Effect.interrupt)))
      yield* Fiber.interrupt(yield* begin(Retry.run(p.watch("pausing", Effect.fail("no")))))
      yield* TestClock.adjust("1 hour")
      assert.deepStrictEqual(p.started, ["bug", "quit", "pausing"])
    }),
  )

  it.effect("limits each attempt, and the whole", () =>
    Effect.gen(function* () {
      const p = probe()
      const each = yield* begin(Retry.run(p.task, { attempts: 2, delay: 5, attemptTimeout: 10 }))
      yield* TestClock.adjust(25)
      assert.deepInclude((yield* errorOf(each)).cause, { limit: "attemptTimeout" })
      assert.deepStrictEqual(p.interrupted, [1, 2])
      const { result, times } = yield* tried(99, { attempts: Infinity, delay: 10, timeout: 25 })
      assert.deepInclude(result, { limit: "timeout" })
      assert.deepStrictEqual(times, [0, 10, 20])
    }),
  )

  it.effect("tells onRetry, which cannot harm it", () =>
    withUnhandled((seen) =>
      Effect.gen(function* () {
        assert.strictEqual((yield* tried(1, { delay: 7, onRetry: Effect.die })).result, "up")
        assert.deepStrictEqual(seen, [{ attempt: 1, error: "down 1", delay: 7 }])
      }),
    ),
  )

  it.effect("bounds retries to a share of the calls, until the window has passed", () =>
    Effect.gen(function* () {
      const budget = yield* Retry.makeBudget({ ratio: 0.1, min: 2, window: 1000 })
      let attempts = 0
      const call = Effect.flip(
        Retry.run(
          Effect.suspend(() => Effect.fail(++attempts)),
          { budget, delay: 0, attempts: 5 },
        ),
      )
      yield* Effect.forEach(Array.from({ length: 100 }), () => call)
      assert.strictEqual(attempts, 112)
      yield* TestClock.adjust(1000)
      assert.strictEqual((yield* call).attempts, 3)
    }),
  )

  it.effect("holds a pool's slot only during an attempt, and ends when the pool calls it off", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(1)
      const caller = yield* begin(Retry.run(Effect.fail("no"), { pool, delay: 100 }))
      yield* TaskPool.submit(pool, Effect.never)
      yield* TestClock.adjust(100)
      assert.strictEqual(yield* TaskPool.clear(pool), 1)
      assert.instanceOf(yield* errorOf(caller), Cancelled)
      yield* TaskPool.close(pool, { grace: 0 })
      assert.instanceOf(yield* Effect.flip(Retry.run(Effect.void, { pool })), Closed)
    }),
  )

  it.effect.each([
    { attempts: 0 },
    { delay: -1 },
    { budget: {} },
    { schedule: 1 },
    { retryIf: true },
    { pool: 2 },
    { times: 5 },
  ])("refuses %j before the first attempt", (options) =>
    Effect.gen(function* () {
      const p = probe()
      assert.include((yield* defectOf(Retry.run(p.task(1), options as never))).message, Object.keys(options)[0])
      assert.deepStrictEqual(p.started, [])
    }),
  )
})
