import { assert, describe, it } from "@effect/vitest"
import { AsyncLocalStorage } from "node:async_hooks"
import * as m from "../src/index.ts"
import { fakeTime, gates, isPending, rejection, turn, unhandled } from "./gates.ts"

type Tasks = Array<m.Task<number>>

const collect = async <A>(values: AsyncIterable<A>, into: Array<A> = []) => {
  for await (const value of values) into.push(value)
  return into
}

describe("combinators", () => {
  it.each<[string, (tasks: Tasks) => Promise<unknown>, unknown, Array<number>]>([
    ["all", (tasks) => m.all(tasks), [1, 2, 3], []],
    ["take", (tasks) => m.take(tasks, 2), [3, 2], [1]],
    ["last", (tasks) => m.last(tasks, 2), [2, 1], []],
    ["quorum", (tasks) => m.quorum(tasks, 2), [3, 2], [1]],
    ["race", (tasks) => m.race(tasks), 3, [1, 2]],
    ["any", (tasks) => m.any(tasks), 3, [1, 2]],
    ["series", (tasks) => m.series(tasks), [1, 2, 3], []],
  ])("%s of tasks that end in reverse", async (_, combine, expected, losers) => {
    const g = gates()
    const result = combine([1, 2, 3].map(g.task))
    await g.open(3, 2, 1)
    assert.deepStrictEqual([await result, g.aborted()], [expected, losers])
  })

  it("give outcomes, steps and counts", async () => {
    const tasks = [() => 1, () => Promise.reject("no"), () => 3]
    const outcomes = [
      { status: "fulfilled", value: 1 },
      { status: "rejected", reason: "no" },
      { status: "fulfilled", value: 3 },
    ]
    assert.deepStrictEqual<unknown>(await m.allSettled(tasks), outcomes)
    assert.deepStrictEqual<unknown>(await m.mapSettled(tasks, (task) => task()), outcomes)
    assert.deepStrictEqual<unknown>(await m.seriesSettled(tasks), outcomes.slice(0, 2))
    assert.deepStrictEqual(await m.waterfall(2, [async (n) => `${n}`, (text) => [text]]), ["2"])
    assert.deepStrictEqual(await m.times(2, (i, { index }) => i + index), [0, 2])
    assert.instanceOf(await rejection(m.any([])), m.AllFailed)
    assert.instanceOf(await rejection(m.race([])), RangeError)
    assert.match((await rejection(m.all([() => 1, Promise.resolve(2) as never]))).message, /tasks\[1\].*a promise/)
    assert.match((await rejection(m.all([], { pool: {} as never }))).message, /pool must be a pool/)
  })

  it("return at once, or with join only when the losers have settled, and drop late rejections", async () => {
    const seen = unhandled()
    const g = gates()
    assert.strictEqual(await m.race([g.task("deaf"), async () => "won"]), "won")
    const joined = m.race([g.task("slow"), async () => "won"], { join: true })
    assert.isTrue(await isPending(joined))
    await g.fail("slow", "late")
    await g.fail("deaf", "late")
    assert.deepStrictEqual([await joined, seen], ["won", []])
  })

  it("pass the signal's reason to the caller and to the tasks", async () => {
    const g = gates()
    const controller = new AbortController()
    const { signal } = controller
    const calls = [
      m.map([1, 2], g.run, { signal, concurrency: 1 }),
      m.waterfall(3, [g.run], { signal }),
      m.timeout(g.task(4), 1e6, { signal }),
      m.retry(({ attempt, signal }) => (attempt === 1 ? Promise.reject(0) : g.run(5, { signal })), {
        signal,
        delay: 0,
      }),
      collect(m.mapStream([6], g.run, { signal })),
    ].map(rejection)
    while (g.running < 5) await turn()
    controller.abort("why")
    assert.deepStrictEqual(await Promise.all(calls), ["why", "why", "why", "why", "why"])
    assert.deepStrictEqual(
      [...g.signals.values()].map(({ reason }) => reason),
      ["why", "why", "why", "why", "why"],
    )
    await g.open(1, 3, 4, 5, 6)
    assert.notInclude(g.started, 2)
  })

  it("heed an abort that comes while they are still starting", async () => {
    const seen = unhandled()
    type Start = (task: () => void, signal: AbortSignal) => Promise<unknown>
    const starts: Array<Start> = [
      (task, signal) => m.series([task, task], { signal }),
      (task, signal) => m.waterfall(0, [task, task], { signal }),
      (task, signal) => m.times(9, async () => task(), { signal }),
      (task, signal) => m.repeat(task, { signal }).result,
      (task, signal) => m.createPool(1).run(task, { signal }),
      (task, signal) =>
        m.forEach(
          (function* () {
            for (;;) yield task()
          })(),
          () => assert.fail("started"),
          { signal },
        ),
    ]
    for (const start of starts) {
      const controller = new AbortController()
      let calls = 0
      const error = await rejection(start(() => (calls++, controller.abort("why")), controller.signal))
      assert.deepStrictEqual([error, calls], ["why", 1])
    }
    await turn()
    assert.deepStrictEqual(seen, [])
  })

  it("keep what one task enters into AsyncLocalStorage from the next", async () => {
    const storage = new AsyncLocalStorage<number>()
    const seen = await m.times(3, (i) => [storage.getStore(), storage.enterWith(i)][0])
    assert.deepStrictEqual(seen, [undefined, undefined, undefined])
  })

  it("count a timed-out task against the limit until it settles", async () => {
    const advance = fakeTime()
    for (const options of [{ concurrency: 1 }, { pool: m.createPool(1) }]) {
      const g = gates()
      const outcomes = m.allSettled([g.task(1), g.task(2)], { ...options, taskTimeout: 10 })
      await advance(100)
      assert.deepStrictEqual(g.started, [1])
      await g.open(1)
      await advance(10)
      assert.deepStrictEqual(
        (await outcomes).map(({ status }) => status),
        ["rejected", "rejected"],
      )
      await g.open(2)
    }
  })

  it("give each hedged copy a slot of its own", async () => {
    const advance = fakeTime()
    const g = gates()
    const pool = m.createPool(2)
    const hedged = m.hedge((context) => g.run(context.attempt, context), { delay: 10, attempts: 3, pool })
    await advance(100)
    await g.open(2)
    assert.deepStrictEqual([await hedged, g.started, pool.stats().running], [2, [1, 2], 1])
    await g.open(1)
  })

  it("nest through context.pool, in the caller's AsyncLocalStorage", async () => {
    const storage = new AsyncLocalStorage<string>()
    const pool = m.createPool(1)
    const nested = () => m.times(2, (_, { pool }) => m.times(2, async () => storage.getStore(), { pool }), { pool })
    const seen = await Promise.all(["a", "b"].map((name) => storage.run(name, nested)))
    assert.deepStrictEqual(
      seen.map((each) => each.flat().join("")),
      ["aaaa", "bbbb"],
    )
  })
})

describe("async sources", () => {
  it("are read as slots free, and their error stops the running tasks", async () => {
    const g = gates()
    let pulled = 0
    async function* items() {
      while (pulled < 3) yield ++pulled
      throw "broken"
    }
    const error = rejection(m.map(items(), g.run, { concurrency: 2 }))
    await g.open(1)
    assert.deepStrictEqual([pulled, await isPending(error)], [3, true])
    await g.open(2)
    assert.deepStrictEqual([await error, g.aborted()], ["broken", [3]])
    await g.open(3)
  })

  it("do not hold up a failure while they are silent", async () => {
    async function* silent() {
      yield 1
      await new Promise(() => {})
    }
    assert.strictEqual(await rejection(m.forEach(silent(), () => turn().then(() => Promise.reject("no")))), "no")
  })
})

describe("mapStream", () => {
  it("stays within its window for a slow reader, and stops when the reader leaves", async () => {
    const seen = { pulled: 0, closed: false }
    function* endless() {
      try {
        for (;;) yield seen.pulled++
      } finally {
        seen.closed = true
      }
    }
    for await (const value of m.mapStream(endless(), async (i) => i, { concurrency: 3 })) {
      await turn()
      assert.strictEqual(seen.pulled, value + 4)
      if (value === 5) break
    }
    assert.deepStrictEqual(seen, { pulled: 9, closed: true })
  })

  it("gives the ready values, and then the failure", async () => {
    const read: Array<number> = []
    const stream = m.mapStream([1, 2, 3], async (i) => (i === 3 ? Promise.reject("no") : i), { concurrency: 3 })
    assert.deepStrictEqual([await rejection(collect(stream, read)), read], ["no", [1, 2]])
  })

  it("ends a pending next when it is left", async () => {
    const g = gates()
    const iterator = m.mapStream([1], g.run)[Symbol.asyncIterator]()
    const pending = iterator.next()
    await iterator.return!()
    assert.deepStrictEqual([(await pending).done, g.aborted()], [true, [1]])
    await g.open(1)
  })
})
