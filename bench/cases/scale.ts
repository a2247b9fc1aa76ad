import assert from "node:assert/strict"
import type { Pool, RunOptions } from "@millrace/promise"
import { flood, limit } from "../flood.ts"
import type { Contender, Row } from "../row.ts"

const open = async (perKey?: number): Promise<Pool> =>
  (await import("@millrace/promise")).createPool({ size: limit, perKey })

const withOptions =
  (options: (index: number, size: number) => RunOptions | undefined, perKey?: number): Contender["prepare"] =>
  (size) =>
    flood("", "ours", async () => {
      const pool = await open(perKey)
      return (task, index) => pool.run(task, options(index, size))
    }).prepare(size)

/** Fills a paused pool, cancels every other task, and runs the rest. */
const halfCancelled: Contender["prepare"] = async (size) => {
  const pool = await open()
  let ran = 0
  return {
    async run() {
      pool.pause()
      const futures = await Promise.all(Array.from({ length: size }, () => pool.submit(async () => ran++)))
      for (let index = 0; index < size; index += 2) futures[index]!.cancel("not needed")
      await pool.close()
    },
    check: () => assert.deepEqual([ran, pool.stats().cancelled], [size / 2, size / 2]),
  }
}

/** Ten times the tasks against the usual number, both for 50,000 tasks. */
const row = (id: string, what: string, prepare: Contender["prepare"]): Row => ({
  id: `scale-${id}`,
  title: what,
  section: "growth",
  size: 50_000,
  warmUp: 50_000,
  atMost: 1.5,
  contenders: [
    { name: "500,000 tasks, per 50,000", role: "ours", scale: 10, prepare },
    { name: "50,000 tasks", role: "peer", prepare },
  ],
})

export const rows: ReadonlyArray<Row> = [
  row(
    "plain",
    "plain",
    withOptions(() => undefined),
  ),
  row(
    "keys",
    "a key for every two tasks",
    withOptions((index, size) => ({ key: index % (size / 2) }), 1),
  ),
  row(
    "priorities",
    "1,000 priorities",
    withOptions((index) => ({ priority: (index * 7919) % 1000 })),
  ),
  row("cancelled", "half of the queue cancelled", halfCancelled),
]
