import { it } from "@effect/vitest"
import { Batcher, TaskPool } from "@millrace/core"
import { Effect, Exit, type Fiber, Struct } from "effect"
import * as fc from "fast-check"
import assert from "node:assert/strict"
import { brief, command, holds, type Job, noTimeLimit, pick, runs, World, yieldBudget } from "./steppedWorld.ts"

const index = fc.nat(7)
const limits = {
  maxSize: fc.constantFrom(1, 2, 3, 100),
  maxWeight: fc.constantFrom(Infinity, 4),
  maxWait: fc.constantFrom(0, 5, Infinity),
  concurrency: fc.constantFrom(1, 2),
  queue: fc.constantFrom(Infinity, 1, 3),
}

const scenario = fc.record({
  budget: yieldBudget,
  limits: fc.record(limits),
  shareInFlight: fc.boolean(),
  grouped: fc.boolean(),
  pooled: fc.boolean(),
  lingers: fc.boolean(),
  commands: fc.array(
    fc.oneof(
      command("load", 12, { key: fc.nat(5), how: fc.constantFrom("load", "timed", "submit", "many") }),
      command("cancel", 3, { index }),
      command("end", 5, { index, how: fc.constantFrom("answer", "answer", "fail", "miss") }),
      command("advance", 2),
      command("step", 2),
      command("settle", 6),
      command("flush", 1),
      command("configure", 2, limits),
      command("close", 1, { grace: fc.constantFrom(0, 5, Infinity) }),
    ),
    { maxLength: 24, size: "max" },
  ),
})

interface Caller {
  readonly key: number
  readonly how: string
  readonly fiber: Fiber.Fiber<unknown, unknown>
  /** The batches under way that it must not join. */
  readonly tooEarly: ReadonlyArray<Job<Array<number>>>
  cancelled: boolean
}

it("a batcher keeps its guarantees through any sequence", noTimeLimit, () =>
  holds(scenario, ({ budget, commands, grouped, limits: initial, lingers, pooled, shareInFlight }) => {
    const world = new World<Array<number>>(budget)
    const callers: Array<Caller> = []
    const closers: Array<Fiber.Fiber<unknown>> = []
    const breaches: Array<string> = []
    // The limits in force, and those of a `configure` that is under way.
    let bounds = [initial]
    const pool = pooled ? TaskPool.makeUnsafe(1, world.context) : undefined
    const run = (keys: Array<number>) => {
      const weight = keys.reduce((sum, key) => sum + key, 0)
      const fits = bounds.some(
        ({ maxSize, maxWeight }) => keys.length <= maxSize && (keys.length === 1 || weight <= maxWeight),
      )
      if (keys.length === 0 || !fits) breaches.push(`a batch of the wrong size: ${keys.join()}`)
      if (new Set(keys).size < keys.length) breaches.push("a key twice in one batch")
      if (grouped && new Set(keys.map((key) => key % 2)).size > 1) breaches.push("two groups in one batch")
      if (world.unfinished.length >= (pooled ? 1 : Math.max(...bounds.map((each) => each.concurrency)))) {
        breaches.push("too many batches at once")
      }
      return world.job(keys, lingers)
    }
    const batcher = Batcher.makeUnsafe<number, unknown, never, number, number>(
      { ...initial, run, pool, shareInFlight, weigh: (key) => key, groupBy: grouped ? (key) => key % 2 : undefined },
      world.context,
    )

    const ask = (key: number, how: string): Effect.Effect<unknown, unknown> => {
      if (how === "submit") return Effect.flatten(Batcher.submit(batcher, key))
      if (how === "many") return Effect.flatMap(Batcher.loadMany(batcher, [key, key]), ([, second]) => second!)
      return Batcher.load(batcher, key, how === "timed" ? { timeout: 5 } : undefined)
    }
    const end = (job: Job<Array<number>> | undefined, how: string): void => {
      const answers = new Map(how === "miss" ? [] : job?.input.map((key) => [key, { key, job }]))
      job?.end(how === "fail" ? Exit.fail({ job }) : Exit.succeed(answers))
    }
    const settle = (): void => {
      world.settle()
      const { blocked, queued, running } = world.run(Batcher.stats(batcher))
      // A submitted load goes on without its producer.
      const waiting = callers.filter(({ fiber, how }) => fiber.pollUnsafe() === undefined || how === "submit")
      const { concurrency, maxWait, queue } = bounds.at(-1)!
      assert.equal(running, world.unfinished.length)
      assert(queued + blocked <= waiting.length, "an input waits for nobody")
      assert(blocked === 0 || queued >= queue, "an input is blocked though there is room")
      if (maxWait === 0 && queued > 0) assert(running >= (pooled ? 1 : concurrency), "a due batch leaves a slot unused")
      for (const { input, state } of world.unfinished) {
        assert(state === "stopping" || waiting.some(({ key }) => input.includes(key)), "a batch runs for nobody")
      }
      if (closers.some((closer) => closer.pollUnsafe() !== undefined)) assert.equal(running + queued + blocked, 0)
      if (closers.length === 0) bounds = bounds.slice(-1)
    }

    for (const next of commands) {
      if (next.type === "load") {
        const tooEarly = world.jobs.filter(
          ({ state }) => state === "stopping" || (!shareInFlight && state === "running"),
        )
        callers.push({ ...next, tooEarly, fiber: world.fork(ask(next.key, next.how)), cancelled: false })
      } else if (next.type === "cancel") {
        const caller = pick(callers, next.index)
        if (caller !== undefined) caller.cancelled = true
        caller?.fiber.interruptUnsafe()
      } else if (next.type === "configure") {
        bounds.push(next)
        world.run(Batcher.configure(batcher, Struct.omit(next, ["type"])))
      } else if (next.type === "end") end(pick(world.unfinished, next.index), next.how)
      else if (next.type === "close") closers.push(world.fork(Batcher.close(batcher, { grace: next.grace })))
      else if (next.type === "flush") world.run(Batcher.flush(batcher))
      else if (next.type === "advance") world.advance(5)
      else if (next.type === "step") world.step()
      else settle()
    }

    settle()
    const wasClosed = closers.length > 0
    closers.push(world.fork(Batcher.close(batcher)))
    for (settle(); world.unfinished.length > 0; world.settle()) end(world.unfinished[0], "answer")
    world.assertAtRest([...closers, ...callers.map(({ fiber }) => fiber)])
    assert.deepEqual(breaches, [])
    assert.equal(world.run(Batcher.stats(batcher)).batches, world.jobs.length)
    for (const { cancelled, fiber, how, key, tooEarly } of callers) {
      const fate = brief(fiber.pollUnsafe())
      if (typeof fate === "object") {
        assert(fate.job.input.includes(key) && (fate.key ?? key) === key, "the answer to another key")
        assert(!tooEarly.includes(fate.job), "the answer of a batch that could not be joined")
      } else {
        const excuses = {
          interrupted: cancelled,
          TimeoutError: how === "timed",
          Closed: wasClosed,
          Cancelled: wasClosed,
        }
        assert(fate === "MissingResult" || excuses[fate as "Closed"], `${fate} without a reason`)
      }
    }
  }),
)

const promiseScenario = fc.record({
  shareInFlight: fc.boolean(),
  commands: fc.array(
    fc.oneof(
      command("promise", 12, { key: fc.nat(9) }),
      command("fiber", 2, { key: fc.nat(9) }),
      command("cancel", 1, { index }),
      command("end", 3, { index }),
      command("settle", 2),
      command("configure", 2, { maxSize: limits.maxSize, concurrency: limits.concurrency, queue: limits.queue }),
    ),
    { maxLength: 24, size: "max" },
  ),
})

it("each promise of a load gets its own key's outcome through any sequence", noTimeLimit, () =>
  fc.assert(
    fc.asyncProperty(promiseScenario, async ({ commands, shareInFlight }) => {
      const world = new World<Array<number>>(2048)
      const run = (keys: Array<number>) => world.job(keys, false)
      const batcher = Batcher.makeUnsafe({ run, shareInFlight, maxSize: 3, concurrency: 1 }, world.context)
      const fibers: Array<Fiber.Fiber<unknown, unknown>> = []
      const expected: Array<string> = []
      const seen: Array<unknown> = []
      const end = (job: Job<Array<number>> | undefined): void =>
        job?.end(Exit.succeed(job.input.map((key) => (key % 3 === 0 ? Exit.fail(key) : `value ${key}`))))

      for (const next of commands) {
        if (next.type === "promise") {
          const position = expected.push(`${next.key % 3 === 0 ? "error" : "value"} ${next.key}`) - 1
          Batcher.loadUnsafe(batcher, next.key).then(
            (value) => (seen[position] = value),
            (error) => (seen[position] = `error ${error}`),
          )
        } else if (next.type === "fiber") fibers.push(world.fork(Batcher.load(batcher, next.key)))
        else if (next.type === "cancel") pick(fibers, next.index)?.interruptUnsafe()
        else if (next.type === "end") end(pick(world.unfinished, next.index))
        else if (next.type === "configure") world.run(Batcher.configure(batcher, Struct.omit(next, ["type"])))
        else world.settle()
      }

      for (world.settle(); world.unfinished.length > 0; world.settle()) end(world.unfinished[0])
      await new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)))
      assert.deepEqual(seen, expected)
      assert(
        world.jobs.every(({ input }) => new Set(input).size === input.length),
        "a key twice in one batch",
      )
      assert.equal(world.run(Batcher.stats(batcher)).queued, 0)
      world.assertAtRest(fibers)
    }),
    runs,
  ),
)
