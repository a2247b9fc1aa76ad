// Pools and forks: what has an owner, and several callers.
import { assert, describe, it } from "@effect/vitest"
import { Context, Effect, Exit, Fiber, Layer, ManagedRuntime, Scope, Semaphore } from "effect"
import { TaskPool } from "../../src/index.ts"
import { forks, pools, type Run } from "./operators.ts"
import { batched } from "./sharing.ts"
import { after, type Any, failAfter, law, observe, type Pair } from "./world.ts"

const begin = (effect: Any) => Effect.forkChild(effect, { startImmediately: true })
const together = (...effects: Array<Any>) => Effect.all(effects, { concurrency: "unbounded" })

/** The same operators, each in a scope that the scenario closes. */
const closable = <Operator>(pairs: Array<Pair<Operator>>) =>
  pairs.map(({ name, ours, theirs }) => {
    const inScope = (make: typeof ours) =>
      Effect.flatMap(Scope.make(), (scope) =>
        Effect.map(Scope.provide(make, scope), (operator) => ({
          operator,
          scope,
          close: Scope.close(scope, Exit.void),
        })),
      )
    return { name, ours: inScope(ours), theirs: inScope(theirs) }
  })

describe("a pool, beside a semaphore", () => {
  const plain = pools.filter(({ name }) => !name.includes("queued"))

  law(
    "waiters start in order",
    plain,
    (run, { log }) => together(...[1, 2, 3].map((n) => run(Effect.delay(log(n), 40 - 10 * n)))),
    ["1", "2", "3"],
  )
  law(
    "a slot is held through the task's finalizers",
    plain,
    (run, { interruptAt, log }) =>
      together(
        interruptAt(10, run(Effect.ensuring(Effect.never, Effect.delay(log("cleaned"), 50)))),
        run(Effect.delay(log("next"), 1)),
      ),
    ["cleaned", "caller: interrupt", "next"],
  )
  law(
    "an interrupted waiter never starts, and takes no slot",
    plain,
    (run, { interruptAt, log }) => together(run(after(50, 1)), interruptAt(10, run(log("second"))), run(log("third"))),
    ["caller: interrupt", "third"],
  )
  law(
    "a masked waiter keeps its place",
    plain,
    (run, { interruptAt, log }) =>
      together(run(after(50, 1)), interruptAt(10, Effect.uninterruptible(run(log("second"))))),
    ["second", "caller: interrupt"],
  )
  law(
    "a waiter that is interrupted as the slot comes free gives it back",
    plain,
    (run, { result }) =>
      Effect.gen(function* () {
        yield* begin(
          Effect.andThen(
            run(Effect.sleep(10)),
            Effect.suspend(() => Fiber.interrupt(waiter)),
          ),
        )
        const waiter: Fiber.Fiber<unknown, unknown> = yield* begin(run(Effect.never))
        yield* result(run(Effect.succeed(1)))
      }),
    ["ok 1"],
  )
  law(
    "a task's child holds no slot",
    plain,
    (run, { result }) =>
      Effect.flatMap(run(Effect.forkChild(Effect.delay(run(Effect.succeed(1)), 10))), (child) =>
        result(Fiber.join(child)),
      ),
    ["ok 1"],
  )
  law(
    "waiters that are interrupted together do not start",
    plain,
    (run, { interruptAt, log }) => interruptAt(10, together(run(Effect.never), run(log("second")), run(log("third")))),
    ["caller: interrupt"],
  )
  law(
    "a failure stops a sibling that waits for its slot",
    plain,
    (run, { log, result }) => result(together(run(failAfter(10, "no")), run(log("second")))),
    ["fail no"],
  )
  law(
    "10,000 instant waiters need no stack",
    plain,
    (run, { log }) =>
      Effect.flatMap(together(run(Effect.sleep(10)), ...Array(10_000).fill(run(Effect.void))), (values) =>
        log(values.length),
      ),
    ["10001"],
  )
  law(
    "a masked caller's task ends, though the scope closes",
    closable(plain),
    ({ operator: run, close }, { result, watch }) =>
      together(result(Effect.uninterruptible(run(watch("task", after(50, 1))))), Effect.delay(close, 10)),
    ["task: ok 1", "ok 1"],
  )

  it("the scope waits for a masked caller's task", async () => {
    const lines = await observe(({ log, watch }) =>
      Effect.andThen(
        Effect.scoped(
          Effect.flatMap(TaskPool.make(1), (pool) =>
            Effect.andThen(
              begin(Effect.uninterruptible(TaskPool.run(pool, watch("task", after(50, 1))))),
              Effect.sleep(10),
            ),
          ),
        ),
        log("closed"),
      ),
    )
    assert.deepStrictEqual(lines, ["task: ok 1", "closed"])
  })
})

describe("an operator in a ManagedRuntime whose first use was runSync", () => {
  const Operator = Context.Service<Run>("laws/Operator")
  const semaphore = Effect.map(
    Semaphore.make(1),
    (made): Run =>
      (task) =>
        made.withPermits(1)(task),
  )

  it.each([{ ...pools[0]!, theirs: semaphore }, ...batched])(
    "lets the event loop turn: $name",
    async ({ ours, theirs }) => {
      for (const make of [theirs, ours]) {
        const runtime = ManagedRuntime.make(Layer.effect(Operator, make))
        const run = runtime.runSync(Operator)
        let turned = false
        const task = Effect.andThen(
          Effect.yieldNow,
          Effect.sync(() => turned),
        )
        setImmediate(() => (turned = true))
        const seen = await runtime.runPromise(together(...Array(3000).fill(run(task))) as Effect.Effect<Array<boolean>>)
        await runtime.dispose()
        assert.isTrue(seen.at(-1), make === ours ? "Our operator" : "Effect's operator")
      }
    },
  )
})

describe("a submitted task, beside a fork", () => {
  law(
    "it outlives the fiber that submitted it",
    forks,
    (fork, { result }) => Effect.flatMap(Effect.flatMap(begin(fork(after(50, 1))), Fiber.join), (wait) => result(wait)),
    ["ok 1"],
  )
  law(
    "an interrupted waiter leaves it running",
    forks,
    (fork, { interruptAt, result }) =>
      Effect.flatMap(fork(after(50, 1)), (wait) => Effect.andThen(interruptAt(10, wait), result(wait))),
    ["caller: interrupt", "ok 1"],
  )
  law(
    "it is interruptible though its submitter is masked, and its scope waits for it",
    closable(forks),
    ({ operator: fork, scope, close }, { log }) => {
      const task = Effect.onInterrupt(after(100, 1), (ids) => Effect.delay(log(`interruptors: ${ids.size}`), 10))
      return Effect.all([
        Effect.uninterruptible(Scope.provide(fork(task), scope)),
        Effect.sleep(10),
        close,
        log("closed"),
      ])
    },
    ["interruptors: 1", "closed"],
  )
  law(
    "its scope waits while it masks itself",
    closable(forks),
    ({ operator: fork, scope, close }, { log, watch }) =>
      Effect.all([
        Scope.provide(fork(Effect.uninterruptible(watch("task", after(50, 1)))), scope),
        Effect.sleep(10),
        close,
        log("closed"),
      ]),
    ["task: ok 1", "closed"],
  )
  law(
    "every waiter gets its failure",
    forks,
    (fork, { result }) => Effect.flatMap(fork(failAfter(10, "no")), (wait) => together(result(wait), result(wait))),
    ["fail no", "fail no"],
  )
})
