// Random programs, built once from Effect's operators and once from ours, must end alike and in the same order.
import { assert, it } from "@effect/vitest"
import { Cause, Effect, Fiber, Schedule, Semaphore } from "effect"
import * as fc from "fast-check"
import { Flow, Loop, Retry, TaskPool } from "../../src/index.ts"
import { type Any, type Notebook, observe, show } from "./world.ts"

const leaves = ["succeed", "fail", "die", "interrupt", "sleep", "sleep", "sleep"] as const
const plain = ["delay", "catch", "mask", "unmask", "fork", "forkJoin", "slowFinalizer", "dyingFinalizer"] as const
const wrappers = ["pool", "timeout", "retry", "repeat"] as const
const combiners = ["all", "map", "series", "consume", "race", "any"] as const

interface Program {
  readonly kind: (typeof leaves | typeof plain | typeof wrappers | typeof combiners)[number]
  readonly parts: ReadonlyArray<Program>
}

const programs = (depth: number): fc.Arbitrary<Program> => {
  const node = (kinds: ReadonlyArray<Program["kind"]>, parts: fc.Arbitrary<Array<Program>>) =>
    fc.record({ kind: fc.constantFrom(...kinds), parts })
  const leaf = node(leaves, fc.constant([]))
  if (depth === 0) return leaf
  const part = programs(depth - 1)
  return fc.oneof(
    { withCrossShrink: true },
    { weight: 1, arbitrary: leaf },
    { weight: 3, arbitrary: node(plain, fc.tuple(part)) },
    { weight: 2, arbitrary: node(wrappers, fc.tuple(part)) },
    { weight: 3, arbitrary: node(combiners, fc.array(part, { minLength: 1, maxLength: 3 })) },
  )
}

type Operators = Record<(typeof wrappers)[number], (task: Any, ms: number) => Any> &
  Record<(typeof combiners)[number], (tasks: Array<Any>) => Any>

const self = (task: Any) => task
const once = (ms: number) => Schedule.max([Schedule.spaced(ms), Schedule.recurs(1)])

const theirs = Effect.map(Semaphore.make(2), (semaphore): Operators => ({
  pool: (task) => semaphore.withPermits(1)(task),
  timeout: (task, ms) => Effect.timeout(task, ms),
  retry: (task, ms) => Effect.mapError(Effect.retry(task, once(ms)), () => "spent"),
  repeat: (task) => Effect.repeat(task, { times: 1 }),
  all: (tasks) => Effect.all(tasks, { concurrency: "unbounded" }),
  map: (tasks) => Effect.forEach(tasks, self, { concurrency: 2 }),
  series: (tasks) => Effect.all(tasks),
  consume: (tasks) => Effect.forEach(tasks, self, { discard: true }),
  race: (tasks) => Effect.raceAllFirst(tasks),
  any: (tasks) => Effect.mapError(Effect.raceAll(tasks), () => "all"),
}))

const ours = Effect.map(TaskPool.make(2), (pool): Operators => ({
  pool: (task) => TaskPool.run(pool, task),
  timeout: (task, ms) => Flow.timeout(task, ms),
  retry: (task, ms) => Effect.mapError(Retry.run(task, { attempts: 2, delay: ms }), () => "spent"),
  repeat: (task) => Loop.repeat(({ index, stop }) => Effect.andThen(task, index === 1 ? stop : Effect.void)),
  all: (tasks) => Flow.all(tasks),
  map: (tasks) => Flow.map(tasks, self, { concurrency: 2 }),
  series: (tasks) => Flow.series(tasks),
  consume: (tasks) => Loop.consume(tasks, self),
  race: (tasks) => Flow.race(tasks),
  any: (tasks) => Effect.mapError(Flow.any(tasks), () => "all"),
}))

/** Every node has a finalizer that logs its exit. `step` runs after each. */
const build = (root: Program, operators: Operators, { log }: Notebook, step: Effect.Effect<void>): Any => {
  let count = 0
  const visit = ({ kind, parts }: Program, onPool: boolean): Any => {
    const id = ++count
    // No two sums of these are equal in practice, so no order rests on a tie between timers.
    const ms = 10 + 40 * ((Math.sqrt(id + 0.37) * 1000) % 1)
    const tasks = parts.map((part) => visit(part, onPool || kind === "pool"))
    const task = tasks[0]!
    const body = (): Any => {
      switch (kind) {
        case "succeed":
          return Effect.succeed(id)
        case "fail":
          return Effect.fail(id)
        case "die":
          return Effect.die(id)
        case "interrupt":
          return Effect.interrupt
        case "sleep":
          return Effect.as(Effect.sleep(ms), id)
        case "delay":
          return Effect.delay(task, ms)
        case "catch":
          return Effect.catchCause(task, () => Effect.succeed(id))
        case "mask":
          return Effect.uninterruptible(task)
        case "unmask":
          return Effect.interruptible(task)
        case "fork":
          return Effect.as(Effect.forkChild(task, { startImmediately: true }), id)
        case "forkJoin":
          return Effect.flatMap(Effect.forkChild(task, { startImmediately: true }), Fiber.join)
        case "slowFinalizer":
          return Effect.ensuring(task, Effect.sleep(ms))
        case "dyingFinalizer":
          return Effect.ensuring(task, Effect.die(id))
        // A pool lends a task's slot to the tasks inside it, where a semaphore would deadlock.
        case "pool":
          return onPool ? task : operators.pool(task, ms)
        // `Effect.repeat` keeps only the first error of a cause.
        case "repeat":
          return Effect.as(operators.repeat(Effect.catch(task, Effect.fail), ms), id)
        case "timeout":
        case "retry":
          return operators[kind](task, ms)
        // `Flow.any` ends at a defect, where `raceAll` goes on, and leaves interruptions out of its error.
        case "any":
          return operators.any(
            tasks.map((each) =>
              Effect.catchCauseIf(
                each,
                (cause) => Cause.hasDies(cause) || Cause.hasInterrupts(cause),
                () => Effect.fail(id),
              ),
            ),
          )
        default:
          return operators[kind](tasks)
      }
    }
    return Effect.onExit(body(), (exit) => Effect.andThen(log(`${kind} ${id}: ${show(exit)}`), step))
  }
  return visit(root, false)
}

/** When the program is interrupted: at a time, or from within its nth finalizer. */
type Stop = { readonly at: number } | { readonly step: number } | undefined

const run = async (program: Program, stop: Stop, make: Effect.Effect<Operators, never, any>) => {
  const lines = await observe((book) =>
    Effect.gen(function* () {
      let steps = 0
      // It lets the others run first: how often an operator yields is no law, and a parent that is interrupted while it
      // starts tasks starts no more of ours, but all of Effect's.
      const interrupt = Effect.map(Effect.sleep(0.001), () => fiber.interruptUnsafe())
      const step = Effect.suspend(() =>
        stop !== undefined && "step" in stop && ++steps === stop.step ? interrupt : Effect.void,
      )
      const fiber: Fiber.Fiber<unknown, unknown> = yield* Effect.forkChild(build(program, yield* make, book, step))
      if (stop !== undefined && "at" in stop) yield* Effect.forkChild(Effect.delay(Fiber.interrupt(fiber), stop.at))
      yield* book.log(`exit: ${show(yield* Fiber.await(fiber))}`)
    }),
  )
  // We report the defect of a loser, which Effect drops.
  return lines.filter((line) => !/^(reported|unhandled): .*die/.test(line))
}

const stops: fc.Arbitrary<Stop> = fc.oneof(
  fc.constant(undefined),
  fc.record({ at: fc.integer({ min: 1, max: 100 }) }),
  fc.record({ step: fc.integer({ min: 1, max: 12 }) }),
)

it("a random program has the same exit, and runs its finalizers in the same order", { timeout: 3_600_000 }, () =>
  fc.assert(
    fc.asyncProperty(programs(4), stops, async (program, stop) => {
      const expected = await run(program, stop, theirs)
      assert.match(expected.at(-1)!, /^exit: /)
      assert.deepStrictEqual(await run(program, stop, ours), expected)
    }),
    { seed: Number(process.env.MODEL_SEED ?? 1), numRuns: Number(process.env.MODEL_RUNS ?? 1500) },
  ),
)
