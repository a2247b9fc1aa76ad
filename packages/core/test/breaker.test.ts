import { assert, describe, expect, it } from "@effect/vitest"
import { Effect, Exit, Fiber, Metric } from "effect"
import { TestClock } from "effect/testing"
import {
  type BreakerOptions,
  CircuitOpen,
  Flow,
  type PoolEvent,
  PoolFull,
  QuotaStore,
  Retry,
  StoreUnavailable,
  TaskPool,
} from "../src/index.ts"
import { poolOf } from "../src/internal/assembly/assembly.ts"
import type { Permit } from "../src/internal/pool/permit.ts"
import { Harmless } from "../src/private.ts"
import { begin, defectOf, errorOf, probe, turns, withUnhandled } from "./probe.ts"

/** By default one failure opens it for a second. */
const guarded = Effect.fnUntraced(function* (
  breaker: BreakerOptions = {},
  options: Partial<TaskPool.Options<any>> = {},
) {
  const events: Array<PoolEvent> = []
  const pool = yield* TaskPool.make({
    size: 4,
    ...options,
    breaker: { failures: 1, openFor: 1000, ...breaker },
    onEvent: (event) => event.type === "breaker" && events.push(event),
  })
  const run = <A, E>(task: Effect.Effect<A, E>, each: TaskPool.RunOptions = {}) => TaskPool.run(pool, task, each)
  const state = (key?: string) => Effect.map(TaskPool.stats(pool, { key }), (stats) => stats.breaker)
  return {
    pool,
    events,
    run,
    state,
    fail: (error: unknown = "down", key?: string) => Effect.flip(run(Effect.fail(error), { key })),
    /** Runs a task for each letter, which fails if that is `x`. Gives the state after them. */
    play: (outcomes: string) =>
      Effect.andThen(
        Effect.forEach(outcomes, (letter) => Effect.exit(run(letter === "x" ? Effect.fail("down") : Effect.void))),
        state(),
      ),
  }
})

describe("it opens", () => {
  it.effect("by default after five failures in a row, for ten seconds", () =>
    Effect.gen(function* () {
      const { fail, play } = yield* guarded({ failures: undefined, openFor: undefined }, { name: "api" })
      assert.deepStrictEqual([yield* play("xxxx.xxxx"), yield* play("x")], ["closed", "open"])
      yield* TestClock.adjust(400)
      const error = yield* fail()
      assert.instanceOf(error, CircuitOpen)
      expect(error).toMatchObject({ pool: "api", key: undefined, retryAfter: 9600, cause: "down" })
      assert.strictEqual(Retry.after(error), 9600)
    }),
  )

  it.effect("at a share of failures among enough tasks in the window", () =>
    Effect.gen(function* () {
      const { play } = yield* guarded({ failures: undefined, rate: { ratio: 0.5 } })
      assert.strictEqual(yield* play("xxxxxxxxx"), "closed")
      yield* TestClock.adjust(10_000)
      assert.deepStrictEqual([yield* play("......xxxxx"), yield* play("x")], ["closed", "open"])
    }),
  )

  it.effect.each([false, true])("before the slot is handed on, and the refused spend nothing (store: %s)", (shared) =>
    Effect.gen(function* () {
      const store = shared ? yield* QuotaStore.memory : undefined
      const { pool, run } = yield* guarded({}, { size: 1, queue: 1, name: "a", store, rate: { limit: 9, per: 5000 } })
      const tasks = probe()
      const fibers = yield* Effect.forEach([1, 2, 3], (id) => begin(run(tasks.task(id))))
      yield* turns()
      yield* tasks.fail(1, "down")
      expect(yield* Effect.forEach(fibers, errorOf)).toMatchObject(["down", { retryAfter: 1000 }, { retryAfter: 1000 }])
      assert.deepStrictEqual(tasks.started, [1])
      expect(yield* TaskPool.stats(pool)).toMatchObject({ failed: 1, rejected: 2, running: 0, quotas: [{ used: 1 }] })
    }),
  )

  it.effect("for a task that has a slot and waits for a worker, which gets its quota back", () =>
    Effect.gen(function* () {
      let made = 0
      const worker = { create: Effect.suspend(() => (made++ === 0 ? Effect.void : Effect.never)) }
      const { pool, run } = yield* guarded({}, { worker, rate: { limit: 9, per: 5000 } })
      const tasks = probe()
      const [, second] = yield* Effect.forEach([1, 2], (id) => begin(run(tasks.task(id))))
      expect(yield* TaskPool.tasks(pool)).toMatchObject([{ state: "running" }, { waitsFor: "worker" }])
      yield* tasks.fail(1, "down")
      assert.instanceOf(yield* errorOf(second!), CircuitOpen)
      expect(yield* TaskPool.stats(pool)).toMatchObject({ running: 0, quotas: [{ used: 1 }] })
    }),
  )

  it.effect("after the failed task's caller has heard, so that a flow fails with the real error", () =>
    Effect.gen(function* () {
      const { pool } = yield* guarded({}, { size: 1 })
      const tasks = probe()
      const flow = yield* begin(Flow.map([1, 2, 3], (id) => tasks.failAfter(10, id), { pool, concurrency: 3 }))
      yield* TestClock.adjust(10)
      assert.strictEqual<unknown>(yield* errorOf(flow), 1)
    }),
  )

  it.effect.each(["timeout", "runTimeout"])("when a %s passes while the task runs", (limit) =>
    Effect.gen(function* () {
      const { run, state } = yield* guarded()
      yield* begin(run(Effect.never, { [limit]: 50 }))
      yield* TestClock.adjust(50)
      assert.strictEqual(yield* state(), "open")
    }),
  )

  it.effect("for a permit that fails, and for a task that runs in its caller", () =>
    Effect.gen(function* () {
      const first = yield* guarded()
      yield* Effect.flip(Effect.scoped(Effect.andThen(TaskPool.acquire(first.pool), Effect.fail("down"))))
      assert.strictEqual(yield* first.state(), "open")

      const { fail, play, run, state } = yield* guarded({}, { size: 1, queue: 0, whenFull: "callerRuns" })
      yield* begin(run(Effect.never))
      assert.strictEqual(yield* play("x"), "open")
      assert.instanceOf(yield* fail(), CircuitOpen)
      yield* TestClock.adjust(1000)
      yield* run(Effect.void)
      assert.strictEqual(yield* state(), "closed")
    }),
  )
})

describe("it does not count", () => {
  it.effect("a cancellation, a refusal, a wait in the queue or a worker that could not be made", () =>
    Effect.gen(function* () {
      const { run, state } = yield* guarded({}, { size: 1, queue: 1, whenFull: "reject" })
      const running = yield* begin(run(Effect.never))
      const waiting = yield* begin(run(Effect.void, { timeout: 50 }))
      assert.instanceOf(yield* Effect.flip(run(Effect.void)), PoolFull)
      yield* TestClock.adjust(50)
      expect(yield* errorOf(waiting)).toMatchObject({ _tag: "TimeoutError" })
      yield* Fiber.interrupt(running)
      assert.strictEqual(yield* state(), "closed")
      const unequipped = yield* guarded({}, { worker: { create: Effect.fail("no worker") as never } })
      assert.strictEqual(yield* unequipped.play("."), "closed")
    }),
  )

  it.effect("our refusals that a task passes on, misuse, a harmless error or a lost lease, for good or ill", () =>
    Effect.gen(function* () {
      const { fail, play, pool, run } = yield* guarded({ failures: 2 })
      yield* fail()
      yield* fail(new PoolFull({ pool: "other", queue: 0 }))
      yield* fail({ [Harmless]: true })
      yield* defectOf(run(TaskPool.charge({ unknown: 1 })))
      const holder = yield* begin(run(Effect.never))
      const { execution } = poolOf(pool).ledger.running.toArray()[0] as Permit
      execution!.stop(new StoreUnavailable({ cause: "lease" }), "failed")
      assert.instanceOf(yield* errorOf(holder), StoreUnavailable)
      assert.deepStrictEqual([yield* play(""), yield* play("x")], ["closed", "open"])
    }),
  )

  it.effect("the late result of a task from before it opened", () =>
    Effect.gen(function* () {
      const { fail, play, run } = yield* guarded()
      const tasks = probe()
      yield* Effect.forEach([1, 2], (id) => begin(run(tasks.task(id))))
      yield* fail()
      yield* TestClock.adjust(1000)
      yield* Effect.andThen(tasks.open(1), turns())
      assert.deepStrictEqual([yield* play(""), yield* play(".")], ["halfOpen", "closed"])
      yield* Effect.andThen(tasks.fail(2, "late"), turns())
      assert.strictEqual(yield* play(""), "closed")
    }),
  )
})

describe("the probe", () => {
  const halfOpen = Effect.fnUntraced(function* (...args: Parameters<typeof guarded>) {
    const made = yield* guarded(...args)
    yield* made.fail()
    yield* TestClock.adjust(1000)
    return made
  })

  it.effect("runs alone, also if others were waiting, and is replaced when it is cancelled", () =>
    Effect.gen(function* () {
      const { events, fail, play, pool, run } = yield* halfOpen({}, { size: 1 })
      yield* TaskPool.pause(pool)
      const [first, second] = yield* Effect.forEach([1, 2], () => begin(run(Effect.never)))
      yield* TaskPool.resume(pool)
      assert.instanceOf(yield* errorOf(second!), CircuitOpen)
      assert.instanceOf(yield* fail(), CircuitOpen)
      yield* Fiber.interrupt(first!)
      assert.strictEqual(yield* play("."), "closed")
      expect(events).toEqual([
        { type: "breaker", state: "open", ms: 1000, error: "down" },
        { type: "breaker", state: "halfOpen" },
        { type: "breaker", state: "closed" },
      ])
    }),
  )

  it.effect("is replaced if it never gets its worker", () =>
    Effect.gen(function* () {
      let made = 0
      const create = Effect.suspend(() =>
        ++made === 2 ? Effect.fail("no worker") : Effect.void,
      ) as Effect.Effect<void>
      const { play } = yield* halfOpen({}, { worker: { create, validate: () => false } })
      assert.deepStrictEqual([yield* play("."), yield* play(".")], ["halfOpen", "closed"])
    }),
  )

  it.effect("opens it again when it fails, and openFor counts the openings since it was closed", () =>
    Effect.gen(function* () {
      const { events, play } = yield* halfOpen({ openFor: (opening) => opening * 1000 })
      yield* play("x")
      yield* TestClock.adjust(2000)
      yield* play(".x")
      expect(events.flatMap((event) => ("ms" in event ? [event.ms] : []))).toEqual([1000, 2000, 1000])
    }),
  )

  it.effect("closes it with an error that failsIf rejects", () =>
    Effect.gen(function* () {
      const { fail, state } = yield* halfOpen({ failsIf: (error) => error === "down" })
      assert.strictEqual(yield* fail("not found"), "not found")
      assert.strictEqual(yield* state(), "closed")
    }),
  )

  it.effect("may run nested tasks, whose outcomes decide nothing", () =>
    Effect.gen(function* () {
      const { fail, run, state } = yield* halfOpen({}, { size: 1 })
      const seen = yield* run(Effect.all([fail("inner"), run(run(state()))]))
      assert.deepStrictEqual([seen, yield* state()], [["inner", "halfOpen"], "closed"])
    }),
  )
})

it.effect("each key can have its own circuit, which is forgotten when quiet", () =>
  Effect.gen(function* () {
    const { fail, pool, run, state } = yield* guarded({ perKey: true }, { size: 1 })
    const tasks = probe()
    const [, same, other] = yield* Effect.forEach(["a", "a", "b"], (key, id) => begin(run(tasks.task(id), { key })))
    yield* Effect.andThen(tasks.fail(0, "down"), tasks.open(2))
    expect(yield* errorOf(same!)).toMatchObject({ _tag: "CircuitOpen", key: "a" })
    assert.strictEqual(yield* Fiber.join(other!), 2)
    assert.deepStrictEqual([yield* state("a"), yield* state("b"), yield* state()], ["open", "closed", "closed"])
    assert.instanceOf(yield* fail("down", "a"), CircuitOpen)
    yield* TestClock.adjust(61_000)
    assert.lengthOf(poolOf(pool).ledger.lanes.all(), 1)
  }),
)

it.effect("retry passes CircuitOpen on, from its own pool or from the attempt", () =>
  Effect.gen(function* () {
    const { pool, run } = yield* guarded({ failures: 2 })
    let attempts = 0
    const count = Effect.sync(() => attempts++)
    const options = { attempts: 9, delay: 0, retryIf: () => true }
    const own = yield* Effect.flip(Retry.run(Effect.andThen(count, Effect.fail("down")), { ...options, pool }))
    const inner = yield* Effect.flip(Retry.run(Effect.andThen(count, run(Effect.void)), options))
    expect([own, inner, attempts]).toMatchObject([{ _tag: "CircuitOpen" }, { _tag: "CircuitOpen" }, 3])
  }),
)

it.effect("a named pool counts the changes of its circuits", () =>
  Effect.gen(function* () {
    const { play } = yield* guarded({}, { name: "metered" })
    yield* play("xx")
    const attributes = { pool: "metered", state: "open" }
    const changes = Metric.counter("millrace_pool_breaker_changes", { attributes, incremental: true })
    assert.strictEqual((yield* Metric.value(changes)).count, 1)
  }),
)

it.effect("what failsIf and openFor throw is reported, and the defaults stand", () =>
  withUnhandled((seen) =>
    Effect.gen(function* () {
      const broken = (): never => assert.fail("bug")
      const { fail } = yield* guarded({ failsIf: broken, openFor: broken })
      assert.strictEqual(yield* fail(), "down")
      expect(yield* fail()).toMatchObject({ retryAfter: 10_000 })
      assert.lengthOf(seen, 2)
    }),
  ),
)

it.effect.each<unknown>([
  true,
  { failures: 0 },
  { rate: 0.5 },
  { rate: { ratio: 0 } },
  { rate: { ratio: 50 } },
  { rate: { ratio: 1, window: 0 } },
  { openFor: -1 },
  { failsIf: async () => true },
])("the option %j is refused", (breaker) =>
  Effect.gen(function* () {
    const exit = yield* Effect.exit(TaskPool.make({ size: 1, breaker: breaker as never }))
    assert(Exit.isFailure(exit))
    assert.match((yield* defectOf(exit)).message, /^breaker/)
  }),
)
