import { assert, describe, it } from "@effect/vitest"
import { Effect, Exit, Latch, pipe, type Scope, Stream } from "effect"
import { Batcher, Flow, KvCache, Loop, TaskGroup } from "../src/index.ts"

const tasks = { name: Effect.as(Effect.yieldNow, "Ada"), concurrency: Effect.succeed(3) }

describe("a record of tasks", () => {
  it.effect("gives a record in the same order, also where a task has the name of an option", () =>
    Effect.gen(function* () {
      for (const all of [Flow.all(tasks), Flow.all(tasks, { concurrency: 1 }), pipe(tasks, Flow.all({}))]) {
        assert.deepStrictEqual(Object.entries(yield* all), [
          ["name", "Ada"],
          ["concurrency", 3],
        ])
      }
      const mixed = { good: Effect.succeed(1), bad: Effect.fail("no") }
      assert.strictEqual(yield* Effect.flip(Flow.all(mixed)), "no")
      assert.deepStrictEqual(yield* Flow.allSettled(mixed), { good: Exit.succeed(1), bad: Exit.fail("no") })
    }),
  )

  it.effect("completes when it is empty", () =>
    Effect.gen(function* () {
      const none: Record<string, Effect.Effect<number>> = {}
      assert.deepStrictEqual(yield* Flow.all(none), {})
      assert.deepStrictEqual(yield* Flow.allSettled(none).pipe(Effect.map(Object.keys)), [])
      assert.deepStrictEqual(yield* pipe(none, Flow.all({})), {})
    }),
  )
})

type Task = () => Effect.Effect<number>
const concurrency = "unbounded"
const ids = Array.from({ length: 50 }, (_, index) => index)

it.effect.each<[string, (task: Task) => Effect.Effect<unknown, unknown, Scope.Scope>]>([
  ["map", (task) => Flow.map(ids, task, { concurrency })],
  ["mapStream", (task) => Stream.runDrain(Flow.mapStream(ids, task, { concurrency }))],
  ["consume", (task) => Loop.consume(ids, task, { concurrency })],
  [
    "a group",
    (task) =>
      Effect.flatMap(TaskGroup.make()({ concurrency }), (group) =>
        Effect.andThen(
          Effect.forEach(ids, () => TaskGroup.add(group, task())),
          TaskGroup.wait(group),
        ),
      ),
  ],
  [
    "a batcher",
    (task) =>
      Effect.flatMap(
        Batcher.make({ concurrency, maxSize: 1, run: (keys: Array<number>) => Effect.as(task(), keys) }),
        Batcher.loadMany(ids),
      ),
  ],
  [
    "a cache",
    (task) =>
      Effect.flatMap(
        KvCache.make({
          batch: { concurrency, maxSize: 1 },
          loadMany: (keys: Array<number>) => Effect.as(task(), keys),
        }),
        (cache) => KvCache.fetchMany(cache, ids),
      ),
  ],
])('%s runs everything at once when its concurrency is "unbounded"', ([, run]) =>
  Effect.gen(function* () {
    const everyone = yield* Latch.make()
    let started = 0
    yield* run(() => Effect.suspend(() => Effect.as(++started === ids.length ? everyone.open : everyone.await, 0)))
    assert.strictEqual(started, ids.length)
  }),
)
