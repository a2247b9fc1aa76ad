import { assert, describe, it } from "@effect/vitest"
import { Effect, Exit, Fiber, Stream } from "effect"
import { TestClock } from "effect/testing"
import { Cancelled, Closed, Future, TaskGroup, TaskPool, TasksFailed } from "../src/index.ts"
import { begin, defectOf, errorOf, probe, turns, withUnhandled } from "./probe.ts"

const make = TaskGroup.make<unknown, unknown>()
type Group = TaskGroup.TaskGroup<unknown, unknown, TaskGroup.Options>
const addAll = (group: Group, ...tasks: Array<Effect.Effect<unknown, unknown>>) =>
  Effect.forEach(tasks, (task) => TaskGroup.add(group, task))
const finish = <A, E>(effect: Effect.Effect<A, E>) =>
  Effect.flatMap(begin(effect), (fiber) => Effect.andThen(TestClock.adjust("1 hour"), Fiber.join(fiber)))

describe("TaskGroup", () => {
  it.effect("gives values in the order added, also of tasks added from inside, and is then empty", () =>
    Effect.gen(function* () {
      const p = probe()
      const group = yield* make({ concurrency: 2 })
      yield* addAll(
        group,
        p.after(30, 1),
        Effect.tap(p.after(5, 2), () => addAll(group, p.after(1, 4))),
        p.after(1, 3),
      )
      assert.deepStrictEqual(p.started, [1, 2])
      assert.deepStrictEqual([yield* finish(TaskGroup.wait(group)), p.peak], [[1, 2, 3, 4], 2])
      assert.deepStrictEqual(yield* TaskGroup.wait(group), [])
    }),
  )

  it.effect.each([Effect.fail("no"), Effect.die("no")])(
    "stops the others at a failure or defect, and recovers",
    (bad) =>
      Effect.gen(function* () {
        const p = probe()
        const group = yield* make({ concurrency: 2 })
        yield* addAll(group, p.task(1), Effect.delay(bad, 10), p.task(3))
        yield* TestClock.adjust(10)
        yield* addAll(group, p.task(4))
        assert.deepStrictEqual(yield* Effect.exit(TaskGroup.wait(group)), yield* Effect.exit(bad))
        assert.deepStrictEqual([p.started, p.interrupted], [[1], [1]])
        yield* addAll(group, Effect.succeed(5))
        assert.deepStrictEqual(yield* TaskGroup.wait(group), [5])
      }),
  )

  it.effect("collects errors in the order added, and settles without failing", () =>
    Effect.gen(function* () {
      const p = probe()
      const group = yield* make({ onError: "collect" })
      const tasks = [p.failAfter(20, "a"), p.after(30, 1), p.failAfter(10, "b")]
      yield* addAll(group, ...tasks)
      assert.deepStrictEqual(yield* finish(Effect.flip(TaskGroup.wait(group))), new TasksFailed({ errors: ["a", "b"] }))
      yield* addAll(group, ...tasks)
      assert.deepStrictEqual(yield* finish(TaskGroup.settle(group)), [Exit.fail("a"), Exit.succeed(1), Exit.fail("b")])
    }),
  )

  it.effect("does not stop the others for a cancelled task, and does not hide it", () =>
    Effect.gen(function* () {
      const p = probe()
      const group = yield* make()
      const [cancelled] = yield* addAll(group, p.task(1), p.after(10, 2))
      yield* Future.cancel(cancelled!)
      assert.instanceOf(yield* finish(Effect.flip(TaskGroup.wait(group))), Cancelled)
      assert.deepStrictEqual(p.interrupted, [1])
    }),
  )

  it.effect("gives backpressure through submit, with its own queue or a pool's", () =>
    Effect.gen(function* () {
      const [roomy, tight] = [yield* TaskPool.make(1), yield* TaskPool.make({ size: 1, queue: 1 })]
      for (const options of [{ concurrency: 1, queue: 1 }, { pool: tight }, { pool: roomy, queue: 1 }]) {
        const p = probe()
        const group = yield* make(options)
        const producer = yield* begin(Effect.forEach([1, 2, 3], (id) => TaskGroup.submit(group, p.task(id))))
        yield* Fiber.interrupt(yield* begin(TaskGroup.submit(group, p.task("withdrawn"))))
        assert.isUndefined(producer.pollUnsafe())
        yield* p.open(1)
        yield* Fiber.join(producer)
        yield* p.open(2, 3)
        assert.deepStrictEqual([yield* TaskGroup.wait(group), p.peak], [[1, 2, 3], 1])
      }
    }),
  )

  it.effect("starts its time limit anew with each round, and takes new options between rounds", () =>
    Effect.gen(function* () {
      const p = probe()
      const group = yield* make<TaskGroup.Options>({ timeout: 100, concurrency: 1 })
      yield* addAll(group, p.after(60, 1), p.after(60, 2))
      yield* TaskGroup.configure(group, { concurrency: 2 })
      assert.deepInclude(yield* finish(Effect.flip(TaskGroup.wait(group))), { _tag: "TimeoutError" })
      yield* addAll(group, p.after(60, 3), p.after(60, 4))
      assert.deepStrictEqual([yield* finish(TaskGroup.wait(group)), p.interrupted], [[3, 4], [2]])
      assert.instanceOf(yield* defectOf(TaskGroup.configure(group, { concurrency: 0 })), RangeError)
    }),
  )

  it.effect("stops the round when the wait gives up, or the scope closes", () =>
    Effect.gen(function* () {
      const p = probe()
      yield* Effect.scoped(
        Effect.gen(function* () {
          const group = yield* make()
          yield* addAll(group, p.task(1))
          assert.deepInclude(yield* finish(Effect.flip(TaskGroup.wait(group, { timeout: 5 }))), { ms: 5 })
          yield* addAll(group, p.task(2))
          yield* Fiber.interrupt(yield* begin(TaskGroup.wait(group)))
          yield* addAll(group, p.task(3))
          assert.deepStrictEqual(p.interrupted, [1, 2])
        }),
      )
      assert.deepStrictEqual(p.interrupted, [1, 2, 3])
    }),
  )

  it.effect("streams results as they come, releases them, and ends when closed and empty", () =>
    Effect.gen(function* () {
      const p = probe()
      const group = yield* make({ onError: "collect" })
      const reader = yield* begin(Stream.runCollect(TaskGroup.results(group)))
      yield* addAll(group, p.after(20, 1), p.failAfter(10, "no"))
      yield* TestClock.adjust(20)
      assert.deepStrictEqual(yield* TaskGroup.wait(group), [])
      yield* addAll(group, p.after(10, 3))
      yield* finish(TaskGroup.close(group))
      assert.deepStrictEqual(yield* Fiber.join(reader), [Exit.fail("no"), Exit.succeed(1), Exit.succeed(3)])
      assert.instanceOf(yield* Effect.flip(addAll(group, Effect.void)), Closed)
    }),
  )

  it.effect("lets a task wait for its children, or for the group, at a limit of one", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(1)
      for (const options of [{ concurrency: 1 }, { pool }, { pool, concurrency: 1 }]) {
        const group = yield* make(options)
        const child = (id: number) => TaskGroup.add(group, Effect.as(turns(), id))
        yield* addAll(group, Effect.andThen(Effect.andThen(Effect.flatten(child(1)), child(2)), TaskGroup.wait(group)))
        assert.deepStrictEqual(yield* TaskGroup.wait(group), [[1, 2], 1, 2])
      }
    }),
  )

  it.effect("lets a task wait for room in its own group's queue", () =>
    Effect.gen(function* () {
      const group = yield* make({ pool: yield* TaskPool.make(1), concurrency: 1, queue: 0 })
      yield* addAll(group, Effect.as(TaskGroup.submit(group, Effect.succeed("child")), "parent"))
      assert.deepStrictEqual(yield* TaskGroup.wait(group), ["parent", "child"])
    }),
  )

  it.effect("borrows from a task of its pool that waits for it", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(1)
      for (const options of [{ pool }, { pool, concurrency: 1 }]) {
        const group = yield* make(options)
        const owner = Effect.andThen(addAll(group, Effect.succeed(1), Effect.succeed(2)), TaskGroup.wait(group))
        assert.deepStrictEqual(yield* TaskPool.run(pool, owner), [1, 2])
      }
    }),
  )

  it.effect("reports the failures that nobody took, once", () =>
    withUnhandled((seen) =>
      Effect.gen(function* () {
        yield* Effect.scoped(
          Effect.gen(function* () {
            const group = yield* make({ onError: "collect" })
            yield* addAll(group, Effect.fail("waited"))
            yield* turns()
            yield* errorOf(yield* begin(TaskGroup.wait(group)))
            const [awaited] = yield* addAll(group, Effect.fail("awaited"), Effect.fail("lost"))
            yield* Effect.flip(awaited!)
            yield* TaskGroup.close(group)
          }),
        )
        yield* turns()
        assert.deepStrictEqual(seen, ["lost"])
      }),
    ),
  )
})
