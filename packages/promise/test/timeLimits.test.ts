import { assert, describe, it } from "@effect/vitest"
import * as m from "../src/index.ts"
import { fakeTime, gates, rejection, turn } from "./gates.ts"

const never = () => new Promise<never>(() => {})
const fulfilled = (value: unknown) => ({ status: "fulfilled", value })

describe.each(["plain", "async"])("a time limit over %s steps that only compute", (kind) => {
  const timeout = 20
  const items = [...Array(200).keys()]
  const copies = <A>(step: A) => items.map(() => step)
  const inGroup = async (options: m.GroupOptions, fill: (group: m.Group) => unknown) => {
    const group = m.createGroup({ ...options, timeout })
    await fill(group)
    return group.wait()
  }

  it.each<[string, (step: () => unknown) => Promise<unknown>]>([
    ["map", (step) => m.map(items, step, { timeout })],
    ["map in fours", (step) => m.map(items, step, { concurrency: 4, timeout })],
    ["map on a pool", (step) => m.map(items, step, { pool: m.createPool(4), timeout })],
    ["mapSettled", (step) => m.mapSettled(items, step, { timeout })],
    ["mapStream", (step) => Array.fromAsync(m.mapStream(items, step, { timeout }))],
    ["all", (step) => m.all(copies(step), { timeout })],
    ["series", (step) => m.series(copies(step), { timeout })],
    ["waterfall", (step) => m.waterfall(0, copies(step) as [], { timeout })],
    ["consume", (step) => m.consume(items, step, { timeout }).wait()],
    ["repeat", (step) => m.repeat(({ index, stop }) => (index < 200 ? step() : stop()), { timeout }).wait()],
    ["until", (step) => m.until(step, (count) => count === 200, { every: 0, timeout })],
    ["retry", (step) => m.retry(async () => Promise.reject(await step()), { attempts: 200, delay: 0, timeout })],
    [
      "a pool's queue",
      (step) => {
        const pool = m.createPool(1)
        pool.pause()
        const runs = items.map(() => pool.run(step, { queueTimeout: timeout }))
        pool.resume()
        return Promise.all(runs)
      },
    ],
    ["a group", (step) => inGroup({}, (group) => items.forEach(() => group.add(step)))],
    ["a group in fours", (step) => inGroup({ concurrency: 4 }, (group) => items.forEach(() => group.add(step)))],
    [
      "a group's producer",
      (step) =>
        inGroup({ concurrency: 4, queue: 4 }, async (group) => {
          for (const _ of items) await group.submit(step)
        }),
    ],
  ])("stops %s", async (_, run) => {
    let ran = 0
    // A busy machine can only make fewer of these fit.
    const compute = () => {
      for (const end = performance.now() + 3; performance.now() < end;);
      return ++ran
    }
    assert.instanceOf(await rejection(run(kind === "plain" ? compute : async () => compute())), m.TimeoutError)
    await turn()
    assert.isBelow(ran, 40)
  })
})

it.each<[string, (step: () => unknown) => Promise<unknown>]>([
  ["map", (step) => m.map([1, 2, 3, 4], step, { timeout: 20 })],
  ["map on a pool", (step) => m.map([1, 2, 3, 4], step, { pool: m.createPool(1), timeout: 20 })],
  ["waterfall", (step) => m.waterfall(0, [step, step, step, step], { timeout: 20 })],
  ["repeat", (step) => m.repeat(step, { timeout: 20 }).wait()],
])("%s takes two steps at most after its time limit has passed", async (_, run) => {
  let ran = 0
  const compute = async () => {
    for (const end = performance.now() + 25; performance.now() < end;);
    ran++
  }
  assert.instanceOf(await rejection(run(compute)), m.TimeoutError)
  await turn()
  assert.isAtMost(ran, 3)
})

it("a single stall holds back no start", async () => {
  await turn()
  let started = 0
  const mapped = m.times(100, (index) => {
    if (index === 50) for (const end = performance.now() + 50; performance.now() < end;);
    started++
  })
  assert.strictEqual(started, 100)
  await mapped
})

describe("the outcomes on a TimeoutError", () => {
  const error = new Error("no")
  const rejected = { status: "rejected", reason: error }
  const tasks = [async () => 1, never, () => Promise.reject(error)]
  const known = Object.assign([], { 0: fulfilled(1), 2: rejected })
  const options = { timeout: 10 }

  it.each<[string, () => Promise<unknown>, unknown]>([
    ["allSettled", () => m.allSettled(tasks, options), known],
    [
      "allSettled with join",
      () => m.allSettled([() => 1, m.createLatch().wait], { ...options, join: true }),
      [fulfilled(1)],
    ],
    ["mapSettled", () => m.mapSettled(tasks, (task) => task(), options), known],
    ["seriesSettled", () => m.seriesSettled(tasks, options), [fulfilled(1)]],
    ["a record", () => m.allSettled({ done: () => 1, late: never }, options), { done: fulfilled(1) }],
    ["a call that had none", () => m.allSettled([never], options), []],
    ["all, which has none", () => m.all([() => 1, never], options), undefined],
    [
      "a call inside a source",
      () =>
        m.mapSettled(
          (async function* () {
            yield await m.allSettled(tasks, options)
          })(),
          String,
        ),
      known,
    ],
  ])("are those of %s", async (_, run, expected) => {
    const advance = fakeTime()
    const failing = rejection(run())
    await advance(10)
    const thrown = await failing
    assert.instanceOf(thrown, m.TimeoutError)
    assert.deepStrictEqual<unknown>(thrown.settled, expected)
  })
})

it("a retry that runs out of time gives the last error as the cause, in a pause or in an attempt", async () => {
  const advance = fakeTime()
  const fail = ({ attempt }: { attempt: number }) => (attempt < 3 ? Promise.reject(attempt) : never())
  const calls = [5, 15, 25].map((timeout) => rejection(m.retry(fail, { delay: 10, timeout })))
  const first = rejection(m.retry(never, { timeout: 5 }))
  await advance(25)
  assert.deepStrictEqual(
    (await Promise.all(calls)).map(({ cause, name }) => `${name} ${cause}`),
    ["TimeoutError 1", "TimeoutError 2", "TimeoutError 2"],
  )
  assert.notProperty(await first, "cause")
})

it.each([
  [-5000, 0, 0],
  [-Infinity, 0, 0],
  [NaN, 50, 100],
  [undefined, 50, 100],
  [null, 50, 100],
])("a computed delay of %s pauses a retry for %d to %d ms, and cools no pool", async (computed, least, most) => {
  const advance = fakeTime()
  const pauses: Array<number> = []
  const delay = () => computed as number
  const pool = m.createPool({ size: 1, coolDown: { after: delay } })
  const call = m.retry(({ attempt }) => (attempt === 1 ? Promise.reject(new Error()) : "done"), {
    delay,
    pool,
    onRetry: (info) => pauses.push(info.delay),
  })
  await advance(most)
  assert.strictEqual(await call, "done")
  assert.closeTo(pauses[0]!, (least + most) / 2, (most - least) / 2)
})

describe("a group's taskTimeout", () => {
  it.each([undefined, 1])("counts from each task's start, on a pool of %s", async (size) => {
    const advance = fakeTime()
    const work = gates()
    const pool = size === undefined ? undefined : m.createPool(size)
    const group = m.createGroup({ concurrency: 1, onError: "collect", pool, taskTimeout: 10 })
    const futures = [1, 2].map((id) => group.add(work.task(id)))
    await advance(9)
    await work.open(1)
    await advance(9)
    assert.isEmpty(work.aborted())
    await advance(1)
    assert.deepStrictEqual(
      futures.map(({ status }) => status),
      ["succeeded", "timedOut"],
    )
    await work.open(2)
    const { errors } = await rejection(group.wait())
    assert.deepStrictEqual(errors, [work.signals.get(2)!.reason])
    assert.include(errors[0], { limit: "taskTimeout", ms: 10 })
  })

  it("fails the round, as does the shorter limit of one task", async () => {
    const advance = fakeTime()
    const group = m.createGroup({ taskTimeout: 10 })
    for (const [options, limit] of [
      [{ runTimeout: 20 }, "taskTimeout"],
      [{ runTimeout: 5 }, "runTimeout"],
      [{ timeout: 5 }, "timeout"],
    ] as const) {
      group.add(({ signal }) => m.createLatch().wait({ signal }), options)
      const failing = rejection(group.wait())
      await advance(10)
      assert.strictEqual((await failing).limit, limit)
    }
  })
})

describe("killTimeout limits a dispose that never ends", () => {
  const worker = () => {
    let made = 0
    return { create: () => ++made, dispose: never }
  }

  it("after a task that never ends", async () => {
    const advance = fakeTime()
    const pool = m.createPool({ size: 1, killTimeout: 20, worker: worker() })
    const stuck = rejection(pool.run(never, { runTimeout: 10 }))
    const next = pool.run((context) => [context.worker, performance.now()])
    const start = performance.now()
    await advance(50)
    assert.instanceOf(await stuck, m.TimeoutError)
    assert.deepStrictEqual(await next, [2, start + 50])
  })

  it("after a failed check, and on closing", async () => {
    const advance = fakeTime()
    const pool = m.createPool({ size: 1, killTimeout: 20, worker: { ...worker(), validate: () => false } })
    await pool.run(() => {})
    const next = pool.run((context) => context.worker)
    await advance(20)
    assert.strictEqual(await next, 2)
    const closing = pool.close()
    await advance(20)
    await closing
    assert.strictEqual(pool.stats().workers, 0)
  })
})
