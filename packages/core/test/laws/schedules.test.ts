// Retries and loops, beside `Effect.retry` and `Effect.repeat`.
import { assert, describe, it } from "@effect/vitest"
import { Clock, Effect, Fiber, Random, Schedule } from "effect"
import { Loop, Retry } from "../../src/index.ts"
import { limited } from "./operators.ts"
import { after, type Any, law, pair } from "./world.ts"

type Again = (task: Any) => Any
const thrice = Schedule.max([Schedule.spaced(10), Schedule.recurs(2)])
const retry: Again = (task) => Effect.retry(task, thrice)
const retries = [
  pair<Again>("Retry.run with a delay", (task) => Retry.run(task, { attempts: 3, delay: 10 }), retry),
  pair<Again>("Retry.run with a schedule", (task) => Retry.run(task, { schedule: thrice }), retry),
  limited<Again>(
    "Retry.run on a pool",
    (pool) => (task) => Retry.run(task, { delay: 10, pool }),
    () => retry,
  ),
]

/** Runs `task` as three attempts or turns, 10 ms apart. */
const loops = [
  pair<Again>(
    "Loop.repeat",
    (task) => Loop.repeat(({ index, stop }) => Effect.andThen(task, index === 2 ? stop : Effect.void), { every: 10 }),
    (task) => Effect.repeat(task, thrice),
  ),
  pair<Again>(
    "Loop.until",
    (task) => {
      let turns = 0
      return Loop.until(task, () => ++turns === 3, { every: 10 })
    },
    (task) => Effect.repeat(task, thrice),
  ),
]
const failing = Effect.map(
  (again: Again): Again =>
    (task) =>
      Effect.ignore(again(Effect.andThen(task, Effect.fail("no")))),
)
const repeated = [
  ...loops,
  ...retries.map(({ name, ours, theirs }) => ({ name, ours: failing(ours), theirs: failing(theirs) })),
]

describe("attempts and turns", () => {
  law(
    "they start when the schedule says",
    repeated,
    (again, { log }) => again(Effect.flatMap(Clock.currentTimeMillis, log)),
    ["0", "10", "20"],
  )
  law(
    "each sees the schedule's metadata",
    repeated,
    (again, { log }) => {
      const read = Effect.flatMap(Schedule.CurrentMetadata, ({ attempt, elapsed }) =>
        log(`${attempt} after ${elapsed}`),
      )
      return Effect.andThen(again(read), read)
    },
    ["0 after 0", "1 after 0", "2 after 10", "0 after 0"],
  )
  law(
    "all run on the caller's fiber",
    repeated,
    (again, { log }) =>
      Effect.flatMap(Effect.fiberId, (caller) => again(Effect.flatMap(Effect.fiberId, (id) => log(id === caller)))),
    ["true", "true", "true"],
  )
  law(
    "their children live as long as the caller",
    repeated,
    (again, { log, watch }) =>
      Effect.flatMap(
        Effect.forkChild(
          Effect.andThen(
            again(Effect.forkChild(watch("child", Effect.never), { startImmediately: true })),
            log("returned"),
          ),
        ),
        Fiber.join,
      ),
    ["returned", "child: interrupt", "child: interrupt", "child: interrupt"],
  )
  law(
    "an interruption in a pause ends them",
    repeated,
    (again, { interruptAt, log }) => interruptAt(15, again(log("ran"))),
    ["ran", "ran", "caller: interrupt"],
  )
  law(
    "a masked caller goes on through the pauses",
    repeated,
    (again, { interruptAt, log }) => interruptAt(5, Effect.uninterruptible(again(log("ran")))),
    ["ran", "ran", "ran", "caller: interrupt"],
  )
  law(
    "a defect ends them",
    repeated,
    (again, { log, result }) => result(again(Effect.andThen(log("ran"), Effect.die("bug")))),
    ["ran", "die bug"],
  )
  law(
    "a task that interrupts itself ends them",
    repeated,
    (again, { log, result }) => result(again(Effect.andThen(log("ran"), Effect.interrupt))),
    ["ran", "interrupt"],
  )
})

describe("retries", () => {
  law(
    "the metadata holds the last error",
    retries,
    (again, { log }) =>
      Effect.ignore(
        again(
          Effect.flatMap(Schedule.CurrentMetadata, ({ attempt, input }) =>
            Effect.andThen(log(input), Effect.fail(`error ${attempt}`)),
          ),
        ),
      ),
    ["undefined", "error 0", "error 1"],
  )
  law(
    "a failure whose finalizer dies is not retried",
    retries,
    (again, { log, result }) =>
      result(again(Effect.ensuring(Effect.andThen(log("ran"), Effect.fail("no")), Effect.die("cleanup")))),
    ["ran", "die cleanup, die no"],
  )
  law(
    "a masked attempt that fails after an interruption is the last",
    retries,
    (again, { interruptAt, log }) =>
      interruptAt(5, again(Effect.uninterruptible(Effect.all([log("ran"), after(10, 1), Effect.fail("no")])))),
    ["ran", "caller: interrupt"],
  )

  const broken = Schedule.tap(Schedule.forever, () => Effect.die("schedule"))
  law(
    "a schedule's defect ends the retry",
    [
      pair<Again>(
        "Retry.run",
        (task) => Retry.run(task, { schedule: broken }),
        (task) => Effect.retry(task, broken),
      ),
    ],
    (again, { result }) => result(again(Effect.fail("no"))),
    ["die schedule"],
  )

  const thrown = (): boolean => {
    throw "predicate"
  }
  law(
    "a predicate that throws is a defect",
    [
      pair<Any>(
        "Retry.run",
        Retry.run(Effect.fail("no"), { retryIf: thrown }),
        Effect.retry(Effect.fail("no"), { while: thrown }),
      ),
      pair<Any>("Loop.until", Loop.until(Effect.void, thrown), Effect.repeat(Effect.void, { until: thrown })),
    ],
    (effect, { result }) => result(effect),
    ["die predicate"],
  )

  const jittered = Schedule.max([Schedule.jittered(Schedule.exponential(100)), Schedule.recurs(2)])
  const theirs: Again = (task) => Effect.retry(task, jittered)
  law(
    "the seed decides the jitter",
    [
      pair<Again>("the default delay", (task) => Retry.run(task), theirs),
      pair<Again>(
        "Retry.exponential",
        (task) => Retry.run(task, { delay: Retry.exponential({ initial: 50 }) }),
        theirs,
      ),
      pair<Again>("a schedule", (task) => Retry.run(task, { schedule: jittered }), theirs),
    ],
    (again, { log }) =>
      Effect.gen(function* () {
        const took = Effect.fnUntraced(function* (seed: string) {
          const start = yield* Clock.currentTimeMillis
          yield* Random.withSeed(Effect.ignore(again(Effect.fail("no"))), seed)
          return (yield* Clock.currentTimeMillis) - start
        })
        const [first, second, other] = [yield* took("a"), yield* took("a"), yield* took("b")]
        yield* log(`same seed: ${Math.abs(first - second) < 1e-3}, other seed: ${Math.abs(first - other) < 1e-3}`)
      }),
    ["same seed: true, other seed: false"],
  )
})

describe("runSync", () => {
  const count = (run: (task: Effect.Effect<number>) => Any) => {
    let runs = 0
    Effect.runSync(run(Effect.sync(() => ++runs)) as Effect.Effect<unknown>)
    return runs
  }
  const enough = (runs: number) => runs === 5000

  it("retries 5,000 times with no pause", () => {
    assert.strictEqual(
      count((task) => Effect.retry(Effect.filterOrFail(task, enough), Schedule.forever)),
      5000,
    )
    assert.strictEqual(
      count((task) => Retry.run(Effect.filterOrFail(task, enough), { attempts: Infinity, delay: 0 })),
      5000,
    )
    assert.strictEqual(
      count((task) => Retry.run(Effect.filterOrFail(task, enough), { schedule: Schedule.forever })),
      5000,
    )
  })

  it("loops 5,000 times with no pause", () => {
    assert.strictEqual(
      count((task) => Effect.repeat(task, { until: enough })),
      5000,
    )
    assert.strictEqual(
      count((task) => Loop.until(task, enough, { every: 0 })),
      5000,
    )
    assert.strictEqual(
      count((task) => Loop.repeat(({ stop }) => Effect.flatMap(task, (runs) => (enough(runs) ? stop : Effect.void)))),
      5000,
    )
  })
})
