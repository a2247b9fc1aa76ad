import { assert, expect, it } from "@effect/vitest"
import { CostTooHigh, TimeoutError } from "@millrace/promise"
import { setImmediate as turn } from "node:timers/promises"
import { freshName, hold, mostInWindow, refused, running, startTimes } from "../tasks.ts"
import { type Connect, heard, hour, poolsOn, tokens } from "./pools.ts"

/** Which task every store lets start, and when. */
export const grantingContract = (connect: Connect): void => {
  const { open, pair } = poolsOn(connect)

  it("shares held room, and passes it on when a task ends", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 2 }] })
    const [first] = [await running(a), await running(b)]
    const third = await refused(b)
    assert.deepStrictEqual(b.stats().quotas, [{ limit: 2, used: 2 }])
    await first.end()
    await third.started
    await refused(a)
  })

  it("keeps a limit under load, and uses all of it", async () => {
    const pools = await pair({ quotas: [{ limit: 5 }], size: 4 })
    const full = Promise.withResolvers<void>()
    let [now, most] = [0, 0]
    const task = async () => {
      most = Math.max(most, ++now)
      if (now === 5) full.resolve()
      await full.promise.then(() => turn())
      now--
    }
    await Promise.all(pools.flatMap((pool) => Array.from({ length: 150 }, () => pool.run(task))))
    assert.strictEqual(most, 5)
  })

  it("leaves each pool its own size, and other names alone", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 2 }], size: 1 })
    await running(a)
    await refused(a, {}, "slot")
    await running(b)
    await running(await open({ name: freshName(), quotas: [{ limit: 1 }] }))
  })

  it("lets no window hold more than the rate", async () => {
    const pools = await pair({ rate: { limit: 4, per: 60 } })
    const times = await Promise.all(pools.map((pool) => startTimes(pool, 10)))
    assert.isAtMost(mostInWindow(times.flat(), 60), 4)
  })

  it("spreads an even pace over all pools", async () => {
    const pools = await pair({ quotas: [{ limit: 50, per: 2000, pace: "even" }] })
    const before = performance.now()
    const times = (await Promise.all(pools.map((pool) => startTimes(pool, 4)))).flat().toSorted((x, y) => x - y)
    times.forEach((time, i) => assert.isAtLeast(time - before, i * 40 - 1))
  })

  it("takes from all quotas or from none", async () => {
    const [a, b] = await pair({
      quotas: [
        { limit: 2, per: hour },
        { limit: 10, unit: "tokens" },
      ],
    })
    await running(a, tokens(8))
    await (await refused(b, tokens(8))).cancel()
    await running(b, tokens(2))
  })

  it("counts two rules of one counter once", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 2, per: hour }], rate: { limit: 3, per: hour } })
    await running(a)
    await running(b)
    await refused(b)
    assert.deepStrictEqual(b.stats().quotas, [
      { limit: 2, used: 2 },
      { limit: 3, used: 2 },
    ])
  })

  it("holds up only the key whose quota is spent, and no task without a key", async () => {
    const [a, b] = await pair({ perKey: 1 })
    const first = await running(a, { key: "x" })
    const second = await refused(b, { key: "x" })
    await Promise.all([running(b, { key: "y" }), running(b), running(a)])
    assert.isFalse(second.hasStarted)
    await first.end()
    await second.started
    const third = await refused(b, { key: "x" })
    await second.end()
    await third.started
  })

  it("gives each key its own limit", async () => {
    const [a, b] = await pair({ quotas: [{ limit: (key) => (key === "big" ? 2 : 1), per: hour, perKey: true }] })
    await Promise.all([running(a, { key: "big" }), running(b, { key: "big" }), running(a, { key: "small" })])
    await refused(a, { key: "big" })
    await refused(b, { key: "small" })
    assert.deepStrictEqual(a.stats({ key: "big" }).quotas, [{ limit: 2, used: 2 }])
  })

  it("asks again when a cheaper task comes to the front of a key", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 10, per: hour, unit: "tokens", perKey: true }] })
    await running(a, { key: 1, ...tokens(8) })
    const costly = await refused(b, { key: 1, ...tokens(5) })
    const cheap = await refused(b, { key: 1, ...tokens(1) })
    await running(b, { key: 1, priority: 1, ...tokens(1) })
    await costly.cancel()
    await cheap.started
  })

  it("treats keys as data", async () => {
    const [a, b] = await pair({ perKey: 1 })
    const keys = [
      1,
      "1",
      "",
      "{",
      "}",
      "{a}",
      "a:b",
      "a",
      "*",
      "%2A",
      "all",
      "\ud800",
      "\ud801",
      -0,
      1.5,
      NaN,
      Infinity,
    ]
    await Promise.all(keys.map((key) => running(a, { key })))
    for (const key of keys) await refused(b, { key })
  })

  it("treats names and units as data", async () => {
    const tail = freshName()
    const quotas = [{ limit: 1 }, { limit: 1, unit: "tasks" }, { limit: 1, unit: "{a}:*" }]
    const cost = { tasks: 1, "{a}:*": 1 }
    for (const name of ["{}", "{a}", "}{", "a", "a:", "*"])
      await running(await open({ name: name + tail, quotas }), { cost })
    await refused(await open({ name: `{}${tail}`, quotas }))
  })

  it("refuses a key that is not a string or a number", async () => {
    const [a] = await pair({ perKey: 1 })
    for (const key of [{}, null, true, 1n, Symbol("key")]) {
      await expect(a.run(() => assert.fail(), { key })).rejects.toThrow(/^key must be a string or a number/)
      assert.throws(() => a.coolDown(10, { key }), TypeError, /^key must be a string or a number/)
    }
    assert.strictEqual(a.stats().submitted, 0)
  })

  it("fails a cost that can never fit at once", async () => {
    const [a] = await pair({ quotas: [{ limit: 10, unit: "tokens" }] })
    assert.instanceOf(await hold(a, tokens(11)).outcome, CostTooHigh)
  })

  it("keeps room for a costly task, in its own pool and in others", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 10, unit: "tokens" }] })
    const first = await running(a, tokens(5))
    const costly = await refused(b, tokens(10))
    const cheap = [await refused(a, tokens(1)), await refused(b, tokens(1))]
    await first.end()
    await costly.started
    assert.isFalse(cheap.some((task) => task.hasStarted))
    await costly.end()
    await Promise.all(cheap.map((task) => task.started))
  })

  it.each([{ per: undefined }, { per: hour }])("frees the place of a task that leaves (per: $per)", async ({ per }) => {
    const [a, b] = await pair({ quotas: [{ limit: 10, unit: "tokens", per }] })
    await running(a, tokens(5))
    const costly = await refused(b, tokens(10))
    const cheap = await refused(a, tokens(1))
    await costly.cancel()
    await cheap.started
  })

  it("lets pools take turns, however long one's queue is", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 1 }] })
    const first = await running(a)
    const other = await refused(b)
    const backlog = Array.from({ length: 50 }, () => hold(a))
    await first.end()
    await other.started
    assert.isFalse(backlog.some((task) => task.hasStarted))
  })

  it("starts a pool's tasks by priority, and its keys in turn", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 10, unit: "tokens" }] })
    const blocker = await running(a, tokens(10))
    const order: Array<string> = []
    const offer = (name: string, priority = 0) =>
      b.run(() => order.push(name), { key: name[0], priority, ...tokens(1) })
    const tasks = [offer("x1"), offer("x2"), offer("x3"), offer("y1"), offer("y2"), offer("z1", 1)]
    await blocker.end()
    await Promise.all(tasks)
    assert.deepStrictEqual(order, ["z1", "x1", "y1", "x2", "y2", "x3"])
  })

  it("gives back the grant of a task that was cancelled while the store was asked", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 10, per: hour, unit: "tokens" }, { limit: 1 }] })
    await heard(a)
    let started = 0
    for (const turns of [0, 1, 1, 2]) {
      const task = hold(a, tokens(1))
      for (let i = 0; i < turns; i++) await turn()
      await task.cancel()
      started += Number(task.hasStarted)
    }
    await running(b, tokens(10 - started))
  })

  it("spends nothing on a task that times out in the queue", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 2, per: hour }, { limit: 1 }] })
    const first = await running(a)
    assert.instanceOf(await hold(b, { queueTimeout: 20 }).outcome, TimeoutError)
    await first.end()
    await running(b)
  })
}
