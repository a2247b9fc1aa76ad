import assert from "node:assert/strict"
import type { Contender, Row } from "../row.ts"

const limit = 64

type Run = (task: () => Promise<number>) => Promise<number>

/** Offers every task at once, and waits for them all. */
const flood = (name: string, role: Contender["role"], open: () => Promise<Run>): Contender => ({
  name,
  role,
  async prepare(size) {
    const run = await open()
    let results: Array<number> = []
    return {
      async run() {
        results = await Promise.all(Array.from({ length: size }, (_, index) => run(async () => index)))
      },
      check: () => assert(results.length === size && results.every((value, index) => value === index)),
    }
  },
})

export const rows: ReadonlyArray<Row> = [
  {
    id: "pool",
    title: "Pool: 200,000 tasks, limit 64",
    size: 200_000,
    atMost: 0.67,
    contenders: [
      flood("millrace", "ours", async () => (await import("@millrace/promise")).createPool(limit).run),
      flood("p-limit", "peer", async () => (await import("p-limit")).default(limit)),
      flood("p-queue", "peer", async () => {
        const queue = new (await import("p-queue")).default({ concurrency: limit })
        return (task) => queue.add(task)
      }),
      flood("fastq", "peer", async () => {
        const queue = (await import("fastq")).default.promise((task: () => Promise<number>) => task(), limit)
        return (task) => queue.push(task)
      }),
    ],
  },
]
