import { assert, it } from "@effect/vitest"
import { PoolFull } from "@millrace/promise"
import { eventually, type Held, hold, refused, running, startTimes } from "../tasks.ts"
import { type Connect, heard, hour, poolsOn, tokens } from "./pools.ts"

/** How every store follows charges, cool-downs, new limits, nested tasks and a pool's own state. */
export const changesContract = (connect: Connect): void => {
  const { pair } = poolsOn(connect)

  it.each([{ per: undefined }, { per: hour }])("frees what a charge gives back (per: $per)", async ({ per }) => {
    const [a, b] = await pair({ quotas: [{ limit: 10, unit: "tokens", per }] })
    const first = await running(a, tokens(9))
    const second = await refused(b, tokens(6))
    first.charge({ tokens: 4 })
    await second.started
    await refused(b, tokens(1))
  })

  it("makes even a task of no cost wait out a debt", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 10, unit: "tokens" }] })
    const first = await running(a, tokens(1))
    first.charge({ tokens: 11 })
    await (await refused(a)).cancel()
    const free = await refused(b)
    await first.end()
    await free.started
  })

  it("books an excess from now when the task's window has passed", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 10, unit: "tokens", per: 150 }] })
    const first = await running(a, tokens(10))
    await b.run(() => {}, tokens(1))
    const charged = performance.now()
    first.charge({ tokens: 20 })
    assert.isAtLeast((await a.run(() => performance.now(), tokens(1))) - charged, 150)
  })

  it("shares a cool-down, and keeps the later end", async () => {
    const [a, b] = await pair({})
    a.coolDown(hour, { key: "x" })
    a.coolDown(1, { key: "x" })
    await heard(a)
    await refused(b, { key: "x" }, "coolDown")
    const before = performance.now()
    b.coolDown(1, { key: "x" })
    b.coolDown(80)
    await heard(b)
    assert.isAtLeast(performance.now() - before, 79)
    await refused(a, { key: "x" }, "coolDown")
    b.coolDown(hour)
    await refused(b, {}, "coolDown")
    await eventually(() => assert.isTrue(b.events.some(({ type }) => type === "throttled")))
  })

  it("starts a failure's cool-down before its room goes to another pool", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 1 }], coolDown: { after: () => hour } })
    const [started, gate] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()]
    const failing = a.run(() => (started.resolve(), gate.promise)).catch(() => {})
    await started.promise
    await refused(b)
    gate.reject(new Error("429"))
    await failing
    await eventually(() => assert.strictEqual(b.tasks()[0]?.waitsFor, "coolDown"))
  })

  it("counts the same use against each pool's own limit", async () => {
    const [old, raised] = await pair({ quotas: [{ limit: 1 }] }, { quotas: [{ limit: 3 }] })
    const first = await running(raised)
    const waiting = await refused(old)
    const rest = [await running(raised), await running(raised)]
    await (await refused(raised)).cancel()
    await Promise.all(rest.map((task) => task.end()))
    assert.isFalse(waiting.hasStarted)
    await first.end()
    await waiting.started
  })

  it("keeps what was spent when the limit changes", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 1, per: hour }] })
    await heard(a)
    const [second, third] = [await refused(b), await refused(b)]
    b.configure({ quotas: [{ limit: 2, per: hour }] })
    await second.started
    await eventually(() => assert.strictEqual(b.tasks().find(({ state }) => state === "waiting")?.waitsFor, "quota"))
    assert.isFalse(third.hasStarted)
  })

  it("measures the gap of an even pace by each pool's own limit, and by a new one at once", async () => {
    const even = (limit: number) => ({ quotas: [{ limit, per: hour, pace: "even" as const }] })
    const [slow, fast] = await pair(even(2), even(hour))
    await heard(slow)
    await heard(fast)
    const waiting = await refused(slow)
    slow.configure(even(hour))
    await waiting.started
    fast.configure(even(10))
    await refused(fast)
  })

  it("counts earlier tasks in a quota that is new", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 9, per: hour }] }, { quotas: [{ limit: 1 }] })
    await heard(a)
    const second = await running(a)
    a.configure({ quotas: [{ limit: 2, per: 2 * hour }, { limit: 1 }] })
    await (await refused(a)).cancel()
    const other = await refused(b)
    await second.end()
    await other.started
    await other.end()
    await refused(a)
  })

  it("lets a nested task borrow its parent's room, before those who wait for that room", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 1 }, { limit: 10, unit: "tokens" }] })
    const [started, gate] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()]
    const parent = a.run(async ({ pool }) => {
      started.resolve()
      await gate.promise
      return pool.run(() => a.stats().quotas, tokens(7))
    }, tokens(4))
    await started.promise
    const other = await refused(b, tokens(10))
    gate.resolve()
    assert.deepStrictEqual(await parent, [
      { limit: 1, used: 1 },
      { limit: 10, used: 7 },
    ])
    await other.started
  })

  it("makes a nested task wait for a window", async () => {
    const [a] = await pair({ rate: { limit: 1, per: 80 }, size: 1 })
    const gap = await a.run(async ({ pool }) => -performance.now() + (await pool.run(() => performance.now())))
    assert.isAtLeast(gap, 80)
  })

  it.each([false, true])("lets no cheap task pass a costly nested one (perKey: %s)", async (perKey) => {
    const [a] = await pair({ quotas: [{ limit: 10, per: hour, unit: "tokens", perKey }] })
    const of = (amount: number) => ({ key: "k", ...tokens(amount) })
    const waits = Promise.withResolvers<Held>()
    const parent = a.run(async ({ pool }) => {
      const child = await refused(pool, of(6))
      waits.resolve(child)
      await child.outcome
    }, of(6))
    const child = await waits.promise
    const cheap = await refused(a, of(1))
    await refused(a, of(6))
    assert.isFalse(cheap.hasStarted)
    await child.cancel()
    await Promise.all([parent, cheap.started])
  })

  it("keeps the room of a parent that has ended, while its child uses it", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 1 }] })
    const child = await a.run(({ pool }) => running(pool))
    const other = await refused(b)
    await child.end()
    await other.started
  })

  it("finds a queue full only when the store has no room", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 2 }], queue: 0, whenFull: "reject" })
    const tasks = [hold(a), hold(a), hold(a)]
    await tasks[1]!.started
    assert.instanceOf(await tasks[2]!.outcome, PoolFull)
    assert.instanceOf(await hold(b).outcome, PoolFull)
    await tasks[0]!.end()
    await eventually(() => running(b))
  })

  it("keeps no room for a paused pool", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 1 }] })
    const first = await running(a)
    const paused = await refused(b)
    b.pause()
    await first.end()
    await heard(a)
    assert.isFalse(paused.hasStarted)
    b.resume()
    await paused.started
  })

  it("runs what is queued when a pool closes, and has given all back by then", async () => {
    const [a, b] = await pair({ quotas: [{ limit: 1 }] })
    const times = startTimes(a, 5)
    await a.close()
    assert.lengthOf(await times, 5)
    await running(b)
    assert.isFalse(b.events.some(({ type }) => type === "throttled"))
  })
}
