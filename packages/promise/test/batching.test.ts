import { assert, describe, expect, it, vi } from "@effect/vitest"
import {
  Cancelled,
  Closed,
  createBatcher,
  createCache,
  createPool,
  createSingleFlight,
  MissingResult,
  namedBatcher,
  onUnhandled,
  TimeoutError,
} from "@millrace/promise"
import { AsyncLocalStorage } from "node:async_hooks"
import { execFile } from "node:child_process"
import { getEventListeners } from "node:events"
import { setImmediate as turn } from "node:timers/promises"
import { promisify } from "node:util"
import { fakeTime } from "./gates.ts"

/** A function whose calls end when the test says so. */
const gated = () => {
  const calls: Array<{ input: any; signal: AbortSignal; resolve(value: any): void; reject(error: unknown): void }> = []
  const run = (input: any, { signal }: { signal: AbortSignal }) =>
    new Promise<any>((resolve, reject) => calls.push({ input, signal, resolve, reject }))
  return { calls, run }
}

interface Subject {
  ask(this: void, key: any, stop?: { signal?: AbortSignal; timeout?: number }): Promise<unknown>
  close(this: void): Promise<void>
}

type Work = (key: any, context: { signal: AbortSignal }) => Promise<unknown>

const subjects: Record<string, (work: Work) => Subject> = {
  batcher(work) {
    const run = async ([key]: Array<unknown>, context: any) => [await work(key, context)]
    const { close, load } = createBatcher({ run, maxSize: 1, shareInFlight: true })
    return { ask: load, close: () => close({ grace: 0 }) }
  },
  "single flight"(work) {
    const { close, run } = createSingleFlight()
    return { ask: (key, stop) => run(key, (context) => work(key, context), stop), close }
  },
  cache(load) {
    const { close, fetch } = createCache({ load })
    return { ask: fetch, close }
  },
  "cache with loadMany"(work) {
    const loadMany = async ([key]: Array<unknown>, context: any) => [await work(key, context)]
    const { close, fetch } = createCache({ loadMany, batch: { maxSize: 1 } })
    return { ask: fetch, close }
  },
}

describe.each(Object.entries(subjects))("shared work of a %s", (name, open) => {
  it("goes on for the others when one caller gives up, and leaves no listener", async () => {
    const { calls, run } = gated()
    const { ask } = open(run)
    const [leaver, stayer] = [new AbortController(), new AbortController()]
    const [left, stayed] = [ask(1, leaver), ask(1, stayer)]
    leaver.abort("bye")
    await expect(left).rejects.toBe("bye")
    await expect(ask(1, { timeout: 0 })).rejects.toBeInstanceOf(TimeoutError)
    assert(calls.length === 1 && !calls[0]!.signal.aborted)
    calls[0]!.resolve("v")
    assert.strictEqual(await stayed, "v")
    assert.isEmpty(getEventListeners(stayer.signal, "abort"))
  })

  it("is aborted by the last to leave, and a newcomer does not inherit that", async () => {
    const { calls, run } = gated()
    const { ask } = open(run)
    await expect(ask(1, { signal: AbortSignal.abort("never") })).rejects.toBe("never")
    const controller = new AbortController()
    const left = ask(1, controller)
    controller.abort("bye")
    await expect(left).rejects.toBe("bye")
    assert.strictEqual(calls[0]!.signal.reason, "bye")
    const newcomer = ask(1)
    calls[0]!.reject("aborted")
    calls[1]!.resolve("v")
    assert.strictEqual(await newcomer, "v")
  })

  it("fails all its callers with the same error, and frees the key", async () => {
    const { calls, run } = gated()
    const { ask } = open(run)
    const error = new Error("down")
    const both = Promise.all([ask(1), ask(1)].map((call) => call.catch((thrown) => thrown === error)))
    calls[0]!.reject(error)
    assert.deepStrictEqual(await both, [true, true])
    void ask(1)
    calls[1]!.resolve(1)
  })

  it("compares keys as a Map does", async () => {
    let runs = 0
    const { ask } = open(async (key) => (runs++, key))
    const keys = [1, "1", "__proto__", NaN, NaN, { a: 1 }, { a: 1 }, undefined, null, 0]
    assert.deepStrictEqual(await Promise.all(keys.map((key) => ask(key))), keys)
    assert.strictEqual(runs, keys.length - 1)
  })

  it("answers its callers at once on close, which waits for the work to end", async () => {
    const { calls, run } = gated()
    const { ask, close } = open(run)
    const caller = ask(1)
    const closing = close().then(() => "closed")
    await expect(caller).rejects.toBeInstanceOf(Cancelled)
    await expect(ask(1)).rejects.toBeInstanceOf(Closed)
    assert.strictEqual(await Promise.race([closing, turn("waiting")]), "waiting")
    calls[0]!.reject(calls[0]!.signal.reason)
    await closing
  })

  it("runs in the right AsyncLocalStorage context", async () => {
    const storage = new AsyncLocalStorage<string>()
    const { ask } = storage.run("creator", () => open(async () => storage.getStore()))
    const seen = await Promise.all(
      ["a", "b"].map((who) => storage.run(who, async () => `${String(await ask(1))} ${storage.getStore()}`)),
    )
    assert.deepStrictEqual(seen, name === "single flight" ? ["a a", "a b"] : ["creator a", "creator b"])
  })
})

describe("batcher", () => {
  it("lets sibling promises meet, and answers before the event loop turns", async () => {
    const { load, stats } = createBatcher({ run: async (ids: Array<number>) => ids })
    const after = async (hops: number) => {
      for (let hop = 0; hop < hops; hop++) await Promise.resolve()
      return load(hops)
    }
    assert.deepStrictEqual(await Promise.race([turn("late"), Promise.all([0, 1, 50].map(after))]), [0, 1, 50])
    assert.include(stats(), { batches: 1, meanSize: 3 })
  })

  it("gives each input's outcome, in order", async () => {
    const error = new Error("two")
    const run = () =>
      new Map<number, number | Error>([
        [1, 1],
        [2, error],
      ])
    const { load, loadMany } = createBatcher({ run, weigh: (n: number) => n })
    const [one, two, three, unweighable]: Array<any> = await loadMany(new Set([1, 2, 3, -1]))
    assert.deepStrictEqual(one, { status: "fulfilled", value: 1 })
    assert(two.reason === error && three.reason instanceof MissingResult && unweighable.reason instanceof RangeError)
    assert.deepStrictEqual(await loadMany([]), [])
    await expect(load(-1)).rejects.toThrow("The result of weigh must be")
    assert.isNull(await createBatcher({ run, whenMissing: () => null }).load(3))
  })

  it.each(["array", "map"])("takes an %s of promises, which hold the batch's slot", async (shape) => {
    const { calls, run: one } = gated()
    const { load, loadMany } = createBatcher({
      run: (ids: Array<number>, context) =>
        shape === "array" ? ids.map((id) => one(id, context)) : new Map(ids.map((id) => [id, one(id, context)])),
      maxSize: 3,
      concurrency: 1,
    })
    const [many, next] = [loadMany([1, 2, 3]), load(4, { timeout: 0 })]
    await expect(next).rejects.toBeInstanceOf(TimeoutError)
    assert.lengthOf(calls, 3)
    const error = new Error("three")
    calls[0]!.resolve("one")
    calls[1]!.reject("two")
    calls[2]!.resolve(error)
    assert.deepStrictEqual(await many, [
      { status: "fulfilled", value: "one" },
      { status: "rejected", reason: "two" },
      { status: "rejected", reason: error },
    ])
  })

  it("fails a batch that throws or miscounts, and goes on", async () => {
    const runs = [() => assert.fail("boom"), () => [], () => ["ok"]]
    const { load } = createBatcher({ run: () => runs.shift()!() })
    await expect(load(1)).rejects.toThrow("boom")
    await expect(load(1)).rejects.toThrow(TypeError)
    assert.strictEqual(await load(1), "ok")
  })

  it("holds an abandoned batch's slot until its promise settles", async () => {
    const { calls, run } = gated()
    const { configure, flush, load } = createBatcher({ run, maxWait: Infinity })
    configure({ concurrency: 1 })
    const first = load(1, { timeout: 0 })
    flush()
    await expect(first).rejects.toBeInstanceOf(TimeoutError)
    const second = load(2)
    flush()
    assert.lengthOf(calls, 1)
    calls[0]!.resolve([1])
    await turn()
    calls[1]!.resolve([2])
    assert.strictEqual(await second, 2)
  })

  it("gives a producer backpressure, and a future that its signal cancels", async () => {
    const { calls, run } = gated()
    const { submit } = createBatcher({ run, maxSize: 1, concurrency: 1, queue: 1 })
    const controller = new AbortController()
    const [first, second] = [await submit(1), await submit(2, controller)]
    const third = submit(3)
    assert.strictEqual(await Promise.race([third, turn("blocked")]), "blocked")
    controller.abort("bye")
    await expect(second.result).rejects.toBe("bye")
    await third
    calls[0]!.resolve(["a"])
    assert.strictEqual(await first.result, "a")
    calls[1]!.resolve(["c"])
    assert.deepStrictEqual(calls[1]!.input, [3])
  })

  it("runs on a pool, is found by name, and sends what is pending when disposed of", async () => {
    const pool = createPool({ size: 1, worker: { create: () => "db" } })
    const batcher = namedBatcher("rows", {
      run: (ids: Array<number>, { group, worker }) => ids.map(() => `${worker} ${group}`),
      groupBy: (id) => id % 2,
      maxWait: Infinity,
      pool,
    })
    const results = Promise.all([1, 2].map((id) => namedBatcher("rows").load(id)))
    await batcher[Symbol.asyncDispose]()
    assert.deepStrictEqual([await results, pool.stats().succeeded], [["db 1", "db 0"], 2])
    assert.throws(() => namedBatcher("rows"), RangeError)
  })

  it("keeps each load's result when waiting batches are packed anew", async () => {
    const { calls, run } = gated()
    const { configure, flush, load } = createBatcher({ run, maxWait: Infinity })
    const loads = [load(1), load(2, { timeout: Infinity }), load(3), load(1), load(4), load(5)]
    configure({ maxSize: 2 })
    loads.push(load(6))
    flush()
    calls[2]!.resolve(["e", "f"])
    assert.deepStrictEqual(await Promise.all(loads.slice(5)), ["e", "f"])
    calls[1]!.resolve([new Error("c"), "d"])
    calls[0]!.resolve(["a", "b"])
    const results = await Promise.all(loads.map((each) => each.catch(({ message }) => `no ${message}`)))
    assert.deepStrictEqual(results, ["a", "b", "no c", "a", "d", "e", "f"])
  })

  it("still merges into the end of a long backlog when the rest has gone out", async () => {
    const { calls, run } = gated()
    const { load, stats } = createBatcher({ run, maxSize: 2, concurrency: 1 })
    const loads = Array.from({ length: 100 }, (_, id) => load(id, id === 97 ? {} : undefined))
    for (let index = 0; index < 50; index++) {
      if (index === 47) loads.push(load(96), load(97), load(98), load(99))
      calls[index]!.resolve(calls[index]!.input)
      await loads[2 * index]
    }
    assert.deepStrictEqual((await Promise.all(loads)).slice(96), [96, 97, 98, 99, 96, 97, 98, 99])
    assert.include(stats(), { batches: 50, merged: 4 })
  })

  it("leaves no timer behind a batch that went out early, or that its caller left", async () => {
    fakeTime()
    const { flush, load } = createBatcher({ run: (ids: Array<number>) => ids, maxWait: 1000 })
    const early = load(1)
    flush()
    const controller = new AbortController()
    const left = load(2, controller)
    assert.strictEqual(vi.getTimerCount(), 1)
    controller.abort("bye")
    await expect(left).rejects.toBe("bye")
    assert.deepStrictEqual([await early, vi.getTimerCount()], [1, 0])
  })

  it("has answered every load by the time that close resolves", async () => {
    const { close, load } = createBatcher({ run: async (ids: Array<number>) => ids })
    const answers: Array<number> = []
    for (const id of [1, 2, 1]) void load(id).then((answer) => answers.push(answer))
    await close()
    assert.sameMembers(answers, [1, 2, 1])
  })

  it("lets timers run beside an endless chain of instant loads", async () => {
    const { load } = createBatcher({ run: (ids: Array<number>) => ids })
    const state = { rang: false }
    setTimeout(() => (state.rang = true))
    for (let id = 0; !state.rang; id++) assert.isBelow(await load(id), 1e6)
  })
})

describe("single flight", () => {
  it("starts afresh after forget, and for fresh", async () => {
    const { forget, run } = createSingleFlight()
    const calls = [run(1, async () => "a"), run(1, async () => "b", { fresh: true }), run(1, async () => "c")]
    forget(1)
    assert.deepStrictEqual(await Promise.all([...calls, run(1, async () => "d")]), ["a", "b", "b", "d"])
  })
})

describe("cache", () => {
  it("reads and writes synchronously", () => {
    const cache = createCache<string, number | undefined>({ maxSize: 3 })
    cache.setMany(Object.entries({ a: 1, b: 2, c: undefined, d: 4 }))
    assert.deepStrictEqual([...cache.getMany(["a", "c"])], [["c", undefined]])
    assert.deepStrictEqual([cache.get("b"), cache.has("c"), cache.hasMany(["a"])], [2, true, [false]])
    assert.deepStrictEqual(cache.keys(), ["d", "c", "b"])
    assert.deepStrictEqual(
      [cache.deleteWhere((n) => n === 4), cache.delete("c"), cache.deleteMany(["c"])],
      [1, true, 0],
    )
    cache.set("b", 1, { ttl: 0 })
    assert.deepStrictEqual([cache.prune(), cache.stats()], [0, { size: 0, hits: 2, misses: 1, evictions: 1 }])
  })

  it("commits a synchronous transaction, and refuses an async one", async () => {
    const cache = createCache<string, number>()
    assert.strictEqual(
      cache.transaction(({ get, set }) => (set("a", 1), get("a"))),
      1,
    )
    const body = async ({ set }: any) => [set("a", 2), await Promise.resolve(), set("b", 2)]
    assert.throws(() => cache.transaction(body), TypeError, "must be synchronous")
    await turn()
    assert.deepStrictEqual([...cache.getMany(["a", "b"])], [["a", 1]])
    cache.clear()
    assert.isEmpty(cache.keys())
  })

  it("stores what the promises from loadMany give, and none that rejects", async () => {
    const cache = createCache({
      loadMany: (ids: Array<number>) => ids.map(async (id) => (id === 1 ? "one" : Promise.reject("down"))),
    })
    await expect(cache.fetchMany([1, 2])).rejects.toBe("down")
    assert.deepStrictEqual([...cache.getMany([1, 2])], [[1, "one"]])
  })

  it("serves a stale value, reports a failed refresh, and loads many", async () => {
    const reported: Array<unknown> = []
    const stop = onUnhandled((error) => void reported.push(error))
    const { calls, run } = gated()
    const cache = createCache({ loadMany: run, staleFor: Infinity })
    cache.set("a", "stale", { ttl: 0 })
    assert.strictEqual(await cache.fetch("a"), "stale")
    await turn()
    calls[0]!.reject("down")
    await turn()
    const values = cache.fetchMany(["a", "b"], { refresh: true })
    await turn()
    calls[1]!.resolve(new Map([["b", 2]]))
    assert.deepStrictEqual([[...(await values)], reported, cache.stats().size], [[["b", 2]], ["down"], 1])
    stop()
  })
})

it("a pending load keeps the process alive, and an idle batcher or cache does not", async () => {
  const script = `import { createBatcher, createCache } from "@millrace/promise"
    createCache({ ttl: 1e9 }).set(1, 1)
    createBatcher({ run: (ids) => ids, maxWait: 20 }).load("answered").then(console.log)`
  const args = ["--conditions=millrace-source", "--input-type=module", "-e", script]
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: import.meta.dirname })
  assert.strictEqual(stdout, "answered\n")
})
