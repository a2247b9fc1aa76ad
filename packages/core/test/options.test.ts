import { assert, describe, it, vi } from "@effect/vitest"
import { Effect, Fiber, type Scope, Stream } from "effect"
import { TestClock } from "effect/testing"
import { Flow, Future, Loop, Retry, Sizer, TaskGroup, TaskPool } from "../src/index.ts"
import { begin, probe, turns } from "./probe.ts"

type Any = Effect.Effect<unknown, unknown, Scope.Scope>

const warningsOf = (effect: Any) =>
  Effect.acquireUseRelease(
    Effect.sync(() => vi.spyOn(console, "warn").mockImplementation(() => {})),
    (warn) => Effect.map(Effect.replicateEffect(effect, 2), () => warn.mock.calls.map(([text]) => String(text))),
    (warn) => Effect.sync(() => warn.mockRestore()),
  )
const one = Effect.succeed(1)
const onPool = (use: (pool: TaskPool.TaskPool<undefined, unknown>) => Any) => Effect.flatMap(TaskPool.make(1), use)
const inGroup = (use: (group: TaskGroup.TaskGroup<unknown, unknown>) => Any) =>
  Effect.flatMap(TaskGroup.make<unknown, unknown>()(), use)

// A warning is given once in a process, so no two rows have the same mistake.
it.effect.each<[string, string, (options: {}) => Any]>([
  ["concurency", "concurrency", (options) => Flow.map([1], () => one, options)],
  ["tasktimeout", "taskTimeout", (options) => Flow.all({ one }, options)],
  ["ordr", "order", (options) => Stream.runDrain(Flow.mapStream([1], () => one, options))],
  ["atempts", "attempts", (options) => Flow.hedge(one, { delay: 1, ...options })],
  ["timout", "timeout", (options) => Flow.waterfall(1, [], options)],
  ["shedule", "schedule", (options) => Retry.run(one, options)],
  ["each.timout", "each.timeout", (each) => Retry.run(one, { each })],
  ["names", "name", (options) => Retry.makeBudget(options)],
  ["evry", "every", (options) => Loop.repeat(({ stop }) => stop, options)],
  ["onprogress", "onProgress", (options) => Loop.consume([1], () => one, options)],
  ["timeOut", "timeout", (options) => Future.start(one, options)],
  ["signal", "timeout", (options) => Future.wait(Future.succeed(1), options)],
  ["onErorr", "onError", (options) => TaskGroup.make()(options)],
  ["prio", "priority", (options) => inGroup((group) => TaskGroup.add(group, one, options))],
  ["timeouts", "timeout", (options) => inGroup((group) => TaskGroup.wait(group, options))],
  ["grce", "grace", (options) => TaskPool.make({ size: 1, ...options })],
  ["worker.minimum", "worker.min", (worker) => TaskPool.make({ size: 1, worker: { create: one, ...worker } })],
  ["runtimeout", "runTimeout", (options) => onPool((pool) => TaskPool.run(pool, one, options))],
  ["graceMs", "grace", (options) => onPool((pool) => TaskPool.close(pool, options))],
  ["intervall", "interval", (options) => Effect.sync(() => Sizer.demand(options))],
])("the unknown option %s gives one warning, which names %s", ([wrong, right, call]) =>
  Effect.gen(function* () {
    assert.deepStrictEqual(yield* warningsOf(call({ [wrong.split(".").at(-1)!]: 1 })), [
      `millrace: the option ${wrong} is unknown here, and has no effect. Did you mean ${right}?`,
    ])
  }),
)

it.effect("whenFull without a queue gives a warning", () =>
  Effect.gen(function* () {
    const [warning] = yield* warningsOf(TaskPool.make({ size: 1, whenFull: "callerRuns" }))
    assert.include(warning, 'whenFull: "callerRuns" has no effect without a queue')
  }),
)

describe("a sizer as concurrency", () => {
  const ids = [1, 2, 3, 4, 5, 6]

  it.effect.each<[string, (task: (id: number) => Any, concurrency: Sizer.Sizer) => Any]>([
    ["map", (task, concurrency) => Flow.map(ids, task, { concurrency })],
    ["all", (task, concurrency) => Flow.all(ids.map(task), { concurrency })],
    ["mapStream", (task, concurrency) => Stream.runDrain(Flow.mapStream(ids, task, { concurrency }))],
    ["consume", (task, concurrency) => Loop.consume(Stream.fromArray(ids), task, { concurrency })],
    [
      "a group",
      (task, concurrency) =>
        Effect.gen(function* () {
          const group = yield* TaskGroup.make<unknown, unknown>()({ concurrency })
          for (const id of ids) yield* TaskGroup.add(group, task(id))
          yield* TaskGroup.wait(group)
        }),
    ],
  ])("is followed by %s, and stopped at the end", ([, run]) =>
    Effect.gen(function* () {
      const work = probe()
      let readings = 0
      const sizer = Sizer.every(10, () => 2 * ++readings)
      const fiber = yield* begin(run(work.task, sizer))
      yield* turns()
      assert.deepStrictEqual(work.started, [1, 2])
      yield* TestClock.adjust(10)
      assert.deepStrictEqual(work.started, [1, 2, 3, 4])
      yield* work.open(...ids)
      yield* Fiber.join(fiber)
      yield* TestClock.adjust(100)
      assert.deepStrictEqual([work.peak, readings], [4, 2])
    }),
  )

  it.effect("that follows demand decides at its interval", () =>
    Effect.gen(function* () {
      const work = probe()
      yield* begin(Flow.map(ids, work.task, { concurrency: Sizer.demand({ interval: "1 minute" }) }))
      yield* TestClock.adjust("59 seconds")
      assert.lengthOf(work.started, 1)
      yield* TestClock.adjust("1 second")
      assert.isAbove(work.started.length, 1)
    }),
  )
})

describe("a task's key", () => {
  const params = (n: number) => new URLSearchParams(`a=${n}`)
  const same = params(1)

  it.effect.each<[string, number, unknown, unknown]>([
    ["search parameters", 2, params(1), params(2)],
    ["records with different hidden state", 2, { of: params(1) }, { of: params(2) }],
    ["records with the same instance", 1, { of: same }, { of: same }],
    ["equal dates", 1, new Date(1), new Date(1)],
  ])("%s are %d key(s), also through a flow and a group", ([, count, ...keys]) =>
    Effect.gen(function* () {
      const callers: Array<(pool: TaskPool.TaskPool<undefined, unknown>, key: unknown) => Any> = [
        (pool, key) => TaskPool.run(pool, Effect.never, { key }),
        (pool, key) => Flow.all([Effect.never], { pool, each: { key } }),
        (pool, key) => Effect.flatMap(TaskGroup.make()({ concurrency: 2, pool }), TaskGroup.add(Effect.never, { key })),
      ]
      for (const call of callers) {
        const pool = yield* TaskPool.make({ size: 2, perKey: 1 })
        for (const key of keys) yield* begin(call(pool, key))
        assert.strictEqual((yield* TaskPool.stats(pool)).running, count)
      }
    }),
  )

  it.effect("that is changed afterwards keeps its old limit, and holds up no later task", () =>
    Effect.gen(function* () {
      const work = probe()
      const pool = yield* TaskPool.make({ size: 4, perKey: 1 })
      const [date, record] = [new Date(1), { id: 1 }]
      yield* TaskPool.submit(pool, work.task("date"), { key: date })
      yield* TaskPool.submit(pool, work.task("record"), { key: record })
      date.setTime(2)
      record.id = 2
      yield* TaskPool.submit(pool, work.task("old"), { key: new Date(1) })
      yield* TaskPool.submit(pool, work.task("new"), { key: date })
      assert.deepStrictEqual(work.started, ["date", "record", "new"])
      yield* work.open("date", "record", "old", "new")
      yield* TaskPool.idle(pool)
      for (const key of [date, record, { id: 1 }]) assert.strictEqual(yield* TaskPool.run(pool, one, { key }), 1)
    }),
  )
})

it.effect("a retry budget counts calls, retries and denials", () =>
  Effect.gen(function* () {
    const budget = yield* Retry.makeBudget({ min: 2, ratio: 0 })
    yield* Effect.flip(Retry.run(Effect.fail("no"), { attempts: 9, budget, delay: 0 }))
    assert.deepStrictEqual(yield* Retry.stats(budget), { calls: 1, retries: 2, denied: 1, available: 0 })
    yield* TestClock.adjust("20 seconds")
    assert.include(yield* Retry.stats(budget), { retries: 2, available: 2 })
  }),
)
