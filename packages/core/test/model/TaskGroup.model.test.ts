import { assert, it } from "@effect/vitest"
import { Cause, Deferred, Effect, Exit, type Fiber, Scope, Stream } from "effect"
import * as fc from "fast-check"
import { Future, TaskGroup, TaskPool } from "../../src/index.ts"
import { holds, noTimeLimit, World, yieldBudget } from "./steppedWorld.ts"

const maybe = (min: number, max: number) => fc.option(fc.integer({ min, max }), { nil: undefined, freq: 2 })
const kinds = ["add", "add", "add", "submit", "nest", "succeed", "succeed", "succeed", "fail"] as const

const scenario = fc.record({
  budget: yieldBudget,
  concurrency: maybe(1, 2),
  poolSize: maybe(1, 2),
  queue: maybe(0, 1),
  timeout: maybe(3, 5),
  onError: fc.constantFrom("cancel", "collect"),
  steps: fc.array(
    fc.record({
      kind: fc.constantFrom(...kinds, "cancel", "tick", "settle", "giveUp", "read", "close"),
      pick: fc.nat(),
      patience: fc.constantFrom(Infinity, Infinity, 0, 1, 3),
    }),
    { maxLength: 30, size: "max" },
  ),
})

type AnyExit = Exit.Exit<number, unknown>

it("a group keeps its limit, and gives each outcome exactly once, under any sequence of commands", noTimeLimit, () => {
  return holds(scenario, ({ budget, poolSize, steps, ...options }) => {
    const on = new World(budget)
    const scope = Scope.makeUnsafe()
    const pool = poolSize === undefined ? undefined : on.run(Scope.provide(TaskPool.make(poolSize), scope))
    const group = on.run(Scope.provide(TaskGroup.make<number, unknown>()({ ...options, pool }), scope))
    const limit = Math.min(options.concurrency ?? Infinity, poolSize ?? Infinity)
    const working = new Map<number, Deferred.Deferred<number, string>>()
    const futures: Array<Future.Future<number, unknown>> = []
    const callers: Array<Fiber.Fiber<unknown, unknown>> = []
    const given: Array<AnyExit> = []
    const starts: Array<number> = []
    let peak = 0
    let ids = 0

    const task = (id = ids++, gate = Deferred.makeUnsafe<number, string>()) =>
      Effect.acquireUseRelease(
        Effect.sync(() => (starts.push(id), (peak = Math.max(peak, working.set(id, gate).size)))),
        () => Deferred.await(gate),
        (_, exit) =>
          Effect.andThen(
            Exit.hasInterrupts(exit) ? Effect.sleep(1) : Effect.void,
            Effect.sync(() => working.delete(id)),
          ),
      )
    const add = (effect: Effect.Effect<number, unknown>, how = TaskGroup.add) =>
      Effect.uninterruptible(Effect.tap(how(group, effect), (future) => Effect.sync(() => futures.push(future))))
    // Waits that end together would each be given the round's outcomes, so there is one at a time.
    let settling: Fiber.Fiber<unknown> | undefined
    const settle = (timeout?: number) => {
      if (settling !== undefined && settling.pollUnsafe() === undefined) return
      settling = on.fork(Effect.map(TaskGroup.settle(group, { timeout }), (exits) => given.push(...exits)))
      callers.push(settling)
    }

    for (const { kind, patience, pick } of steps) {
      const [id, gate] = [...working][pick % working.size] ?? []
      if (kind === "add") callers.push(on.fork(add(task())))
      else if (kind === "submit") callers.push(on.fork(add(task(), TaskGroup.submit)))
      else if (kind === "nest") {
        // The parent is slow to stop for as long as its child is, so its slot stays the child's.
        callers.push(on.fork(add(Effect.uninterruptible(Effect.flatten(add(task()))))))
      } else if (kind === "succeed" && gate) Deferred.doneUnsafe(gate, Exit.succeed(id!))
      else if (kind === "fail" && gate) Deferred.doneUnsafe(gate, Exit.fail(`${id}`))
      else if (kind === "cancel" && futures.length > 0)
        callers.push(on.fork(Future.cancel(futures[pick % futures.length]!)))
      else if (kind === "tick") on.tick(2)
      else if (kind === "giveUp" || kind === "settle") settle(kind === "giveUp" ? 1 : undefined)
      else if (kind === "close") callers.push(on.fork(TaskGroup.close(group)))
      else if (kind === "read") {
        callers.push(
          on.fork(Stream.runForEach(TaskGroup.results(group), (exit) => Effect.sync(() => given.push(exit)))),
        )
      }
      on.steps(patience)
    }

    on.settle()
    callers.push(on.fork(Scope.close(scope, Exit.void)))
    on.tick(4)
    settle()
    on.settle()
    on.assertAtRest(callers)
    for (const caller of callers) {
      const exit = caller.pollUnsafe()!
      assert(Exit.isSuccess(exit) || (Cause.squash(exit.cause) as any)._tag === "Closed")
    }
    assert.isAtMost(peak, limit)
    assert.deepStrictEqual([working.size, new Set(starts).size], [0, starts.length])
    const outcomes = futures.map((future) => (on.run(Future.poll(future)) as any).value as AnyExit)
    assert.sameDeepMembers(given, outcomes)
  })
})
