import { assert, it } from "@effect/vitest"
import { SingleFlight } from "@millrace/core"
import { Context, Effect, Fiber, Latch } from "effect"
import { TestClock } from "effect/testing"
import { fork, gated, outcome, outcomes } from "./gatedWork.ts"

const setUp = Effect.gen(function* () {
  const flight = yield* SingleFlight.make()
  const work = gated<unknown>()
  const call = (key: unknown, options?: SingleFlight.RunOptions) =>
    fork(flight.pipe(SingleFlight.run(key, work.run(key), options)))
  return { flight, work, call }
})

it.effect.each([Effect.succeed("x"), Effect.fail("x"), Effect.die("x")])(
  "calls with equal keys share one outcome, and the key is then free (%#)",
  (result) =>
    Effect.gen(function* () {
      const { call, work } = yield* setUp
      const fibers = [yield* call({ id: 1 }), yield* call({ id: 1 })]
      yield* work.calls[0]!.end(result)
      assert.deepStrictEqual(yield* outcomes(fibers), ["x", "x"])
      assert.lengthOf(work.calls, 1)
      yield* call({ id: 1 })
      assert.lengthOf(work.calls, 2)
    }),
)

it.effect("the work outlasts its first caller, in that caller's context", () =>
  Effect.gen(function* () {
    const Who = Context.Reference("Who", { defaultValue: () => "nobody" })
    const flight = yield* SingleFlight.make()
    const run = (who: string, timeout: number) =>
      fork(Effect.provideService(SingleFlight.run(flight, 1, Effect.delay(Who, 10), { timeout }), Who, who))
    const fibers = [yield* run("first", 5), yield* run("second", 50)]
    yield* TestClock.adjust(10)
    const [first, second] = yield* outcomes(fibers)
    assert.deepStrictEqual([first._tag, second], ["TimeoutError", "first"])
  }),
)

it.effect("the last caller stops the work and waits for it, and a newcomer starts afresh", () =>
  Effect.gen(function* () {
    const { call, flight, work } = yield* setUp
    const cleanUp = yield* Latch.make()
    const first = yield* fork(
      SingleFlight.run(
        flight,
        1,
        Effect.onInterrupt(work.run(1), () => cleanUp.await),
      ),
    )
    const leaving = yield* fork(Fiber.interrupt(first))
    assert(work.calls[0]!.interrupted && leaving.pollUnsafe() === undefined)
    const second = yield* call(1)
    yield* cleanUp.open
    const third = yield* call(1)
    yield* work.answer(1, "new")
    assert.deepStrictEqual(yield* outcomes([second, third]), ["new", "new"])
  }),
)

it.effect("forget and fresh start a new run, which later calls join", () =>
  Effect.gen(function* () {
    const { call, flight, work } = yield* setUp
    const fibers = [yield* call(1)]
    yield* SingleFlight.forget(flight, 1)
    fibers.push(yield* call(1), yield* call(1, { fresh: true }))
    yield* Effect.all([work.answer(0, "a"), work.answer(1, "b")])
    fibers.push(yield* call(1))
    yield* work.answer(2, "c")
    assert.deepStrictEqual(yield* outcomes(fibers), ["a", "b", "c", "c"])
  }),
)

it.effect("close cancels every run, forgotten ones too, and refuses later calls", () =>
  Effect.gen(function* () {
    const { call, flight, work } = yield* setUp
    const fibers = [yield* call(1), yield* call(1, { fresh: true })]
    yield* SingleFlight.close(flight)
    assert.deepStrictEqual(
      work.calls.map(({ interrupted }) => interrupted),
      [true, true],
    )
    const errors = yield* outcomes([...fibers, yield* call(1)])
    assert.deepStrictEqual(
      errors.map(({ _tag }) => _tag),
      ["Cancelled", "Cancelled", "Closed"],
    )
  }),
)

it.effect("refuses what is no effect, and a bad option", () =>
  Effect.gen(function* () {
    const { flight } = yield* setUp
    assert.match((yield* outcome(SingleFlight.run(flight, 1, (() => 1) as any))).message, /task must be an effect/)
    assert.match((yield* outcome(SingleFlight.run(flight, 1, Effect.void, { fresh: 1 as any }))).message, /fresh must/)
  }),
)
