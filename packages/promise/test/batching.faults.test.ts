import { assert, describe, expect, it, vi } from "@effect/vitest"
import { createBatcher, createCache, createPool, createSingleFlight, sizer, TimeoutError } from "@millrace/promise"
import { runInNewContext } from "node:vm"
import { onTestFinished } from "vitest"
import { fakeTime, gates, rejection, turn } from "./gates.ts"

describe("results from another realm", () => {
  const foreign: Error = runInNewContext("new TypeError('no such row')")

  it("an error fails its key, and is not cached", async () => {
    const cache = createCache({ loadMany: (ids: Array<number>) => ids.map((id) => (id === 1 ? foreign : { id })) })
    assert.deepStrictEqual(await Promise.all([rejection(cache.fetch(1)), cache.fetch(2)]), [foreign, { id: 2 }])
    assert.deepStrictEqual(cache.keys(), [2])
  })

  it("the promises in a map are waited for", async () => {
    const loadMany = () => runInNewContext("new Map([[1, Promise.resolve('one')], [2, Promise.reject('two')]])")
    const cache = createCache({ loadMany })
    await expect(cache.fetchMany([1, 2])).rejects.toBe("two")
    assert.deepStrictEqual([...cache.getMany([1, 2])], [[1, "one"]])
  })
})

describe("a batch function that changes its array", () => {
  const rows = (ids: Array<number>) => ids.map((id) => `row ${id}`)
  // oxlint-disable-next-line unicorn/no-array-sort -- this is the fault
  const sorted = (ids: Array<number>) => ids.sort((a, b) => a - b)
  const loadAll = (run: (ids: Array<any>) => any) => {
    const { load } = createBatcher({ run })
    return Promise.all([load(3), load(1), load(2)])
  }

  it("is refused if it sorts it and answers by position", async () => {
    await expect(loadAll(async (ids) => rows(sorted(ids)))).rejects.toThrow(/changed the order.*Give a Map/)
    const cache = createCache({ loadMany: (ids: Array<number>) => rows(sorted(ids)) })
    assert.instanceOf(await rejection(cache.fetchMany([3, 1, 2])), TypeError)
    assert.isEmpty(cache.keys())
  })

  it.each<[string, (ids: Array<any>) => unknown]>([
    ["sorts it and answers by key", (ids) => new Map(sorted(ids).map((id) => [id, `row ${id}`]))],
    ["uses it up", (ids) => rows(ids.splice(0))],
    ["writes its results over it", (ids) => Object.assign(ids, rows(ids))],
  ])("is right if it %s", async (_, run) => assert.deepStrictEqual(await loadAll(run), ["row 3", "row 1", "row 2"]))
})

it.each<[string, string, () => unknown]>([
  [
    "concurency",
    "concurrency",
    () => createBatcher({ run: (ids) => ids, concurency: 1 } as { run(ids: Array<1>): Array<1> }),
  ],
  ["maxWiat", "maxWait", () => createBatcher({ run: (ids) => ids }).configure({ maxWiat: 1 } as never)],
  ["timout", "timeout", () => createBatcher({ run: (ids) => ids }).load(1, { timout: 1 } as never)],
  ["grase", "grace", () => createBatcher({ run: (ids) => ids }).close({ grase: 1 } as never)],
  ["grace", "name", () => createBatcher({ run: (ids: Array<1>) => ids, grace: 1 } as never)],
  ["stalefor", "staleFor", () => createCache({ stalefor: 1 } as never)],
  [
    "batch.maxBatchSize",
    "batch.maxSize",
    () => createCache({ loadMany: () => [], batch: { maxBatchSize: 1 } as never }),
  ],
  ["TTL", "ttl", () => createCache().set(1, 1, { TTL: 1 } as never)],
  ["forceRefresh", "refresh", () => createCache({ load: () => 1 }).fetch(1, { forceRefresh: true } as never)],
  ["frehs", "fresh", () => createSingleFlight().run(1, () => 1, { frehs: true } as never)],
])("warns once of the option %s, and names %s", async (wrong, right, call) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  await call()
  await call()
  assert.lengthOf(warn.mock.calls, 1)
  assert.match(warn.mock.calls[0]![0], new RegExp(`option ${wrong} is unknown.*${right}\\?`))
})

describe("a cache in an outage", () => {
  it("aborts a load at loadTimeout, answers at once, and stores nothing late", async () => {
    const advance = fakeTime()
    const work = gates()
    let calls = 0
    const cache = createCache({ load: (_: string, context) => work.run(++calls, context), loadTimeout: 50 })
    const first = rejection(cache.fetch("k"))
    await advance(50)
    assert.instanceOf(await first, TimeoutError)
    assert.strictEqual(work.signals.get(1)!.reason, await first)
    const second = cache.fetch("k")
    await work.open(2, 1)
    assert.deepStrictEqual([await second, cache.get("k")], [2, 2])
  })

  it("limits a load that waits behind a batch that never ends", async () => {
    const advance = fakeTime()
    const loadMany = () => new Promise<never>(() => {})
    const cache = createCache({ loadMany, loadTimeout: 50, batch: { maxSize: 1, concurrency: 1 } })
    const errors = Promise.all([1, 2].map((key) => rejection(cache.fetch(key))))
    await advance(50)
    for (const error of await errors) assert.include(error, { name: "TimeoutError", limit: "loadTimeout" })
  })

  it("goes on loading after batches that never end, on a pool with a killTimeout", async () => {
    const advance = fakeTime()
    let calls = 0
    const loadMany = (ids: Array<number>) => (++calls <= 2 ? new Promise<never>(() => {}) : ids)
    const cache = createCache({ loadMany, loadTimeout: 50, batch: { pool: createPool({ size: 1, killTimeout: 10 }) } })
    for (const _ of [1, 2]) {
      const failure = rejection(cache.fetch(7))
      await turn()
      await advance(60)
      assert.instanceOf(await failure, TimeoutError)
    }
    assert.strictEqual(await cache.fetch(7), 7)
  })

  it("keeps a token for as long as it says, and then gives it if the load fails", async () => {
    const advance = fakeTime()
    const tokens = [{ expiresIn: 30 }]
    const cache = createCache({
      load: async (_key: string) => tokens.shift() ?? Promise.reject("down"),
      ttl: (token) => token.expiresIn,
      staleIfError: 20,
    })
    const token = await cache.fetch("k")
    await advance(30)
    assert.deepStrictEqual([cache.has("k"), await cache.fetch("k")], [false, token])
    await advance(20)
    await expect(cache.fetch("k")).rejects.toBe("down")
  })
})

it("a transaction works on many keys", () => {
  const cache = createCache<string, number>()
  const seen = cache.transaction(({ deleteMany, getMany, setMany }) => {
    setMany(Object.entries({ a: 1, b: 2 }))
    return [deleteMany(["a"]), [...getMany(["a", "b"])]]
  })
  assert.deepStrictEqual([seen, cache.keys()], [[1, [["b", 2]]], ["b"]])
})

it("a long backlog of batches that end at once neither overflows the stack nor starves timers", async () => {
  const state = { rang: false, sawIt: false }
  const run = (ids: Array<number>) => ((state.sawIt = state.rang), ids)
  const { loadMany } = createBatcher({ run, maxSize: 1, concurrency: 1 })
  setImmediate(() => (state.rang = true))
  assert.lengthOf(await loadMany(Array(70_000).keys()), 70_000)
  assert.isTrue(state.sawIt)
})

it("a batch whose maxWait timer was lost goes out with the next load", async () => {
  const { load } = createBatcher({ run: (ids: Array<number>) => ids, maxWait: 20 })
  const advance = fakeTime()
  const first = load(1)
  vi.clearAllTimers()
  await advance(20)
  const second = load(2)
  await advance(1)
  assert.deepStrictEqual(await Promise.all([first, second]), [1, 2])
})

describe("a batcher on a pool", () => {
  it("takes a sizer as its concurrency", async () => {
    const work = gates()
    await using batcher = createBatcher({
      run: async ([id]: Array<number>, context) => [await work.run(id, context)],
      maxSize: 1,
      concurrency: sizer.perCore({ min: 2, max: 2 }),
    })
    const loads = Promise.all([1, 2, 3].map((id) => batcher.load(id)))
    await turn()
    await work.open(1, 2, 3)
    assert.deepStrictEqual([await loads, work.peak], [[1, 2, 3], 2])
  })

  it("answers its callers at once when the pool stops a batch", async () => {
    const work = gates()
    const pool = createPool(1)
    const { load } = createBatcher({ run: async ([id]: Array<number>, context) => [await work.run(id, context)], pool })
    const error = rejection(load(1))
    await turn()
    const closing = pool.close({ grace: 0 })
    assert.include(await error, { name: "Cancelled" })
    await work.open(1)
    await closing
  })
})
