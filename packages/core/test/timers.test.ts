import { assert, it } from "@effect/vitest"
import { Effect, type Scope } from "effect"
import { Flow, Future, Loop, Retry, Sizer, TaskGroup, TaskPool } from "../src/index.ts"
import { World } from "./model/steppedWorld.ts"

const long = "1 hour"
const brief = Effect.yieldNow
const busyPool = (options: TaskPool.Options<unknown>, each?: TaskPool.RunOptions) =>
  Effect.flatMap(TaskPool.make(options), (pool) => Effect.forEach([1, 2], () => TaskPool.submit(pool, brief, each)))

it.each<[string, Effect.Effect<unknown, unknown, Scope.Scope>]>([
  ["a future's time limit", Effect.flatten(Future.start(brief, { timeout: long }))],
  ["a task's time limits", busyPool({ size: 1, grace: long }, { timeout: long, queueTimeout: long, runTimeout: long })],
  ["a rate limit", busyPool({ size: 1, rate: { limit: 1, per: long } })],
  ["idle workers", busyPool({ size: 1, grace: long, worker: { create: Effect.void, idleTimeout: long } })],
  ["a sizer", busyPool({ size: Sizer.demand() })],
  ["killTimeout", busyPool({ size: 1, killTimeout: long })],
  ["a hedge", Flow.hedge(brief, { delay: long })],
  ["a loop", Loop.repeat(({ stop }) => stop, { every: long })],
  ["a retry", Retry.run(brief, { timeout: long, attemptTimeout: long })],
  ["a group", Effect.flatMap(TaskGroup.make()({ timeout: long }), (group) => TaskGroup.add(group, brief))],
])("leaves no timer of %s behind", (_, program) => {
  const world = new World(2048)
  const fiber = world.fork(Effect.scoped(program))
  world.settle()
  assert.strictEqual(fiber.pollUnsafe()?._tag, "Success")
  world.assertAtRest([fiber])
})
