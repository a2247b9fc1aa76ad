import { assert, describe, it } from "@effect/vitest"
import { AsyncLocalStorage } from "node:async_hooks"
import * as m from "../src/index.ts"
import { fakeTime, gates, rejection, turn } from "./gates.ts"

const retry = { delay: 0 }
const third = ({ attempt }: { attempt: number }) => (attempt < 3 ? Promise.reject(new Error("down")) : attempt)

describe("retry in a flow", () => {
  it("numbers the attempts of tasks, items and turns, and gives 1 without the option", async () => {
    assert.deepStrictEqual(await m.all({ a: third }, { retry }), { a: 3 })
    assert.deepStrictEqual(await m.series([third], { retry, join: true }), [3])
    assert.deepStrictEqual(await m.map([0], (_, context) => third(context), { retry }), [3])
    assert.deepStrictEqual(await m.map([0], (_, { attempt }) => attempt), [1])
    const seen: Array<number> = []
    await m.consume([0], (_, context) => (seen.push(context.attempt), third(context)), { retry }).result
    assert.deepStrictEqual(seen, [1, 2, 3])
  })

  it("gives a later attempt its pool's context and its caller's store, and a nested flow its own count", async () => {
    const store = new AsyncLocalStorage<string>()
    const pool = m.createPool({ size: 1, worker: { create: () => "w" } })
    const [result] = await store.run("mine", () =>
      m.times(
        1,
        async (_, context) => {
          await third(context)
          const nested = await m.all([({ attempt }) => attempt], { pool: context.pool, retry })
          return [context.worker, store.getStore(), nested]
        },
        { pool, retry },
      ),
    )
    assert.deepStrictEqual(result, ["w", "mine", [1]])
  })

  it("rejects with RetriesExhausted, or settles with it", async () => {
    const error = new Error("down")
    const fail = () => Promise.reject(error)
    assert.deepInclude(await rejection(m.all([fail], { retry })), {
      name: "RetriesExhausted",
      attempts: 3,
      cause: error,
    })
    const outcomes = await m.mapSettled([0], fail, { retry: { ...retry, whenExhausted: "lastError" } })
    assert.deepStrictEqual(outcomes, [{ status: "rejected", reason: error }])
  })

  it("aborts a running retry and ends a pause with its signal", async () => {
    const [advance, g, controller] = [fakeTime(), gates(), new AbortController()]
    const task = (id: string, context: m.TaskContext & { attempt: number }) =>
      context.attempt === 1 ? Promise.reject(id) : g.run(id, context)
    const delay = (_: number, id: unknown) => (id === "soon" ? 10 : 5000)
    const failure = rejection(m.map(["soon", "late"], task, { retry: { delay }, signal: controller.signal }))
    await advance(10)
    controller.abort("enough")
    assert.strictEqual(await failure, "enough")
    await advance(5000)
    assert.deepStrictEqual([g.started, g.signals.get("soon")!.reason], [["soon"], "enough"])
    await g.open("soon")
  })

  it("counts an attempt that timed out under concurrency until its promise settles", async () => {
    const [advance, g] = [fakeTime(), gates()]
    const options = { retry: { delay: 10 }, concurrency: 1, taskTimeout: 100 }
    const values = m.map([0], (_, context) => g.run(context.attempt, context), options)
    await advance(150)
    assert.deepStrictEqual(g.started, [1])
    await g.open(1, 2)
    assert.deepStrictEqual([await values, g.peak], [[2], 1])
  })

  it("reads at most 1,000 items past a throttled host of an endless source", async () => {
    const pool = m.createPool({ size: 4, quotas: [{ limit: 1, per: 3_600_000, perKey: true }] })
    let read = 0
    const hosts = function* () {
      for (;;) yield ++read % 10 === 0 ? read : "slow"
    }
    const done: Array<unknown> = []
    const crawl = m.consume(hosts(), (host) => done.push(host), {
      pool,
      each: (key) => ({ key }),
      concurrency: 2,
      retry,
    })
    for (let turns = 0; turns < 2000 && pool.stats().queued < 1000; turns++) await turn()
    await turn()
    assert.deepStrictEqual([pool.stats().queued, done.length, read], [1000, 112, 1112])
    crawl.cancel()
    await pool.idle()
  })
})

it("a flow goes on numbering attempts after its caller has changed the options", async () => {
  const options: m.FlowOptions = { retry, signal: new AbortController().signal }
  const result = m.all([third], options)
  Object.assign(options, { retry: undefined })
  assert.deepStrictEqual(await result, [3])
})
