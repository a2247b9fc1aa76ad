import { assert, describe, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import { promisify } from "node:util"
import * as millrace from "../src/index.ts"
import {
  createGroup,
  createPool,
  type Pool,
  type PoolContext,
  type PoolEvent,
  retry,
  retryAfter,
} from "../src/index.ts"
import { fakeTime, rejection } from "./gates.ts"

const quotas = [{ limit: 10, per: 100, unit: "tokens" }]
const each = { key: "k", priority: 3, cost: { tokens: 4 } }
const used = (pool: Pool): number => pool.stats().quotas[0]!.used

describe("a task's options reach the pool", () => {
  type Work = (context: Pick<PoolContext, "charge">) => unknown
  type Each = typeof each & { queueTimeout?: number }
  const ofItem = (task: Work) => (_: Each, context: PoolContext) => task(context)
  const callers: Record<string, (pool: Pool, task: Work, each: Each) => PromiseLike<unknown>> = {
    wrap: (pool, task, each) => pool.wrap(() => task({ charge: () => {} }), each)(),
    submit: async (pool, task, each) => (await pool.submit(task, each)).wait(),
    all: (pool, task, each) => millrace.all([task], { pool, each }),
    race: (pool, task, each) => millrace.race([task], { pool, each }),
    series: (pool, task, each) => millrace.series([task], { pool, each }),
    hedge: (pool, task, each) => millrace.hedge(task, { pool, each, delay: 1000, attempts: 1 }),
    map: (pool, task, each) => millrace.map([each], ofItem(task), { pool, each: (item) => item }),
    mapStream: (pool, task, each) =>
      Array.fromAsync(millrace.mapStream([each], ofItem(task), { pool, each: (item) => item })),
    consume: (pool, task, each) => millrace.consume([each], ofItem(task), { pool, each: (item) => item }).wait(),
    retry: (pool, task, each) => retry(task, { pool, each, attempts: 1 }),
    "a group's add": (pool, task, each) => createGroup({ pool }).add(task, each).wait(),
    "a group's submit": async (pool, task, each) => (await createGroup({ pool }).submit(task, each)).wait(),
  }

  it.each(Object.entries(callers))("through %s", async (name, call) => {
    const advance = fakeTime()
    const events: Array<PoolEvent> = []
    const pool = createPool({ size: 2, quotas, onEvent: (event) => void events.push(event) })
    await call(pool, () => {}, each)
    assert.deepInclude(events[0], { type: "started", key: "k", priority: 3 })
    assert.strictEqual(used(pool), 4)
    await call(pool, ({ charge }) => charge({ tokens: 5 }), each)
    // A wrapped function has no context, so its estimate stands.
    assert.strictEqual(used(pool), name === "wrap" ? 8 : 9)

    const waiting = rejection(Promise.resolve(call(pool, () => {}, { ...each, queueTimeout: 5 })))
    await advance(5)
    await waiting
    assert.include(pool.stats(), { succeeded: 2, timedOut: 1 })
  })
})

describe("retry on a pool with quotas", () => {
  it("pays for each attempt, and waits out the cool-down of a 429", async () => {
    const refused = new Response(null, { status: 429, headers: { "retry-after-ms": "30" } })
    const advance = fakeTime()
    const pool = createPool({ size: 1, quotas, coolDown: { after: retryAfter } })
    const [origin, times] = [performance.now(), [] as Array<number>]
    const ask = () => {
      if (times.push(performance.now() - origin) < 3) throw refused
    }
    const call = retry(ask, { pool, each, delay: 0 })
    await advance(100)
    await call
    assert.deepStrictEqual(times, [0, 30, 100])
  })

  it("does not repeat a cost that can never fit", async () => {
    const pool = createPool({ size: 1, quotas })
    const error = await rejection(retry(() => {}, { pool, each: { cost: { tokens: 11 } }, delay: 0 }))
    assert.instanceOf(error, millrace.CostTooHigh)
    assert.strictEqual(pool.stats().submitted, 1)
  })
})

it("a cost without a pool is refused, as it would limit nothing", async () => {
  assert.match(String(await rejection(millrace.map([1], () => {}, { each: { cost: { tokens: 1 } } }))), /each\.cost/)
})

it("a limit function that throws fails that call alone", async () => {
  const plans: Record<string, { limit: number }> = { known: { limit: 1 } }
  const pool = createPool({ size: 1, quotas: [{ limit: (key) => plans[key as string]!.limit, perKey: true }] })
  assert.instanceOf(await rejection(pool.run(() => {}, { key: "unknown" })), TypeError)
  assert.strictEqual(await pool.run(() => "ran", { key: "known" }), "ran")
  assert.include(pool.stats(), { running: 0, queued: 0 })
})

it("a task that waits for a quota keeps the process alive, and a window or a cool-down alone does not", async () => {
  const program = `
    import { createPool } from ${JSON.stringify(new URL("../src/index.ts", import.meta.url).href)}
    const pool = createPool({ size: 1, quotas: [{ limit: 1, per: 50 }, { limit: 5, per: 3.6e6, perKey: true }] })
    for (const n of [1, 2]) pool.run(() => { console.log(String(n)); pool.coolDown(3.6e6, { key: n }) }, { key: n })`
  const args = ["--conditions=millrace-source", "--input-type=module", "-e", program]
  assert.strictEqual((await promisify(execFile)(process.execPath, args, { timeout: 55_000 })).stdout, "1\n2\n")
})
