import { assert, describe, it } from "@effect/vitest"
import { Clock, Effect } from "effect"
import { TestClock } from "effect/testing"
import { availableParallelism } from "node:os"
import { Sizer, TaskPool } from "../src/index.ts"
import { withUnhandled } from "./probe.ts"
import { seeded } from "./simulatedService.ts"

const sizeOf = (pool: TaskPool.TaskPool<unknown, unknown>) => Effect.map(TaskPool.stats(pool), ({ size }) => size)

describe("Sizer", () => {
  it.effect("counts cores", () =>
    Effect.gen(function* () {
      const cores = availableParallelism()
      const sizers = [
        Sizer.cpu(),
        Sizer.io(),
        Sizer.perCore({ factor: 99, max: 3 }),
        Sizer.perCore({ factor: 1e-4, min: 2 }),
      ]
      const sizes = yield* Effect.forEach(sizers, (size) => Effect.flatMap(TaskPool.make({ size }), sizeOf))
      assert.deepStrictEqual(sizes, [4 * cores, 8 * cores, 3, 2])
    }),
  )

  it.effect("reads on an interval, keeps the size on a failure, and overrules resize", () =>
    withUnhandled((seen) =>
      Effect.gen(function* () {
        const readings = [
          Effect.succeed(3),
          Effect.fail("down"),
          Effect.succeed(NaN),
          Effect.succeed(5),
          Effect.succeed(6),
        ]
        const pool = yield* TaskPool.make({
          size: Sizer.every(
            100,
            Effect.suspend(() => readings.shift()!),
          ),
        })
        assert.strictEqual(yield* sizeOf(pool), 3)
        yield* TestClock.adjust(200)
        assert.deepStrictEqual([yield* sizeOf(pool), seen.length], [3, 2])
        yield* TaskPool.resize(pool, 9)
        yield* TestClock.adjust(99)
        assert.strictEqual(yield* sizeOf(pool), 9)
        yield* TestClock.adjust(1)
        assert.strictEqual(yield* sizeOf(pool), 5)
        yield* TaskPool.adjust(pool)
        yield* TaskPool.close(pool)
        yield* TestClock.adjust(1000)
        assert.deepStrictEqual([yield* sizeOf(pool), seen.length], [6, 2])
      }),
    ),
  )

  it.effect("follows demand up and down, within its bounds", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: Sizer.demand({ min: 2, max: 30 }) })
      const offer = Effect.fnUntraced(function* (perTenth: number, seconds: number) {
        for (let tenth = 0; tenth < 10 * seconds; tenth++) {
          for (let i = 0; i < perTenth; i++) yield* TaskPool.submit(pool, Effect.sleep(200))
          yield* TestClock.adjust(100)
        }
        return yield* TaskPool.stats(pool)
      })
      const steady = yield* offer(5, 10)
      assert(steady.size >= 10 && steady.size <= 15 && steady.queued === 0, JSON.stringify(steady))
      assert.strictEqual((yield* offer(20, 3)).size, 30)
      assert.strictEqual((yield* offer(0, 15)).size, 2)
    }),
  )

  it.effect.each([
    { interval: undefined, ms: 1000 },
    { interval: 50, ms: 50 },
    { interval: "1 minute", ms: 60_000 },
  ] as const)("decides on demand after its interval: %j", ({ interval, ms }) =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: Sizer.demand({ interval }) })
      for (let i = 0; i < 5; i++) yield* TaskPool.submit(pool, Effect.sleep("1 hour"))
      yield* TestClock.adjust(ms - 1)
      assert.strictEqual(yield* sizeOf(pool), 1)
      yield* TestClock.adjust(1)
      assert.strictEqual(yield* sizeOf(pool), 5)
      yield* TestClock.adjust("1 hour")
    }),
  )

  it("refuses bad bounds", () => {
    assert.throws(() => Sizer.demand({ interval: 0 }), RangeError, "interval must")
    assert.throws(() => Sizer.demand({ min: 5, max: 2 }), RangeError, "max must be an integer of at least 5")
    assert.throws(() => Sizer.adaptive({ max: 2, initial: 3 }), RangeError, "initial must")
    assert.throws(() => Sizer.perCore({ factor: 0 }), RangeError, "factor must")
    assert.throws(() => Sizer.every(0, () => 1), RangeError, "interval must")
  })
})

describe("Sizer.adaptive", () => {
  /** A service that past its capacity either slows everyone down, or refuses the excess. */
  const simulate = Effect.fnUntraced(function* (overload: "slows" | "refuses", range: object, errorEvery = Infinity) {
    const service = { capacity: 50, latency: 200, open: 0, calls: 0, latencies: [] as Array<number> }
    const call = Effect.gen(function* () {
      if (overload === "refuses" && service.open >= service.capacity) return yield* Effect.delay(Effect.fail(503), 20)
      const start = yield* Clock.currentTimeMillis
      const load = Math.max(1, ++service.open / service.capacity)
      yield* Effect.sleep(20 * Math.round((service.latency * load) / 20))
      service.open--
      if (++service.calls % errorEvery === 0) return yield* Effect.fail(500)
      service.latencies.push((yield* Clock.currentTimeMillis) - start)
    })
    const pool = yield* TaskPool.make({ size: Sizer.adaptive({ max: 200, ...range }) })
    const client = Effect.forever(Effect.ignore(TaskPool.run(pool, call)))
    for (let i = 0; i < 250; i++) yield* Effect.forkScoped(client)

    /** Changes the service, and judges the last ten of the next thirty seconds. */
    return Effect.fnUntraced(function* (change: Partial<typeof service>) {
      Object.assign(service, change)
      yield* TestClock.adjust("20 seconds")
      service.latencies = []
      yield* TestClock.adjust("10 seconds")
      const { capacity, latencies, latency } = service
      const possible = ((capacity * 10_000) / latency) * (1 - 1 / errorEvery)
      assert.isAtLeast(latencies.length / possible, 0.85, `throughput after ${JSON.stringify(change)}`)
      assert.isAtMost(latencies.reduce((a, b) => a + b) / latencies.length, 2 * latency)
      assert.isAtMost(yield* sizeOf(pool), 2 * capacity)
    })
  })

  it.effect.each([
    { overload: "slows", range: {}, errorEvery: Infinity },
    { overload: "slows", range: { initial: 200 }, errorEvery: Infinity },
    { overload: "slows", range: { initial: 10 }, errorEvery: 10 },
    { overload: "refuses", range: { initial: 10 }, errorEvery: Infinity },
  ] as const)("follows a capacity of 50, 10 and 50 again: %j", ({ errorEvery, overload, range }) =>
    Effect.gen(function* () {
      const phase = yield* simulate(overload, range, errorEvery)
      for (const capacity of [50, 10, 50]) yield* phase({ capacity })
    }),
  )

  it.effect("stays high where one call in twenty takes fifty times as long", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: Sizer.adaptive({ initial: 32, max: 32 }) })
      const random = seeded(1)
      const call = Effect.suspend(() => Effect.sleep(random() < 0.05 ? 1000 : 20))
      for (let i = 0; i < 40; i++) yield* Effect.forkScoped(Effect.forever(TaskPool.run(pool, call)))
      const sizes: Array<number> = []
      for (let second = 0; second < 30; second++) {
        yield* TestClock.adjust(1000)
        sizes.push(yield* sizeOf(pool))
      }
      assert.isAtLeast(Math.min(...sizes), 16)
      assert.isAtLeast(sizes.filter((size) => size === 32).length, 24)
    }),
  )

  it.effect("does not take a service that has become slower for an overloaded one", () =>
    Effect.gen(function* () {
      const phase = yield* simulate("slows", { initial: 10 })
      for (const latency of [200, 600]) yield* phase({ latency })
    }),
  )
})
