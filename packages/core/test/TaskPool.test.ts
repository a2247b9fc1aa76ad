import { assert, describe, it } from "@effect/vitest"
import { Clock, Context, Data, Effect, Fiber, Scheduler } from "effect"
import { TestClock } from "effect/testing"
import { Cancelled, Closed, Future, PoolFull, TaskPool } from "../src/index.ts"
import { begin, defectOf, errorOf, probe, turns } from "./probe.ts"

const submitAll = (pool: TaskPool.TaskPool<unknown, unknown>, p: ReturnType<typeof probe>, ...ids: Array<unknown>) =>
  Effect.forEach(ids, (id) => TaskPool.submit(pool, p.task(id)))
const statuses = (futures: Array<Future.Future<unknown, unknown>>) => Effect.forEach(futures, Future.status)

describe("running", () => {
  it.effect("keeps to its size, and starts tasks in order", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make(2)
      const futures = yield* submitAll(pool, p, 1, 2, 3, 4)
      assert.deepStrictEqual(yield* statuses(futures), ["running", "running", "queued", "queued"])
      yield* p.open(2, 1, 4, 3)
      assert.deepStrictEqual(yield* Effect.all(futures), [1, 2, 3, 4])
      assert.deepStrictEqual([p.started, p.peak], [[1, 2, 3, 4], 2])
    }),
  )

  it.effect("keeps errors as they are, and outlives a throw", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(1)
      const error = new Error("mine")
      assert.strictEqual(yield* Effect.flip(TaskPool.run(pool, Effect.fail(error))), error)
      const thrower = () => {
        throw error
      }
      assert.strictEqual(yield* defectOf(TaskPool.run(pool, thrower)), error)
      assert.strictEqual(yield* TaskPool.wrap(pool, (a: number, b: number) => Effect.succeed(a + b))(1, 2), 3)
      assert.strictEqual(yield* pool.pipe(TaskPool.run(Effect.succeed(4))), 4)
    }),
  )

  it.effect("runs each task in its own caller's context", () =>
    Effect.gen(function* () {
      const Name = Context.Service<string>("Name")
      const pool = yield* TaskPool.make(1)
      const task = Effect.andThen(Effect.yieldNow, Effect.all([Name, Effect.map(Effect.currentSpan, (s) => s.name)]))
      const ask = (name: string) =>
        TaskPool.run(pool, task).pipe(Effect.provideService(Name, name), Effect.withSpan(name))
      const seen = yield* Effect.forEach(["a", "b"], ask, { concurrency: "unbounded" })
      assert.deepStrictEqual(seen, [
        ["a", "a"],
        ["b", "b"],
      ])
    }),
  )

  it.effect("holds a slot until the finalizers of an interrupted task have run", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make(1)
      const caller = yield* begin(TaskPool.run(pool, Effect.ensuring(Effect.never, Effect.sleep(50))))
      yield* submitAll(pool, p, "next")
      const interrupting = yield* begin(Fiber.interrupt(caller))
      yield* TestClock.adjust(49)
      assert.deepStrictEqual([p.started, interrupting.pollUnsafe()], [[], undefined])
      yield* TestClock.adjust(1)
      assert.deepStrictEqual(p.started, ["next"])
    }),
  )

  it.effect("starts the third task when two are cancelled just as a slot frees", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make(1)
      const [first, ...queued] = yield* submitAll(pool, p, 0, 1, 2, 3)
      yield* Future.onSettled(first!, () => Effect.forEach(queued.slice(0, 2), Future.cancel))
      yield* p.open(0)
      assert.deepStrictEqual(p.started, [0, 3])
      assert.deepStrictEqual(yield* statuses(queued), ["cancelled", "cancelled", "running"])
    }),
  )

  it.effect("gets its slot back wherever an interruption lands", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, worker: { create: Effect.andThen(Effect.yieldNow, Effect.void) } })
      for (let budget = 3; budget <= 64; budget++) {
        for (let wait = 0; wait < 6; wait++) {
          const callers = yield* Effect.forEach([1, 2], () =>
            Effect.forkChild(TaskPool.run(pool, Effect.andThen(turns(2), Effect.void))),
          ).pipe(Effect.provideService(Scheduler.MaxOpsBeforeYield, budget))
          yield* turns(wait)
          yield* Fiber.interruptAll(callers)
          assert.deepInclude(yield* TaskPool.stats(pool), { running: 0, queued: 0 })
        }
      }
    }),
  )

  it.effect("works off a long backlog of instant tasks on a flat stack, and lets other work run meanwhile", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(1)
      let done = 0
      yield* TaskPool.pause(pool)
      yield* Effect.forEach(Array.from({ length: 20_000 }), () =>
        TaskPool.submit(
          pool,
          Effect.sync(() => done++),
        ),
      )
      yield* TaskPool.resume(pool)
      assert.isBelow(done, 20_000)
      yield* TaskPool.idle(pool)
      assert.strictEqual(done, 20_000)
    }),
  )
})

describe("a full queue", () => {
  it.effect("makes submit wait for room", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 1, queue: 1 })
      const producer = yield* begin(submitAll(pool, p, 1, 2, 3))
      assert.deepInclude(yield* TaskPool.stats(pool), { running: 1, queued: 1, blocked: 1 })
      assert.isUndefined(producer.pollUnsafe())
      yield* p.open(1)
      assert.deepStrictEqual(yield* statuses(yield* Fiber.join(producer)), ["succeeded", "running", "queued"])
    }),
  )

  it.effect("forgets a submit that gives up", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 1, queue: 0 })
      yield* submitAll(pool, p, 1)
      yield* Fiber.interrupt(yield* begin(submitAll(pool, p, 2)))
      yield* p.open(1)
      assert.deepStrictEqual(p.started, [1])
    }),
  )

  it.effect("rejects", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 1, queue: 0, whenFull: "reject", name: "few" })
      yield* submitAll(pool, p, 1)
      const error = yield* Effect.flip(submitAll(pool, p, 2))
      assert(error instanceof PoolFull)
      assert.deepInclude(error, { pool: "few", queue: 0 })
      assert.instanceOf(yield* Effect.flip(TaskPool.run(pool, p.task(3))), PoolFull)
    }),
  )

  it.effect.each([
    { whenFull: "dropNewest", queue: 2, expected: ["running", "queued", "queued", "cancelled"] },
    { whenFull: "dropOldest", queue: 2, expected: ["running", "cancelled", "queued", "queued"] },
    { whenFull: "dropOldest", queue: 0, expected: ["running", "cancelled", "cancelled", "cancelled"] },
  ] as const)("$whenFull with a queue of $queue", ({ expected, queue, whenFull }) =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, queue, whenFull })
      assert.deepStrictEqual(yield* statuses(yield* submitAll(pool, probe(), 1, 2, 3, 4)), [...expected])
    }),
  )

  it.effect("runs the task in the caller, who waits for it", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 1, queue: 0, whenFull: "callerRuns" })
      const producer = yield* begin(submitAll(pool, p, 1, 2))
      assert.deepStrictEqual([p.running, producer.pollUnsafe()], [2, undefined])
      yield* p.open(2)
      assert.deepStrictEqual(yield* statuses(yield* Fiber.join(producer)), ["running", "succeeded"])
    }),
  )
})

describe("time limits", () => {
  it.effect.each([
    { options: { queueTimeout: 50 }, at: 50, limit: "queueTimeout", started: false },
    { options: { timeout: 50 }, at: 50, limit: "timeout", started: false },
    { options: { timeout: 150, runTimeout: 80 }, at: 150, limit: "timeout", started: true },
    { options: { queueTimeout: 120, runTimeout: 80 }, at: 180, limit: "runTimeout", started: true },
  ])("$limit passes at $at", ({ at, limit, options, started }) =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make(1)
      yield* TaskPool.submit(pool, Effect.sleep(100))
      const caller = yield* begin(TaskPool.run(pool, p.task("a"), options))
      yield* TestClock.adjust(at - 1)
      assert.isUndefined(caller.pollUnsafe())
      yield* TestClock.adjust(1)
      assert.deepInclude(yield* errorOf(caller), { _tag: "TimeoutError", limit })
      yield* TestClock.adjust(1000)
      assert.deepStrictEqual([p.started, p.interrupted], started ? [["a"], ["a"]] : [[], []])
    }),
  )

  it.effect("takes the slot from a task that will not stop only after killTimeout", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 1, killTimeout: 100 })
      const caller = yield* begin(TaskPool.run(pool, Effect.uninterruptible(p.task("stuck")), { timeout: 10 }))
      yield* submitAll(pool, p, "next")
      yield* TestClock.adjust(109)
      assert.deepStrictEqual(p.started, ["stuck"])
      yield* TestClock.adjust(1)
      assert.deepInclude(yield* errorOf(caller), { limit: "timeout" })
      yield* p.open("stuck")
      assert.deepInclude(yield* TaskPool.stats(pool), { running: 1, abandoned: 1, timedOut: 1, succeeded: 0 })
    }),
  )
})

describe("order", () => {
  const startOrder = (options: { perKey?: number }, tasks: Array<[string, TaskPool.RunOptions]>) =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 1, ...options })
      yield* TaskPool.pause(pool)
      for (const [id, each] of tasks) yield* TaskPool.submit(pool, p.watch(id, Effect.void), each)
      yield* TaskPool.close(pool)
      return p.started.join(" ")
    })

  it.effect("is by priority, and by arrival among equals", () =>
    Effect.gen(function* () {
      const priorities = [0, -1, 5, 0, 5, 1, -1, Infinity]
      const tasks = priorities.map((priority, i): [string, TaskPool.RunOptions] => [`${i}`, { priority }])
      assert.strictEqual(yield* startOrder({}, tasks), "7 2 4 5 0 3 1 6")
    }),
  )

  it.effect.each([{}, { perKey: 1 }])("lets keys take turns, with %j", (options) =>
    Effect.gen(function* () {
      const tasks = ["a1", "a2", "a3", "a4", "b1", "b2", "c1"].map((id): [string, object] => [id, { key: id[0] }])
      assert.strictEqual(yield* startOrder(options, tasks), "a1 b1 c1 a2 b2 a3 a4")
    }),
  )

  it.effect("runs at most perKey of a key, and lets other keys pass, even through a full queue", () =>
    Effect.gen(function* () {
      class Tenant extends Data.Class<{ id: number }> {}
      const p = probe()
      const pool = yield* TaskPool.make({ size: 9, perKey: 1, queue: 1 })
      const keys = [new Tenant({ id: 1 }), new Tenant({ id: 1 }), new Tenant({ id: 1 }), 1, "1", NaN, NaN]
      for (const [id, key] of keys.entries()) yield* begin(TaskPool.run(pool, p.task(id), { key }))
      assert.deepStrictEqual(p.started, [0, 3, 4, 5])
      yield* p.open(0)
      assert.deepStrictEqual(p.started, [0, 3, 4, 5, 1])
    }),
  )

  it.effect("holds a rate over every sliding window, also when workers are slow to come", () =>
    Effect.gen(function* () {
      const worker = { create: Effect.sleep(70) }
      const pool = yield* TaskPool.make({ size: 9, rate: { limit: 3, per: 100 }, worker })
      const starts: Array<number> = []
      const task = Effect.map(Clock.currentTimeMillis, (now) => starts.push(now))
      yield* TaskPool.submit(pool, task)
      yield* TestClock.adjust(160)
      for (let i = 0; i < 6; i++) yield* TaskPool.submit(pool, task)
      yield* TestClock.adjust(1000)
      assert.deepStrictEqual(starts, [70, 160, 160, 170, 260, 260, 270])
    }),
  )
})

describe("control", () => {
  it.effect("resizes, also to 0, without stopping anything", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make(1)
      yield* submitAll(pool, p, 1, 2, 3)
      yield* TaskPool.resize(pool, 2)
      yield* TaskPool.resize(pool, 0)
      yield* p.open(1, 2)
      assert.deepStrictEqual([p.started, p.interrupted], [[1, 2], []])
      yield* TaskPool.resize(pool, 1)
      assert.deepStrictEqual(p.started, [1, 2, 3])
    }),
  )

  it.effect("clears the queue, and lets the running task finish", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make(1)
      const [running, ...queued] = yield* submitAll(pool, p, 0, 1, 2, 3)
      assert.strictEqual(yield* TaskPool.clear(pool), 3)
      for (const future of queued) assert.instanceOf(yield* Effect.flip(future), Cancelled)
      yield* p.open(0)
      assert.deepStrictEqual([yield* running!, p.started], [0, [0]])
    }),
  )

  it.effect("clears those who wait for room too", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, queue: 0 })
      const producer = yield* begin(submitAll(pool, probe(), 1, 2))
      assert.strictEqual(yield* TaskPool.clear(pool), 1)
      assert.deepStrictEqual(yield* statuses(yield* Fiber.join(producer)), ["running", "cancelled"])
    }),
  )

  it.effect("closes twice, while paused, and while callers wait for room", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 1, queue: 1 })
      yield* TaskPool.pause(pool)
      const [accepted] = yield* submitAll(pool, p, 1)
      const blocked = yield* begin(submitAll(pool, p, 2))
      const closing = [yield* begin(TaskPool.close(pool)), yield* begin(TaskPool.close(pool))]
      assert.instanceOf(yield* errorOf(blocked), Closed)
      assert.instanceOf(yield* Effect.flip(TaskPool.run(pool, p.task(3))), Closed)
      assert.isUndefined(closing[0]!.pollUnsafe())
      yield* p.open(1)
      yield* Fiber.joinAll(closing)
      assert.deepStrictEqual([yield* accepted!, p.started], [1, [1]])
    }),
  )

  it.effect("cancels what a closed pool of size 0 could never run", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(1)
      yield* TaskPool.resize(pool, 0)
      const futures = yield* submitAll(pool, probe(), 1)
      yield* TaskPool.close(pool)
      assert.deepStrictEqual(yield* statuses(futures), ["cancelled"])
    }),
  )

  it.effect("runs in the caller after closing, if asked to", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, whenClosed: "callerRuns" })
      yield* TaskPool.close(pool)
      assert.strictEqual(yield* TaskPool.run(pool, Effect.succeed(1)), 1)
    }),
  )

  it.effect("gives tasks the grace when its scope closes, and then stops the rest", () =>
    Effect.gen(function* () {
      const p = probe()
      const owner = yield* Effect.gen(function* () {
        const pool = yield* TaskPool.make({ size: 1, grace: 100 })
        return yield* Effect.forEach([1, 2, 3], (id) => TaskPool.submit(pool, p.after(60, id)))
      }).pipe(Effect.scoped, begin)
      yield* TestClock.adjust(100)
      assert.deepStrictEqual(yield* statuses(yield* Fiber.join(owner)), ["succeeded", "cancelled", "cancelled"])
      assert.deepStrictEqual([p.started, p.interrupted], [[1, 2], [2]])
    }),
  )

  it.effect("shares a named pool until the last scope closes", () =>
    Effect.gen(function* () {
      const first = yield* Effect.scoped(
        Effect.gen(function* () {
          const pool = yield* TaskPool.named("db", { size: 2, rate: { limit: 1, per: 5 } })
          assert.strictEqual<unknown>(yield* Effect.scoped(TaskPool.named("db")), pool)
          assert.strictEqual(yield* TaskPool.named("db", { size: 2, rate: { limit: 1, per: 5 } }), pool)
          const clash = yield* defectOf(TaskPool.named("db", { size: 2, rate: { limit: 2, per: 5 } }))
          assert.match(clash.message, /"db" already exists with a different rate.limit/)
          assert.isFalse((yield* TaskPool.stats(pool)).closed)
          return pool
        }),
      )
      assert.isTrue((yield* TaskPool.stats(first)).closed)
      assert.instanceOf(yield* defectOf(TaskPool.named("db")), RangeError)
    }),
  )
})

describe("misuse", () => {
  it.effect.each<[unknown, ErrorConstructor, string]>([
    [0, RangeError, "size must be an integer of at least 1, or Infinity, but got 0"],
    [{ size: "2" }, TypeError, 'size must be an integer of at least 1, or Infinity, but got "2"'],
    [{ size: 1, queue: -1 }, RangeError, "queue must"],
    [{ size: 1, whenFull: "drop" }, RangeError, 'whenFull must be one of "wait"'],
    [{ size: 1, perKey: 1.5 }, RangeError, "perKey must"],
    [{ size: 1, rate: { limit: 1, per: 0 } }, RangeError, "rate.per must"],
    [{ size: 1, worker: { create: () => 1 } }, TypeError, "worker.create must be an effect"],
    [{ size: 1, worker: { create: Effect.void, min: 2 } }, RangeError, "worker.min must"],
    [{ size: 1, killTimeout: NaN }, RangeError, "killTimeout must"],
    [undefined, TypeError, "options must be an object"],
  ])("refuses the options %j", ([options, Kind, message]) =>
    Effect.gen(function* () {
      const defect = yield* defectOf(TaskPool.make(options as never))
      assert.instanceOf(defect, Kind)
      assert.include(defect.message, message)
    }),
  )

  it.effect("refuses a bad task or task option before counting it", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(1)
      assert.include((yield* defectOf(TaskPool.run(pool, Effect.void, { priority: NaN }))).message, "priority")
      assert.include((yield* defectOf(TaskPool.run(pool, Promise.resolve() as never))).message, "got a promise")
      assert.strictEqual((yield* TaskPool.stats(pool)).submitted, 0)
    }),
  )
})
