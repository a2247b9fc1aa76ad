import { assert, describe, it } from "@effect/vitest"
import { Clock, Effect, Fiber, Stream } from "effect"
import { TestClock } from "effect/testing"
import { Loop } from "../src/index.ts"
import { begin, errorOf, probe } from "./probe.ts"

describe("Loop", () => {
  it.effect("repeats at an interval, without overlap or catching up, until it is interrupted", () =>
    Effect.gen(function* () {
      const starts: Array<number> = []
      const task = ({ index }: Loop.Turn) =>
        Effect.flatMap(Clock.currentTimeMillis, (now) => (starts.push(now), Effect.sleep(index === 1 ? 350 : 10)))
      const loop = yield* begin(Loop.repeat(task, { every: 100 }))
      yield* TestClock.adjust(600)
      yield* Fiber.interrupt(loop)
      yield* TestClock.adjust(600)
      assert.deepStrictEqual(starts, [0, 100, 450, 550])
    }),
  )

  it.effect("repeats back to back until the task stops it or fails", () =>
    Effect.gen(function* () {
      let count = 0
      yield* Loop.repeat(({ stop }) => (++count === 5000 ? stop : Effect.void))
      assert.strictEqual(count, 5000)
      yield* Loop.repeat(({ stop }) => stop, { every: "1 hour" })
      assert.strictEqual(yield* Effect.flip(Loop.repeat(Effect.fail("no"))), "no")
    }),
  )

  it.effect("consumes one at a time by default", () =>
    Effect.gen(function* () {
      const p = probe()
      yield* Loop.consume(Stream.make(1, 2, 3), (item) => p.watch(item, Effect.yieldNow))
      assert.deepStrictEqual([p.started, p.peak], [[1, 2, 3], 1])
    }),
  )

  it.effect("takes no more after stop, and lets the running handlers finish", () =>
    Effect.gen(function* () {
      const p = probe()
      const source = Stream.concat(Stream.make(1, 2, 3), Stream.never)
      const loop = yield* begin(
        Loop.consume(source, (item, { stop }) => (item === 2 ? stop : p.task(item)), { concurrency: 2 }),
      )
      assert.isUndefined(loop.pollUnsafe())
      yield* p.open(1)
      yield* Fiber.join(loop)
      assert.deepStrictEqual([p.started, p.interrupted], [[1], []])
    }),
  )

  it.effect("polls until the condition holds, or the time is up", () =>
    Effect.gen(function* () {
      const found = yield* begin(Loop.until(Clock.currentTimeMillis, (now) => now > 250))
      const never = yield* begin(Loop.until(Effect.void, () => false, { every: 10, timeout: 55 }))
      yield* TestClock.adjust(1000)
      assert.strictEqual(yield* Fiber.join(found), 300)
      assert.deepInclude(yield* errorOf(never), { limit: "timeout", ms: 55 })
    }),
  )
})
