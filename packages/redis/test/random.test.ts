/** Seeded random use of three pools. Timing is not seeded, so only what holds under any timing is checked. */
import { assert, it } from "@effect/vitest"
import { Cancelled, memoryStore, type Pool, PoolFull, type Quota } from "@millrace/promise"
import { setImmediate as turn } from "node:timers/promises"
import type { Connect } from "./support/contract/pools.ts"
import { describeOnRedis } from "./support/server.ts"
import { clients } from "./support/stores.ts"
import { eventually, freshName, mostInWindow, openPool, running } from "./support/tasks.ts"

const seeds = Array.from({ length: Number(process.env.MODEL_RUNS ?? 1200) / 200 }, (_, i) => i + 1)
const quotas: ReadonlyArray<Quota> = [
  { limit: 10, unit: "memory" },
  { limit: 2, perKey: true },
  { limit: 25, per: 20 },
]

const exercise = async (connect: Connect, seed: number): Promise<void> => {
  let state = seed * 7919
  const below = (n: number): number => (state = (state * 48_271) % 2_147_483_647) % n
  const name = freshName()
  const bounded = { queue: 1, whenFull: (["reject", "dropOldest", "wait"] as const)[seed % 3]! }
  const shapes = [{ size: 2 }, { size: 8 }, { size: 4, ...bounded }]
  const pools = await Promise.all(
    shapes.map(async (shape) => openPool({ name, quotas, store: await connect(), ...shape })),
  )

  const starts: Array<number> = []
  const held = new Map<unknown, number>()
  const take = (what: unknown, amount: number, limit: number): void => {
    held.set(what, (held.get(what) ?? 0) + amount)
    assert.isAtMost(held.get(what)!, limit, `held of ${String(what)}`)
  }
  /** A chain of children costs no more than its first task, and so runs on that task's room. */
  const child = (pool: Pool, key: unknown, memory: number): Promise<void> =>
    pool.run(
      async (context) => {
        starts.push(performance.now())
        await (below(3) === 0 ? child(context.pool, key, below(memory + 1)) : turn())
      },
      { key, cost: { memory } },
    )

  const outcomes: Array<Promise<unknown>> = []
  const controllers: Array<AbortController> = []
  const offer = (pool: Pool): void => {
    const key = [undefined, "a", "b", 1][below(4)]
    let memory = below(3) === 0 ? below(11) : below(3)
    const { signal } = controllers[controllers.push(new AbortController()) - 1]!
    const task = pool.run(
      async (context) => {
        starts.push(performance.now())
        take("memory", memory, 10)
        take(key, key === undefined ? 0 : 1, 2)
        for (let turns = below(4); turns > 0; turns--) await turn()
        if (below(4) === 0) {
          const freed = below(memory + 1)
          take("memory", -freed, 10)
          context.charge({ memory: (memory -= freed) })
        }
        if (below(4) === 0) await child(context.pool, key, memory).catch(expected)
        take("memory", -memory, 10)
        take(key, key === undefined ? 0 : -1, 2)
      },
      { key, cost: { memory }, priority: below(3), signal },
    )
    outcomes.push(task.catch(expected))
  }

  for (let step = 0; step < 300; step++) {
    const pool = pools[below(3)]!
    const choice = below(40)
    if (choice < 22) offer(pool)
    else if (choice < 26) controllers.at(-1 - below(8))?.abort(new Cancelled({ reason: "by the test" }))
    else if (choice === 26) pool.pause()
    else if (choice < 29) pool.resume()
    else if (choice === 29) pool.resize(1 + below(6))
    else if (choice === 30) pool.configure({ quotas })
    else if (choice === 31) pool.coolDown(below(5), { key: [undefined, "a"][below(2)] })
    else await turn()
  }
  for (const pool of pools) pool.resume()
  await eventually(() =>
    assert.deepStrictEqual(
      pools.flatMap((pool) => pool.tasks()),
      [],
    ),
  )
  await Promise.all(outcomes)
  assert.isAbove(starts.length, 25)
  assert.isAtMost(mostInWindow(starts, 20), 25)

  const last = openPool({ name, quotas, store: await connect() })
  await Promise.all(
    ["a", "a", "b", "b", 1, 1].map((key, i) => running(last, { key, cost: { memory: i === 0 ? 10 : 0 } })),
  )
}

const expected = (error: unknown): void => {
  if (!(error instanceof Cancelled || error instanceof PoolFull)) throw error
}

it.each(seeds)("the memory store keeps its limits, ends every task and gets all room back (seed %i)", (seed) => {
  const store = memoryStore()
  return exercise(async () => store, seed)
})

describeOnRedis("Redis", (server) => {
  it.each(seeds)("keeps its limits, ends every task and gets all room back (seed %i)", (seed) =>
    exercise(() => clients.ioredis!(server.port), seed),
  )
})
