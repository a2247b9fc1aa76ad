import assert from "node:assert/strict"
import { setTimeout as sleep } from "node:timers/promises"
import type { Pool } from "@millrace/promise"
import { liveBytes } from "../../packages/core/test/heapGain.ts"
import { task } from "../callers.ts"
import type { Contender, Round, Row } from "../row.ts"

const hour = 3_600_000
const callers = 100

const open = async (per: number): Promise<Pool> =>
  (await import("@millrace/promise")).createPool({
    size: 16,
    quotas: [{ limit: (key) => (typeof key === "number" ? 1 : 1e9), per, perKey: true }],
  })

/** Leaves a key unable to start a task for an hour. */
type Hold = (pool: Pool, key: number) => unknown

/** Each key is held back and gets a task that has to wait. Meanwhile, two tasks of other keys pass. */
const heldKeys = async (keys: number, hold: Hold): Promise<Round> => {
  const pool = await open(hour)
  let [next, right] = [0, 0]
  const caller = async (name: string): Promise<void> => {
    while (next < keys) {
      const key = next++
      await hold(pool, key)
      await pool.submit(() => task(key), { key })
      for (const n of [key, key + 1]) if ((await pool.run(() => task(n), { key: name })) === n * 2) right++
    }
  }
  return {
    async run() {
      const start = performance.now()
      await Promise.all(Array.from({ length: callers }, (_, index) => caller(`caller ${index}`)))
      return (1000 * (performance.now() - start)) / pool.stats().submitted
    },
    check: () => assert.deepEqual([right, pool.stats().queued], [2 * keys, keys]),
    close: () => pool.close({ grace: 0 }),
  }
}

const holding = (times: number, role: Contender["role"], hold: Hold): Contender => ({
  name: `${(10_000 * times).toLocaleString("en")} keys`,
  role,
  async prepare(size) {
    // Both sizes get the same warm-up.
    const warmUp = await heldKeys(size, hold)
    await warmUp.run()
    await warmUp.close!()
    return heldKeys(size * times, hold)
  },
})

const timePerTask = (id: string, title: string, hold: Hold): Row => ({
  id,
  title,
  section: "keys",
  unit: "µs a task",
  size: 10_000,
  warmUp: 0,
  atMost: 1.5,
  contenders: [holding(10, "ours", hold), holding(1, "peer", hold)],
})

const quiet: Contender = {
  name: "millrace",
  role: "ours",
  async prepare(size) {
    const per = 200
    const pool = await open(per)
    return {
      async run() {
        const before = await liveBytes()
        for (let key = 0; key < size; key++) {
          await pool.run(() => task(key), { key })
          if (key % 2 === 0) pool.coolDown(per, { key })
        }
        await sleep(3 * per)
        return ((await liveBytes()) - before) / size
      },
      check: () => assert.equal(pool.stats().succeeded, size),
      close: () => pool.close(),
    }
  },
}

export const rows: ReadonlyArray<Row> = [
  timePerTask("keys-throttled", "keys that have spent their quota", (pool, key) => pool.run(() => task(key), { key })),
  timePerTask("keys-cooling", "keys that are cooling down", (pool, key) => pool.coolDown(hour, { key })),
  {
    id: "keys-quiet",
    title: "the heap that 100,000 keys keep once their windows and cool-downs have passed",
    section: "keys",
    unit: "bytes a key",
    size: 100_000,
    // Less than one pointer.
    atMost: 4,
    contenders: [quiet],
  },
]
