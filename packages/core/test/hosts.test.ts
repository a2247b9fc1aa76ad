// A fiber that yields under fake timers is Effect's own affair. What outlives that fiber must go on without it.
import { assert, it } from "@effect/vitest"
import { Context, Effect } from "effect"
import { afterEach, vi } from "vitest"
import { TaskGroup, TaskPool } from "../src/index.ts"

type Run = (task: Effect.Effect<number>) => Effect.Effect<number, unknown>

const onPool = (options: Partial<TaskPool.Options>, run?: TaskPool.RunOptions): Run => {
  const pool = TaskPool.makeUnsafe({ size: 4, ...options }, Context.empty())
  return (task) => TaskPool.run(pool, task, run)
}

afterEach(() => void vi.useRealTimers())

it.each<[string, () => Run]>([
  ["a pool", () => onPool({})],
  ["a pool whose tasks have a time limit", () => onPool({}, { timeout: "1 hour" })],
  ["a pool with a rate", () => onPool({ rate: { limit: 1000, per: 1 } })],
  [
    "a group",
    () => {
      const group = TaskGroup.makeUnsafe<number, never, TaskGroup.Options>({ concurrency: 4 }, Context.empty())
      return (task) => Effect.flatten(TaskGroup.add(group, task))
    },
  ],
])("%s goes on after fake timers are removed unflushed", async (_, make) => {
  const realTimeout = setTimeout
  vi.useFakeTimers()
  const run = make()
  const numbers = [...Array(2000).keys()]
  const flood = () => Promise.all(numbers.map((n) => Effect.runPromise(run(Effect.promise(async () => n)))))
  const before = flood()
  await new Promise((resolve) => realTimeout(resolve, 0))
  vi.useRealTimers()
  assert.deepStrictEqual(await flood(), numbers)
  assert.deepStrictEqual(await before, numbers)
})
