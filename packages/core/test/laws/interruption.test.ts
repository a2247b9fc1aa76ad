// How interruption and masks reach one task, under every operator that runs one.
import { describe } from "@effect/vitest"
import { Cause, Effect, Exit, Fiber } from "effect"
import { awaited, every, onCaller, onChild, racing, type Run, settling, streaming } from "./operators.ts"
import { cached } from "./sharing.ts"
import { after, failAfter, law, type Scenario, show } from "./world.ts"

const inheriting = [...onCaller, ...onChild, ...settling]
const forking = [...onChild, ...settling, ...racing, ...streaming]
const stoppable = [...awaited, ...cached]

describe("interruption", () => {
  law(
    "an interrupted caller waits for the task's finalizers",
    stoppable,
    (run, { interruptAt, log }) =>
      interruptAt(10, run(Effect.ensuring(Effect.never, Effect.delay(log("cleaned"), 50)))),
    ["cleaned", "caller: interrupt"],
  )

  law(
    "the task's finalizers run before the caller's",
    stoppable,
    (run, { interruptAt, watch }) => interruptAt(10, watch("outer", run(watch("inner", Effect.never)))),
    ["inner: interrupt", "outer: interrupt", "caller: interrupt"],
  )

  const diesInCleanup: Scenario<Run> = (run, { interruptAt }) =>
    interruptAt(10, run(Effect.ensuring(Effect.never, Effect.die("cleanup"))))
  law("a finalizer's defect is in the interrupted caller's exit", [...onCaller, ...onChild], diesInCleanup, [
    "caller: die cleanup, interrupt",
  ])

  const interruptors: Scenario<Run> = (run, { log }) =>
    Effect.gen(function* () {
      const names = new Map([[yield* Effect.fiberId, "outsider"]])
      const task = Effect.onInterrupt(Effect.never, (ids) =>
        log([...ids].map((id) => names.get(id) ?? "unknown").join()),
      )
      const caller = yield* Effect.forkChild(run(task))
      names.set(caller.id, "caller")
      yield* Effect.sleep(10)
      yield* Fiber.interrupt(caller)
    })
  law("the task learns who interrupted its caller", onCaller, interruptors, ["outsider"])
  law(
    "the task's interruptor is its caller",
    [...onChild, ...settling, ...racing, ...cached].filter(({ name }) => !/Flow.all with/.test(name)),
    interruptors,
    ["caller"],
  )

  law(
    "the caller's exit names its interruptor",
    every,
    (run, { log }) =>
      Effect.gen(function* () {
        const caller = yield* Effect.forkChild(Effect.tap(run(after(50, 1)), log))
        yield* Effect.sleep(10)
        yield* Fiber.interrupt(caller)
        const exit = yield* Fiber.await(caller)
        yield* log(Exit.isFailure(exit) && Cause.interruptors(exit.cause).has(yield* Effect.fiberId))
        yield* Effect.sleep(100)
      }),
    ["true"],
  )

  law(
    "a promise's signal is aborted",
    stoppable,
    (run, { interruptAt, lines }) =>
      interruptAt(
        10,
        run(
          Effect.promise((signal) => new Promise(() => signal.addEventListener("abort", () => lines.push("aborted")))),
        ),
      ),
    ["aborted", "caller: interrupt"],
  )

  law(
    "a task that interrupts its own caller is stopped",
    [...inheriting, ...racing],
    (run, { log, watch }) =>
      Effect.gen(function* () {
        const task = Effect.andThen(
          Effect.delay(
            Effect.sync(() => caller.interruptUnsafe()),
            10,
          ),
          after(10, 1),
        )
        const caller: Fiber.Fiber<unknown, unknown> = yield* Effect.forkChild(run(watch("task", task)))
        yield* log(show(yield* Fiber.await(caller)))
      }),
    ["task: interrupt", "interrupt"],
  )

  law(
    "the operator works again after an interruption",
    stoppable,
    (run, { interruptAt, result }) => Effect.andThen(interruptAt(10, run(Effect.never)), result(run(after(10, 1)))),
    ["caller: interrupt", "ok 1"],
  )
})

describe("masks", () => {
  law(
    "an uninterruptible caller's task runs to its end",
    every,
    (run, { interruptAt, watch }) =>
      interruptAt(10, Effect.uninterruptible(watch("call", run(watch("task", after(50, 1)))))),
    ["task: ok 1", "call: ok 1", "caller: interrupt"],
  )

  const restored: Scenario<Run> = (run, { interruptAt, watch }) =>
    interruptAt(
      10,
      Effect.uninterruptibleMask((restore) => run(watch("task", restore(after(50, 1))))),
    )
  law("`restore` inside the task lets the caller be interrupted", onCaller, restored, [
    "task: interrupt",
    "caller: interrupt",
  ])
  law("`restore` on another fiber does not expose the caller", [...forking, ...cached], restored, [
    "task: ok 1",
    "caller: interrupt",
  ])

  const selfInterrupting: Scenario<Run> = (run, { watch }) => {
    const task = Effect.withFiber((fiber) =>
      Effect.andThen(
        Effect.sync(() => fiber.interruptUnsafe()),
        watch("task", after(10, 1)),
      ),
    )
    return Effect.flatMap(
      Effect.forkChild(Effect.uninterruptible(run(Effect.andThen(Effect.yieldNow, task)))),
      Fiber.await,
    )
  }
  law("a task inherits its caller's mask", inheriting, selfInterrupting, ["task: ok 1"])
  law("a racing, forked or shared task does not inherit the mask", [...racing, ...cached], selfInterrupting, [])

  law(
    "an uninterruptible task holds up its interrupted caller",
    stoppable,
    (run, { interruptAt, watch }) => interruptAt(10, run(Effect.uninterruptible(watch("task", after(50, 1))))),
    ["task: ok 1", "caller: interrupt"],
  )

  law(
    "the caller is interruptible again afterwards",
    every,
    (run, { interruptAt, watch }) => interruptAt(20, Effect.andThen(run(after(10, 1)), watch("next", after(50, 2)))),
    ["next: interrupt", "caller: interrupt"],
  )

  law(
    "the caller is still masked afterwards",
    every,
    (run, { interruptAt, watch }) =>
      interruptAt(20, Effect.uninterruptible(Effect.andThen(run(after(10, 1)), watch("next", after(50, 2))))),
    ["next: ok 2", "caller: interrupt"],
  )

  law(
    "a task runs in the finalizer of an interrupted fiber",
    every,
    (run, { interruptAt, result }) => interruptAt(10, Effect.ensuring(Effect.never, result(run(after(10, 1))))),
    ["ok 1", "caller: interrupt"],
  )

  law(
    "a task's failure is caught in the finalizer of an interrupted fiber",
    every,
    (run, { interruptAt, result }) => interruptAt(10, Effect.ensuring(Effect.never, result(run(failAfter(10, "no"))))),
    ["fail no", "caller: interrupt"],
  )

  law(
    "a task does not start once a held interruption is let in",
    every,
    (run, { interruptAt, log }) =>
      interruptAt(
        10,
        Effect.uninterruptibleMask((restore) => Effect.andThen(Effect.sleep(20), restore(run(log("started"))))),
      ),
    ["caller: interrupt"],
  )
})
