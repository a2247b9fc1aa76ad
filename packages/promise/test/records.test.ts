import { assert, it } from "@effect/vitest"
import { all, allSettled, consume, createBatcher, createCache, createGroup, createLatch, map } from "../src/index.ts"

it("a record of tasks gives a record, also when it is empty", async () => {
  const error = new Error("no")
  const bad = () => Promise.reject(error)
  assert.deepStrictEqual(await all({ name: async () => "Ada", age: () => 36 }), { name: "Ada", age: 36 })
  assert.strictEqual(await all({ good: () => 1, bad }).catch((reason: unknown) => reason), error)
  assert.deepStrictEqual(await allSettled({ good: () => 1, bad }), {
    good: { status: "fulfilled", value: 1 },
    bad: { status: "rejected", reason: error },
  })
  assert.deepStrictEqual([await all({}), await allSettled({})], [{}, {}])
})

const concurrency = "unbounded"
const ids = Array.from({ length: 50 }, (_, index) => index)

it.each<[string, (task: () => Promise<void>) => Promise<unknown>]>([
  ["map", (task) => map(ids, task, { concurrency })],
  ["consume", (task) => consume(ids, task, { concurrency }).result],
  [
    "a group",
    (task) => {
      const group = createGroup({ concurrency })
      ids.forEach(() => group.add(task))
      return group.wait()
    },
  ],
  [
    "a batcher",
    (task) =>
      createBatcher({ concurrency, maxSize: 1, run: (keys: Array<number>) => task().then(() => keys) }).loadMany(ids),
  ],
  [
    "a cache",
    (task) =>
      createCache({
        batch: { concurrency, maxSize: 1 },
        loadMany: (keys: Array<number>) => task().then(() => keys),
      }).fetchMany(ids),
  ],
])('%s runs everything at once when its concurrency is "unbounded"', async (_, run) => {
  const everyone = createLatch()
  let started = 0
  await run(async () => (++started === ids.length ? everyone.open() : everyone.wait()))
  assert.strictEqual(started, ids.length)
})
