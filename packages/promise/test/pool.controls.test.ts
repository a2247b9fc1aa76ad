import { EventEmitter } from "node:events"
import { afterEach, assert, describe, it, vi } from "vitest"
import * as m from "../src/index.ts"
import { fakeTime, gates, rejection, turn } from "./gates.ts"

const warn = vi.spyOn(console, "warn").mockImplementation(() => {})
afterEach(() => void warn.mockClear())

/** A paused pool with one task of each key, and one without. */
const backlog = () => {
  const pool = m.createPool(1)
  pool.pause()
  const fates = Promise.all(
    ["a", "b", undefined].map((key) => pool.run(() => "ran", { key }).catch(({ name }) => name)),
  )
  return { pool, fates: () => (pool.resume(), fates) }
}

describe("clear", () => {
  it("with a key cancels that key's tasks alone", async () => {
    const { fates, pool } = backlog()
    assert.deepStrictEqual([pool.clear({ key: "unknown" }), pool.clear({ key: "a" })], [0, 1])
    assert.deepStrictEqual(await fates(), ["Cancelled", "ran", "ran"])
  })

  it.each(["a", 7, null, ["a"], new URL("file:///a")])("refuses the bare key %s, and clears nothing", async (key) => {
    const { fates, pool } = backlog()
    for (const method of ["clear", "endCoolDown", "stats"] as const) {
      assert.throws(() => pool[method](key as never), TypeError, "options must be an object such as { key }")
    }
    assert.deepStrictEqual(await fates(), ["ran", "ran", "ran"])
  })

  it("as a callback clears all, even if the event has a key, and warns of nothing", async () => {
    const ways: Array<(clear: () => void) => unknown> = [
      (clear) => new EventEmitter().on("SIGTERM", clear).emit("SIGTERM", "SIGTERM", 15),
      (clear) => Promise.reject(new m.MissingResult({ key: "a" })).catch(clear),
      (clear) => {
        const target = new EventTarget()
        target.addEventListener("keydown", clear)
        target.dispatchEvent(Object.assign(new Event("keydown"), { key: "a" }))
      },
    ]
    for (const way of ways) {
      const { fates, pool } = backlog()
      await way(pool.clear)
      assert.deepStrictEqual(await fates(), ["Cancelled", "Cancelled", "Cancelled"])
    }
    assert.isEmpty(warn.mock.calls)
  })

  it("apart from its pool warns of what may be a bare key", () => {
    ;["a"].forEach(backlog().pool.clear as () => void)
    assert.include(warn.mock.lastCall?.[0], "pool.clear takes { key }, but got a string")
  })
})

it("no call on a pool or a group, and none of flow or retry, ignores an argument in silence", async () => {
  const task = () => 1
  const key = { key: "a" }
  await using pool = m.createPool(9)
  const owners = { pool, group: m.createGroup(), backoff: m.backoff, "": m }
  // oxfmt-ignore
  const calls: Array<[keyof typeof owners, string, ...Array<unknown>]> = [
    ["pool", "run", task, {}], ["pool", "submit", task, {}], ["pool", "wrap", task, {}], ["pool", "resize", 9],
    ["pool", "adjust"], ["pool", "pause"], ["pool", "resume"], ["pool", "coolDown", 0, {}], ["pool", "endCoolDown", {}],
    ["pool", "configure", {}], ["pool", "clear", {}], ["pool", "idle", {}], ["pool", "stats", {}], ["pool", "tasks"],
    ["pool", "close", {}], ["group", "add", task, {}], ["group", "submit", task, {}], ["group", "wait", {}],
    ["group", "settle", {}], ["group", "results"], ["group", "configure", {}], ["group", "close"],
    ["backoff", "fixed", 1], ["backoff", "linear", 1], ["backoff", "exponential", {}], ["", "createPool", 1],
    ["", "createGroup", {}], ["", "retry", task, {}], ["", "all", [task], {}], ["", "race", [task], {}],
    ["", "take", [task], 1, {}], ["", "map", [1], task, {}], ["", "mapStream", [1], task, {}],
    ["", "timeout", task, 1000, {}], ["", "hedge", task, { delay: 1 }], ["", "waterfall", 0, [task], {}],
    ["", "until", task, Boolean, {}],
  ]
  const silent: Array<string> = []
  for (const [owner, method, ...args] of calls) {
    await (owners[owner] as any)[method](...args, key)
    if (!warn.mock.lastCall?.[0].includes(`${method} takes`)) silent.push(method)
    warn.mockClear()
  }
  assert.deepStrictEqual(silent, [])
})

it("an option that one call of flow has no use for gets a warning", async () => {
  const task = () => 1
  const calls: Array<() => unknown> = [
    () => m.series([task], { concurrency: 2 } as never),
    () => m.waterfall(0, [task], { taskTimeout: 5 } as never),
    () => m.timeout(task, 1000, { timeout: 5 } as never),
    () => m.map([1], task, { order: "completion" } as never),
    () => m.createPool(1).idle({ key: "a" } as never),
    () => m.createPool(1).close({ signal: new AbortController().signal } as never),
    async () => ((await m.createPool(1).acquire()) as any).release(new Error("no")),
  ]
  const silent: Array<string> = []
  for (const call of calls) {
    warn.mockClear()
    await call()
    if (warn.mock.calls.length === 0) silent.push(String(call))
  }
  assert.deepStrictEqual(silent, [])
})

describe.each([
  ["alone", () => undefined],
  ["with a store", m.memoryStore],
])("cool-downs, %s", (_, storeOf) => {
  const open = (options?: Partial<m.PoolOptions>) =>
    m.createPool({ size: 1, name: "api", store: storeOf(), ...options })
  const left = (pool: m.Pool) => [undefined, "a", "b"].map((key) => pool.stats({ key }).coolDown)

  it("are cut to max, whoever asks, and stats counts them down", async () => {
    const advance = fakeTime()
    await using pool = open({ coolDown: { after: () => 1e12, perKey: true, max: 100 } })
    await rejection(pool.run(() => Promise.reject("busy"), { key: "a" }))
    await advance(40)
    assert.deepStrictEqual(left(pool), [0, 60, 0])
    pool.coolDown(Infinity)
    assert.deepStrictEqual(left(pool), [100, 100, 100])
    const start = Date.now()
    const started = pool.run(() => Date.now() - start)
    await advance(101)
    assert.closeTo(await started, 100, 1)
    assert.deepStrictEqual(left(pool), [0, 0, 0])
  })

  it("end for one key, or for all, and the waiting tasks start", async () => {
    fakeTime()
    await using pool = open({ size: 3 })
    const work = gates()
    for (const key of ["a", "b"]) {
      pool.coolDown(Infinity, { key })
      void pool.run(work.task(key), { key })
    }
    pool.endCoolDown({ key: "a" })
    await work.open("a")
    assert.deepStrictEqual([work.started, left(pool)], [["a"], [0, 0, Infinity]])
    pool.coolDown(50)
    pool.endCoolDown({ key: "a" })
    assert.deepStrictEqual(left(pool), [50, 50, Infinity])
    pool.endCoolDown()
    await work.open("b")
    assert.deepStrictEqual(
      [work.started, left(pool)],
      [
        ["a", "b"],
        [0, 0, 0],
      ],
    )
  })
})

it("endCoolDown lifts what another pool of the store began, for all of them", async () => {
  fakeTime()
  const options = { size: 1, name: "api", store: m.memoryStore() }
  await using first = m.createPool(options)
  await using second = m.createPool(options)
  first.coolDown(1000)
  const waiting = first.run(() => "ran")
  await turn()
  assert.strictEqual(second.stats().coolDown, 1000)
  second.endCoolDown()
  assert.deepStrictEqual([await waiting, first.stats().coolDown], ["ran", 0])
})

it("with lend: false, a chain of 20 follow-ups has one user of its worker at a time", async () => {
  await using pool = m.createPool({ size: 1, lend: false, worker: { create: () => ({ users: 0 }) } })
  const seen: Array<number> = []
  const link = async ({ pool, worker }: m.PoolContext<{ users: number }>) => {
    if (seen.push(++worker.users) < 20) void pool.run(link)
    await turn()
    worker.users--
  }
  await pool.run(link)
  await pool.idle()
  assert.deepStrictEqual(seen, Array(20).fill(1))
})

describe("a full queue", () => {
  /** Queues tasks such as "a2", of key "a" and priority 2, and gives those that were dropped. */
  const dropped = async (options: Partial<m.PoolOptions>, ...ids: Array<string>) => {
    const pool = m.createPool({ size: 1, whenFull: "dropLowest", ...options })
    const lost: Array<string> = []
    pool.pause()
    const all = ids.map((id) => pool.run(() => {}, { key: id[0], priority: Number(id[1]) }).catch(() => lost.push(id)))
    await Promise.all([pool.close(), ...all])
    return lost
  }

  it("with dropLowest drops the lowest priority, and of those the newest", async () => {
    assert.deepStrictEqual(await dropped({ queue: 3 }, "a0", "b1", "c0", "d0", "e1", "f2", "g2"), [
      "d0",
      "c0",
      "a0",
      "e1",
    ])
    assert.deepStrictEqual(await dropped({ queue: 0 }, "a9"), ["a9"])
  })

  it("of one key drops that key's lowest, though another key has a lower", async () => {
    assert.deepStrictEqual(await dropped({ queuePerKey: 2 }, "b0", "a2", "a1", "a3", "a1'"), ["a1", "a1'"])
    assert.deepStrictEqual(await dropped({ queuePerKey: 2, queue: 3 }, "b0", "a2", "a1", "c1", "a3"), ["b0", "a1"])
  })

  describe.each([
    ["alone", () => undefined],
    ["with a store", m.memoryStore],
  ])("%s", (_, storeOf) => {
    it.each(["reject", "dropNewest", "dropOldest", "dropLowest", "callerRuns", "wait"] as const)(
      "does not apply whenFull: %s to a task that can start",
      async (whenFull) => {
        const quotas = [{ limit: 10, unit: "tokens" }]
        await using pool = m.createPool({ size: 8, queue: 1, whenFull, quotas, name: "api", store: storeOf() })
        const work = gates()
        const all = [pool.run(work.task("first"), { cost: { tokens: 5 } })]
        await turn()
        all.push(pool.run(work.task("costly"), { cost: { tokens: 10 } }))
        await turn()
        all.push(pool.run(work.task("cheap"), { cost: { tokens: 1 }, priority: 1 }))
        await turn()
        assert.deepInclude(pool.stats(), { running: 2, queued: 1, rejected: 0, cancelled: 0 })
        await work.open("first", "cheap", "costly")
        assert.deepStrictEqual(await Promise.all(all), ["first", "costly", "cheap"])
      },
    )
  })
})

describe("a task that has been given a slot, and has not started", () => {
  it("is cancelled by close before the running ones", async () => {
    const { open, task } = gates()
    const settled: Array<number> = []
    const pool = m.createPool({
      size: 2,
      onEvent: (event) => event.type === "settled" && settled.push(event.id) === 1 && pool.close({ grace: 0 }),
    })
    const results = Promise.allSettled([1, 2, 3].map((id) => pool.run(task(id))))
    await open(2, 1)
    await results
    assert.deepStrictEqual(settled, [2, 3, 1])
  })

  it("is never shown as stopping, if an earlier listener of its signal freed that slot", async () => {
    const states: Array<string> = []
    const pool: m.Pool = m.createPool({ size: 1, onEvent: () => void states.push(...pool.tasks().map((t) => t.state)) })
    const controller = new AbortController()
    const permit = await pool.acquire()
    controller.signal.addEventListener("abort", () => permit.release())
    const result = rejection(pool.run(() => "ran", { signal: controller.signal }))
    controller.abort("why")
    assert.strictEqual(await result, "why")
    assert.notInclude(states, "stopping")
  })
})
