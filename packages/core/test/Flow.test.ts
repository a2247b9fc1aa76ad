import { assert, describe, it } from "@effect/vitest"
import { Effect, Exit, Fiber, Queue, Stream } from "effect"
import { TestClock } from "effect/testing"
import { AllFailed, Flow, type Progress, TaskPool, TasksFailed } from "../src/index.ts"
import { begin, defectOf, errorOf, probe, turns } from "./probe.ts"

/** The outcome of an effect, given all the time it wants. */
const finish = <A, E>(effect: Effect.Effect<A, E>) =>
  Effect.flatMap(begin(effect), (fiber) => Effect.andThen(TestClock.adjust("1 hour"), Fiber.join(fiber)))

type Tasks = Array<Effect.Effect<number>>

describe("lists of tasks", () => {
  it.effect.each<[string, (tasks: Tasks) => Effect.Effect<unknown, unknown>, unknown, Array<number>]>([
    ["all", (tasks) => Flow.all(tasks), [1, 2, 3], []],
    ["all, in a pipe", Flow.all({ concurrency: 2 }), [1, 2, 3], []],
    ["take 2", (tasks) => Flow.take(tasks, 2), [3, 2], [1]],
    ["take 9", (tasks) => Flow.take(tasks, 9), [3, 2, 1], []],
    ["take 0", (tasks) => Flow.take(tasks, 0), [], []],
    ["last 2", (tasks) => Flow.last(tasks, 2), [2, 1], []],
    ["last 9", (tasks) => Flow.last(tasks, 9), [3, 2, 1], []],
    ["last 0", (tasks) => Flow.last(tasks, 0), [], []],
    ["quorum 2", (tasks) => Flow.quorum(tasks, 2), [3, 2], [1]],
    ["race", (tasks) => Flow.race(tasks), 3, [1, 2]],
    ["any", (tasks) => Flow.any(tasks), 3, [1, 2]],
    ["series", (tasks) => Flow.series(tasks), [1, 2, 3], []],
  ])("%s of tasks of 300, 200 and 100 ms", ([, combine, expected, losers]) =>
    Effect.gen(function* () {
      const p = probe()
      assert.deepStrictEqual(yield* finish(combine([p.after(300, 1), p.after(200, 2), p.after(100, 3)])), expected)
      assert.deepStrictEqual([p.interrupted, p.running], [losers, 0])
    }),
  )

  it.effect("completes without tasks", () =>
    Effect.gen(function* () {
      const none: Tasks = []
      const empties = [Flow.all(none), Flow.take(none, 2), Flow.last(none, 2), Flow.map(none, Effect.succeed)]
      assert.deepStrictEqual(yield* Effect.all(empties), [[], [], [], []])
      assert.deepStrictEqual(yield* Effect.flip(Flow.any(none)), new AllFailed({ errors: [] }))
      assert.instanceOf(yield* defectOf(Flow.race(none)), RangeError)
    }),
  )

  it.effect("stops the rest at the first failure, and starts no more", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(2)
      for (const options of [{ concurrency: 2 }, { pool }]) {
        const p = probe()
        const tasks = [p.after(99, 1), p.failAfter(10, "no"), p.after(1, 3), p.after(1, 4)]
        assert.strictEqual(yield* finish(Effect.flip(Flow.all(tasks, options))), "no")
        assert.deepStrictEqual([p.started, p.interrupted], [[1, "no"], [1]])
      }
    }),
  )

  it.effect("keeps errors in input order, and tolerates them only as far as asked", () =>
    Effect.gen(function* () {
      const p = probe()
      const [a, b] = [p.failAfter(20, "a"), p.failAfter(10, "b")]
      assert.deepStrictEqual(yield* finish(Effect.flip(Flow.any([a, b]))), new AllFailed({ errors: ["a", "b"] }))
      assert.deepStrictEqual(yield* finish(Flow.quorum([a, p.after(40, 1), p.after(30, 2)], 2)), [2, 1])
      const outOfReach = yield* finish(Effect.flip(Flow.quorum([a, b, p.task(1)], 2)))
      assert.deepStrictEqual(outOfReach, new TasksFailed({ errors: ["a", "b"] }))
      assert.instanceOf(yield* Effect.flip(Flow.quorum([p.task(1)], 2)), TasksFailed)
      assert.strictEqual(yield* finish(Effect.flip(Flow.take([a, p.after(5, 1), p.task(2)], 2))), "a")
      assert.strictEqual(yield* finish(Effect.flip(Flow.last([a, p.after(5, 1)], 1))), "a")
      assert.strictEqual(yield* finish(Effect.flip(Flow.race([a, p.task(1)]))), "a")
      assert.strictEqual(yield* defectOf(Flow.any([p.task(1), Effect.die("bug")])), "bug")
      assert.strictEqual(p.running, 0)
    }),
  )

  it.effect("gives outcomes", () =>
    Effect.gen(function* () {
      const p = probe()
      const tasks = [p.after(30, 1), p.failAfter(20, "no"), p.after(10, 3)]
      const [one, no, three] = [Exit.succeed(1), Exit.fail("no"), Exit.succeed(3)]
      assert.deepStrictEqual<unknown>(yield* finish(Flow.seriesSettled(tasks)), [one, no])
      assert.deepStrictEqual([p.started, p.peak], [[1, "no"], 1])
      assert.deepStrictEqual<unknown>(yield* finish(Flow.allSettled(tasks)), [one, no, three])
    }),
  )

  it.effect("lets the winner stand when a loser fails as it stops", () =>
    Effect.gen(function* () {
      const loser = Effect.onExit(Effect.never, () => Effect.fail("late"))
      assert.strictEqual(yield* Flow.race([loser, Effect.succeed("won")]), "won")
    }),
  )

  it.effect("pours a value through steps", () =>
    Effect.gen(function* () {
      const poured = Flow.waterfall(2, [(n) => Effect.succeed(`${n * 2}`), (text) => Effect.succeed([text])])
      assert.deepStrictEqual(yield* poured, ["4"])
      assert.strictEqual(
        yield* Effect.flip(Flow.waterfall(1, [() => Effect.fail("no"), () => Effect.die("run")])),
        "no",
      )
      assert.strictEqual(yield* Flow.waterfall(1, []), 1)
    }),
  )

  it.effect("checks every task before it starts one", () =>
    Effect.gen(function* () {
      const p = probe()
      assert.include((yield* defectOf(Flow.all([p.task(1), 2 as never]))).message, "tasks[1] must be an effect")
      assert.include((yield* defectOf(Flow.all([p.task(1)], { concurrency: 0 }))).message, "concurrency must")
      assert.include((yield* defectOf(Flow.take([p.task(1)], -1))).message, "n must")
      assert.include((yield* defectOf(Flow.map(5 as never, p.task))).message, "items must")
      assert.deepStrictEqual(p.started, [])
    }),
  )
})

describe("time", () => {
  it.effect("runs a timed-out task's finalizers before the fallback", () =>
    Effect.gen(function* () {
      const steps: Array<string> = []
      const slow = Effect.ensuring(
        Effect.never,
        Effect.delay(
          Effect.sync(() => steps.push("finalized")),
          50,
        ),
      )
      yield* finish(
        slow.pipe(
          Flow.timeout(10),
          Effect.catch(({ limit }) => Effect.sync(() => steps.push(limit))),
        ),
      )
      assert.deepStrictEqual(steps, ["finalized", "timeout"])
    }),
  )

  it.effect("limits each task from its start, and the whole from the call", () =>
    Effect.gen(function* () {
      const p = probe()
      const tasks = [p.after(40, 1), p.after(40, 2), p.after(60, 3)]
      const limitOf = (options: Flow.Options) => finish(Effect.flip(Flow.all(tasks, { concurrency: 1, ...options })))
      assert.deepInclude(yield* limitOf({ taskTimeout: 50 }), { limit: "taskTimeout" })
      assert.deepInclude(yield* limitOf({ timeout: 50 }), { limit: "timeout" })
      assert.deepStrictEqual(p.interrupted, [3, 2])
    }),
  )

  it.effect("hedges after each delay, and at once after a failure", () =>
    Effect.gen(function* () {
      const p = probe()
      const hedged = yield* begin(Flow.hedge(p.task, { delay: 100, attempts: 4 }))
      yield* TestClock.adjust(99)
      assert.deepStrictEqual(p.started, [1])
      yield* TestClock.adjust(1)
      yield* p.fail(1, "no")
      assert.deepStrictEqual(p.started, [1, 2, 3])
      yield* p.open(3)
      yield* TestClock.adjust(1000)
      assert.deepStrictEqual([yield* Fiber.join(hedged), p.started, p.interrupted], [3, [1, 2, 3], [2]])
      const error = yield* Effect.flip(Flow.hedge((copy) => Effect.fail(copy), { delay: 100, attempts: 3 }))
      assert.deepStrictEqual(error.errors, [1, 2, 3])
    }),
  )
})

describe("sources", () => {
  const counting = () => {
    const seen = { pulled: 0, closed: false }
    function* items() {
      try {
        for (;;) yield seen.pulled++
      } finally {
        seen.closed = true
      }
    }
    return { seen, items: items() }
  }

  it.effect("are read only as slots free, and closed on interruption", () =>
    Effect.gen(function* () {
      const p = probe()
      const { items, seen } = counting()
      const caller = yield* begin(Flow.forEach(items, p.task, { concurrency: 3 }))
      yield* p.open(1)
      assert.strictEqual(seen.pulled, 4)
      yield* Fiber.interrupt(caller)
      assert.deepStrictEqual([seen, p.running], [{ pulled: 4, closed: true }, 0])
    }),
  )

  it.effect.each(["wait", "reject", "dropOldest", "callerRuns"] as const)(
    "do not overrun a pool that would %s",
    (whenFull) =>
      Effect.gen(function* () {
        const p = probe()
        const pool = yield* TaskPool.make({ size: 2, queue: 0, whenFull })
        assert.deepStrictEqual(yield* finish(Flow.times(5, (i) => p.after(10, i), { pool })), [0, 1, 2, 3, 4])
        assert.strictEqual(p.peak, 2)
      }),
  )

  it.effect("keep one task waiting in a pool with an endless queue", () =>
    Effect.gen(function* () {
      const { items, seen } = counting()
      yield* begin(Flow.forEach(items, probe().task, { pool: yield* TaskPool.make(2) }))
      assert.strictEqual(seen.pulled, 3)
    }),
  )

  it.effect("stop the running tasks when they break", () =>
    Effect.gen(function* () {
      const p = probe()
      function* throwing() {
        yield 1
        throw "broken"
      }
      assert.strictEqual(yield* defectOf(Flow.mapSettled(throwing(), p.task)), "broken")
      const failing = Stream.concat(Stream.make(2), Stream.fail("failed"))
      assert.strictEqual(yield* Effect.flip(Flow.map(failing, p.task)), "failed")
      assert.deepStrictEqual(p.interrupted, [1, 2])
    }),
  )

  it.effect("start no item that was being read when a task failed", () =>
    Effect.gen(function* () {
      const p = probe()
      function* items() {
        yield 1
        Effect.runSync(p.fail(1, "no"))
        yield 2
      }
      assert.deepStrictEqual([yield* Effect.flip(Flow.forEach(items(), p.task)), p.started], ["no", [1]])
    }),
  )

  it.effect("release a stream that is silent when a task fails", () =>
    Effect.gen(function* () {
      const p = probe()
      const queue = yield* Queue.make<number>()
      let released = false
      const source = Stream.ensuring(
        Stream.fromQueue(queue),
        Effect.sync(() => (released = true)),
      )
      const caller = yield* begin(Flow.forEach(source, p.task))
      yield* Queue.offer(queue, 1)
      yield* turns()
      yield* p.fail(1, "no")
      assert.deepStrictEqual([yield* errorOf(caller), released], ["no", true])
    }),
  )

  it.effect("report progress, with the total once it is known", () =>
    Effect.gen(function* () {
      const seen: Array<Progress> = []
      const onProgress = (progress: Progress) => seen.push(progress)
      yield* Flow.mapSettled([1, 2], (n) => (n === 1 ? Effect.fail(n) : Effect.void), { onProgress })
      yield* Flow.map(Stream.make(1), Effect.succeed, { onProgress })
      assert.deepStrictEqual(seen, [
        { done: 1, failed: 1, total: 2 },
        { done: 2, failed: 1, total: 2 },
        { done: 1, failed: 0, total: undefined },
      ])
    }),
  )

  it.effect("nest on one pool, and thousands deep", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(2)
      const leaves = (depth: number): Effect.Effect<number, unknown> =>
        depth === 0
          ? Effect.as(turns(1), 1)
          : Effect.map(
              Flow.times(3, () => leaves(depth - 1), { pool }),
              (counts) => counts.reduce((a, b) => a + b),
            )
      assert.strictEqual(yield* leaves(4), 81)
      const deep = (depth: number): Effect.Effect<number> =>
        depth === 0 ? Effect.succeed(0) : Flow.race([Effect.suspend(() => deep(depth - 1))])
      assert.strictEqual(yield* deep(5000), 0)
    }),
  )

  describe("mapStream", () => {
    it.effect.each([
      { order: "input", expected: [30, 10, 20] },
      { order: "completion", expected: [10, 20, 30] },
    ] as const)("gives results in $order order", ({ expected, order }) =>
      Effect.gen(function* () {
        const stream = Flow.mapStream([30, 10, 20], (ms) => probe().after(ms, ms), { concurrency: 3, order })
        assert.deepStrictEqual(yield* finish(Stream.runCollect(stream)), [...expected])
      }),
    )

    it.effect("counts unread results against its window", () =>
      Effect.gen(function* () {
        const p = probe()
        const { items, seen } = counting()
        const stream = Flow.mapStream(items, (i) => (i === 0 ? p.task(0) : Effect.succeed(i)), { concurrency: 4 })
        const reader = yield* begin(Stream.runForEach(stream, (i) => p.task(`read ${i}`)))
        yield* turns()
        assert.strictEqual(seen.pulled, 4)
        yield* p.open(0)
        yield* turns()
        assert.strictEqual(seen.pulled, 5)
        yield* Fiber.interrupt(reader)
        assert.deepStrictEqual(seen, { pulled: 5, closed: true })
      }),
    )

    it.effect("gives what was ready before the failure, and stops the rest when the reader leaves", () =>
      Effect.gen(function* () {
        const p = probe()
        const read: Array<unknown> = []
        const stream = Flow.mapStream([p.after(1, 1), p.after(2, 2), p.failAfter(3, "no")], (task) => task, {
          concurrency: 3,
        })
        const slowly = Stream.runForEach(stream, (value) =>
          Effect.delay(
            Effect.sync(() => read.push(value)),
            50,
          ),
        )
        assert.deepStrictEqual([yield* finish(Effect.flip(slowly)), read], ["no", [1, 2]])
        yield* finish(Stream.runHead(stream))
        assert.sameMembers(p.interrupted, [2, "no"])
      }),
    )
  })
})
