import { assert, describe, it } from "@effect/vitest"
import { Clock, Effect, Fiber } from "effect"
import { TestClock } from "effect/testing"
import { Future, TaskPool } from "../src/index.ts"
import { begin, probe, turns } from "./probe.ts"

type Pool = TaskPool.TaskPool<unknown, unknown>

const detach = <A, E>(effect: Effect.Effect<A, E>) => Effect.forkDetach(effect, { startImmediately: true })

describe("nesting", () => {
  it.effect.each<[TaskPool.Options, TaskPool.RunOptions]>([
    [{ size: 2 }, {}],
    [{ size: 2, perKey: 1 }, { key: "one" }],
    [{ size: 2, queue: 0 }, {}],
    [{ size: 2, queue: 0, whenFull: "reject" }, {}],
  ])("completes a tree five deep with %j, and keeps the leaves to the limit", ([options, each]) =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make(options)
      const node = (depth: number): Effect.Effect<number, unknown> =>
        TaskPool.run(
          pool,
          depth === 0
            ? p.watch("leaf", Effect.as(turns(2), 1))
            : Effect.zipWith(node(depth - 1), node(depth - 1), (a, b) => a + b, { concurrent: true }),
          each,
        )
      assert.strictEqual(yield* node(5), 32)
      assert.strictEqual(p.peak, options.perKey ?? 2)
      assert.deepInclude(yield* TaskPool.stats(pool), { running: 0, queued: 0, blocked: 0, succeeded: 63 })
    }),
  )

  it.effect("goes ten thousand deep, and can be interrupted there", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(1)
      const dive = (depth: number, bottom: Effect.Effect<number>): Effect.Effect<number, unknown> =>
        TaskPool.run(pool, () => (depth === 0 ? bottom : Effect.map(dive(depth - 1, bottom), (n) => n + 1)))
      assert.strictEqual(yield* dive(10_000, Effect.succeed(0)), 10_000)
      const p = probe()
      const caller = yield* begin(dive(10_000, p.task(0) as Effect.Effect<number>))
      while (p.running === 0) yield* Effect.yieldNow
      yield* Fiber.interrupt(caller)
      assert.deepStrictEqual([p.interrupted, (yield* TaskPool.stats(pool)).running], [[0], 0])
    }),
  )

  it.effect("lends the worker, and passes the queue, a pause and a close", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 1, worker: { create: Effect.sync(() => ({})) } })
      const parent = yield* TaskPool.submit(pool, (own) =>
        Effect.gen(function* () {
          yield* p.task("parent")
          return yield* TaskPool.run(pool, (lent) => p.watch("child", Effect.succeed(lent === own)))
        }),
      )
      yield* TaskPool.submit(pool, p.watch("other", Effect.void), { priority: 9 })
      yield* TaskPool.pause(pool)
      const closing = yield* begin(TaskPool.close(pool))
      yield* p.open("parent")
      yield* Fiber.join(closing)
      assert.deepStrictEqual([yield* parent, p.started], [true, ["parent", "child", "other"]])
    }),
  )

  it.effect("does not pass the rate limit", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, rate: { limit: 1, per: 100 } })
      const caller = yield* begin(TaskPool.run(pool, TaskPool.run(pool, Clock.currentTimeMillis)))
      yield* TestClock.adjust(500)
      assert.strictEqual(yield* Fiber.join(caller), 100)
    }),
  )

  it.effect("does not pass the limit of another key", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 2, perKey: 1 })
      yield* TaskPool.submit(pool, p.task("holder"), { key: "b" })
      yield* TaskPool.submit(pool, TaskPool.run(pool, p.task("child"), { key: "b" }), { key: "a" })
      assert.deepStrictEqual(p.started, ["holder"])
      yield* p.open("holder")
      assert.deepStrictEqual(p.started, ["holder", "child"])
    }),
  )

  it.effect("lends a key to one grandchild at a time", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 4, perKey: 1 })
      const child = TaskPool.run(pool, TaskPool.run(pool, p.watch("grandchild", turns()), { key: "k" }))
      yield* TaskPool.run(pool, Effect.all([child, child], { concurrency: 2 }), { key: "k" })
      assert.deepStrictEqual([p.started.length, p.peak], [2, 1])
    }),
  )

  it.effect("lends nothing to a submitted child, until it is awaited", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make(1)
      const parent = yield* TaskPool.submit(
        pool,
        Effect.flatMap(TaskPool.submit(pool, p.task("child")), (child) => Effect.andThen(p.task("parent"), child)),
      )
      assert.deepStrictEqual(p.started, ["parent"])
      yield* p.open("parent", "child")
      assert.strictEqual(yield* parent, "child")
    }),
  )

  it.effect("does not hang when a task waits for room in its own pool's queue", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, queue: 0 })
      assert.strictEqual(yield* yield* TaskPool.run(pool, TaskPool.submit(pool, Effect.succeed(1))), 1)
    }),
  )

  it.effect("keeps the slot while a borrower outlives its lender", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make(1)
      yield* TaskPool.run(pool, Effect.andThen(Effect.forkDetach(TaskPool.run(pool, p.task("child"))), turns()))
      yield* TaskPool.submit(pool, p.task("next"))
      assert.deepStrictEqual(p.started, ["child"])
      yield* p.open("child")
      assert.deepStrictEqual(p.started, ["child", "next"])
    }),
  )

  it.effect("frees the key of a task that has ended, while its slot is still lent", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 1, perKey: 1 })
      const orphan = Effect.andThen(p.task("orphan"), TaskPool.run(pool, Effect.succeed("done"), { key: "k" }))
      const child = yield* TaskPool.run(pool, detach(TaskPool.run(pool, orphan)), { key: "k" })
      yield* p.open("orphan")
      assert.strictEqual(yield* Fiber.join(child), "done")
      assert.deepInclude(yield* TaskPool.stats(pool), { running: 0, queued: 0 })
    }),
  )

  it.effect("keeps the key of a task that has ended, while that is still lent", () =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 2, perKey: 1 })
      const keyed = (id: string) => TaskPool.run(pool, p.task(id), { key: "k" })
      yield* TaskPool.run(pool, detach(keyed("borrower")), { key: "k" })
      yield* begin(keyed("next"))
      assert.deepStrictEqual(p.started, ["borrower"])
      yield* p.open("borrower")
      assert.deepStrictEqual(p.started, ["borrower", "next"])
    }),
  )

  it.effect("lends through a task that runs in its caller", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, queue: 1, whenFull: "callerRuns" })
      const parent = Effect.gen(function* () {
        const filler = yield* TaskPool.submit(pool, Effect.void)
        const inCaller = Effect.andThen(Future.cancel(filler), TaskPool.run(pool, Effect.succeed("done")))
        return yield* yield* TaskPool.submit(pool, inCaller)
      })
      assert.strictEqual(yield* TaskPool.run(pool, parent), "done")
    }),
  )

  it.effect("lends through another pool, also when the wait begins late", () =>
    Effect.gen(function* () {
      const [a, b] = [yield* TaskPool.make(1), yield* TaskPool.make(1)]
      const inner = TaskPool.run(a, Effect.succeed("inner"))
      assert.strictEqual(yield* TaskPool.run(a, TaskPool.run(b, inner)), "inner")
      const late = Effect.flatMap(TaskPool.submit(b, inner), (future) => Effect.andThen(turns(), future))
      assert.strictEqual(yield* TaskPool.run(a, late), "inner")
    }),
  )

  it.effect.each<[string, (pool: Pool) => Effect.Effect<void>]>([
    ["idle", TaskPool.idle],
    ["close", (pool) => TaskPool.close(pool)],
  ])("%s from two tasks waits for the others, and not for them", ([, wait]) =>
    Effect.gen(function* () {
      const p = probe()
      const pool = yield* TaskPool.make({ size: 1, perKey: 1 })
      yield* TaskPool.pause(pool)
      const waiting = Effect.map(wait(pool), () => [...p.started])
      const futures = yield* Effect.forEach(
        [TaskPool.run(pool, waiting), waiting, Effect.as(p.watch("other", turns()), [])],
        (task) => TaskPool.submit(pool, task, { key: "same" }),
      )
      yield* TaskPool.resume(pool)
      assert.deepStrictEqual(yield* Effect.all(futures), [["other"], ["other"], []])
    }),
  )

  it.effect("spares the task that closes without grace", () =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make(2)
      const other = yield* TaskPool.submit(pool, Effect.never)
      assert.strictEqual(yield* TaskPool.run(pool, Effect.as(TaskPool.close(pool, { grace: 0 }), "spared")), "spared")
      assert.strictEqual(yield* Future.status(other), "cancelled")
    }),
  )
})
