import { assert, describe, it } from "@effect/vitest"
import { Cause, Clock, Duration, Effect, Exit, Fiber, Schedule, type Scope, Stream } from "effect"
import { TestClock } from "effect/testing"
import { Flow, Future, Loop, Retry, TaskGroup, TaskPool, TimeoutError } from "../src/index.ts"
import { begin, errorOf, probe } from "./probe.ts"

type Any = Effect.Effect<unknown, unknown, Scope.Scope>

describe("a time limit over steps that only compute", () => {
  const timeout = 20
  const items = [...Array(200).keys()]
  const copies = <A>(step: A) => items.map(() => step)
  const inGroup = (add: typeof TaskGroup.add, step: Any) =>
    Effect.flatMap(TaskGroup.make<unknown, unknown>()({ concurrency: 4, queue: 4, timeout }), (group) =>
      Effect.andThen(
        Effect.forEach(items, () => add(group, step)),
        TaskGroup.wait(group),
      ),
    )

  it.live.each<[string, (step: Any) => Any]>([
    ["map", (step) => Flow.map(items, () => step, { timeout })],
    ["map in turn", (step) => Flow.map(items, () => step, { concurrency: 1, timeout })],
    ["map of a stream", (step) => Flow.map(Stream.fromArray(items), () => step, { concurrency: 4, timeout })],
    ["map on a pool", (step) => Effect.flatMap(TaskPool.make(4), (pool) => Flow.all(copies(step), { pool, timeout }))],
    ["mapStream", (step) => Stream.runDrain(Flow.mapStream(items, () => step, { timeout }))],
    ["series inside timeout", (step) => Flow.timeout(Flow.series(copies(step)), timeout)],
    ["waterfall", (step) => Flow.waterfall(0, copies(() => step) as [], { timeout })],
    ["consume", (step) => Loop.consume(items, () => step, { timeout })],
    ["until", (step) => Loop.until(step, (count) => count === 200, { every: 0, timeout })],
    ["retry", (step) => Retry.run(Effect.flip(step), { attempts: 200, delay: 0, timeout })],
    ["a group's add", (step) => inGroup(TaskGroup.add, step)],
    ["a group's submit", (step) => inGroup(TaskGroup.submit, step)],
  ])("stops %s", ([, run]) =>
    Effect.gen(function* () {
      let ran = 0
      // A busy machine can only make fewer of these fit.
      const compute = Effect.sync(() => {
        for (const end = performance.now() + 3; performance.now() < end;);
        return ++ran
      })
      assert.instanceOf(yield* Effect.flip(run(compute)), TimeoutError)
      assert.isBelow(ran, 40)
    }),
  )
})

/** The exit of `effect`, and its error, once `ms` have passed. */
const failureAfter = (ms: number, effect: Any) =>
  Effect.gen(function* () {
    const fiber = yield* begin(effect)
    yield* TestClock.adjust(ms)
    return (yield* errorOf(fiber)) as TimeoutError
  })

describe("a TimeoutError", () => {
  const tasks: Array<Any> = [Effect.succeed(1), Effect.never, Effect.fail("no")]
  const known = Object.assign([], { 0: Exit.succeed(1), 2: Exit.fail("no") })
  const options = { timeout: 10 }

  it.effect.each<[string, Any, unknown]>([
    ["allSettled", Flow.allSettled(tasks, options), known],
    ["mapSettled", Flow.mapSettled(Stream.fromArray(tasks), (task) => task, options), known],
    ["seriesSettled", Flow.seriesSettled(tasks, options), [Exit.succeed(1)]],
    ["a record", Flow.allSettled({ done: tasks[0]!, late: Effect.never }, options), { done: Exit.succeed(1) }],
    ["all, which are none", Flow.all(tasks.slice(0, 2), options), undefined],
  ])("has the outcomes of %s", ([, call, expected]) =>
    Effect.map(failureAfter(10, call), ({ settled }) => assert.deepStrictEqual<unknown>(settled, expected)),
  )

  it.effect.each([
    [5, 1],
    [15, 2],
    [25, 2],
  ])("of a retry after %d ms has the error of attempt %d as its cause", ([timeout, last]) => {
    const call = Retry.run((attempt) => (attempt < 3 ? Effect.fail(attempt) : Effect.never), { delay: 10, timeout })
    return Effect.map(failureAfter(25, call), (error) => assert.include(error, { _tag: "TimeoutError", cause: last }))
  })

  it.effect.each<[string, Any]>([
    ["timeout", Flow.timeout(Effect.never, 10)],
    ["all", Flow.all([Effect.never], { taskTimeout: 10 })],
    ["retry", Retry.run(Effect.never, options)],
    ["a pool", Effect.flatMap(TaskPool.make(1), TaskPool.run(Effect.never, options))],
    ["a future", Effect.flatten(Future.start(Effect.never, options))],
  ])("of %s has its caller in the cause", ([, call]) =>
    Effect.gen(function* () {
      const fiber = yield* begin(Effect.fn("checkOut")(() => Effect.asVoid(call))())
      yield* TestClock.adjust(10)
      const exit = yield* Fiber.await(fiber)
      assert(Exit.isFailure(exit))
      assert.include(Cause.pretty(exit.cause), "checkOut")
    }),
  )
})

describe("a computed delay", () => {
  it.effect.each<[unknown, number]>([
    [-5000, 0],
    [Duration.millis(-5000), 0],
    ["-5 seconds", 0],
    [NaN, 7],
    [undefined, 7],
  ])("of %s pauses a retry for %d ms, and cools no pool", ([computed, expected]) =>
    Effect.gen(function* () {
      const delay = () => computed as Duration.Input
      const pool = yield* TaskPool.make({ size: 1, coolDown: { after: delay } })
      const task = (attempt: number) => (attempt === 1 ? Effect.fail("no") : Clock.currentTimeMillis)
      const fiber = yield* begin(Retry.run(task, { delay, pool, schedule: Schedule.spaced(7) }))
      yield* TestClock.adjust(7)
      assert.strictEqual(yield* Fiber.join(fiber), expected)
    }),
  )
})

it.effect("a group's taskTimeout counts from each task's start, and is a failure like any other", () =>
  Effect.gen(function* () {
    const work = probe()
    const group = yield* TaskGroup.make<number>()({ concurrency: 1, taskTimeout: 10 })
    for (const id of [9, 8, 11, 1]) yield* TaskGroup.add(group, work.after(id, id))
    assert.include(yield* failureAfter(27, TaskGroup.wait(group)), { limit: "taskTimeout", ms: 10 })
    assert.deepStrictEqual([work.started, work.interrupted], [[9, 8, 11], [11]])
  }),
)

it.effect("killTimeout limits a release that never ends, after a task that never ends and on closing", () =>
  Effect.gen(function* () {
    const create = Effect.acquireRelease(Clock.currentTimeMillis, () => Effect.never)
    const pool = yield* TaskPool.make({ size: 1, killTimeout: 20, worker: { create } })
    const stuck = yield* begin(TaskPool.run(pool, Effect.uninterruptible(Effect.never), { runTimeout: 10 }))
    const next = yield* begin(TaskPool.run(pool, Effect.succeed))
    const closing = yield* begin(Effect.andThen(TaskPool.close(pool), Clock.currentTimeMillis))
    yield* TestClock.adjust(70)
    assert.instanceOf(yield* errorOf(stuck), TimeoutError)
    assert.deepStrictEqual(yield* Fiber.joinAll([next, closing]), [50, 70])
  }),
)
