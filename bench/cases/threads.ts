import assert from "node:assert/strict"
import type { Contender, Row } from "../row.ts"
import type * as Work from "../support/threadWork.ts"

const module = new URL("../support/threadWork.ts", import.meta.url)
const threads = 2

interface Opened {
  double(this: void, n: number): Promise<number>
  close(this: void): unknown
}

/** Offers every task at once to threads that have started and loaded the module, and waits for them all. */
const flood = (name: string, role: Contender["role"], open: () => Promise<Opened>): Contender => ({
  name,
  role,
  async prepare(size) {
    const { close, double } = await open()
    const doubles = (length: number): Promise<Array<number>> => Promise.all(Array.from({ length }, (_, n) => double(n)))
    let results: Array<number> = []
    // The pause lets the slower thread finish starting.
    await doubles(threads * 4)
    await new Promise((resolve) => setTimeout(resolve, 300))
    await doubles(threads * 4)
    return {
      run: async () => void (results = await doubles(size)),
      check: () => assert(results.length === size && results.every((value, n) => value === n * 2)),
      close,
    }
  },
})

const openOurs = async (size: number) =>
  (await import("@millrace/threads/promise")).createThreadPool<typeof Work>({ module, size, min: size })

const peerOptions = { filename: module.href, name: "double", minThreads: threads, maxThreads: threads }

/** The number of steps that `churn` takes `ms` for on this machine, and what it then gives. */
const calibrate = async (ms: number): Promise<{ steps: number; expected: number }> => {
  const { churn } = await import("../support/threadWork.ts")
  const trial = 5_000_000
  const times = Array.from({ length: 8 }, () => {
    const start = performance.now()
    churn(trial)
    return performance.now() - start
  })
  const steps = Math.round((trial * ms) / Math.min(...times))
  return { steps, expected: churn(steps) }
}

const heavy = (name: string, role: Contender["role"], size: number): Contender => ({
  name,
  role,
  async prepare(tasks) {
    const { expected, steps } = JSON.parse(process.env["CHURN"]!) as { steps: number; expected: number }
    const pool = await openOurs(size)
    const churn = (length: number) => Promise.all(Array.from({ length }, () => pool.run("churn", [steps])))
    let results: Array<number> = []
    await churn(size * 4)
    return {
      run: async () => void (results = await churn(tasks)),
      check: () => assert(results.length === tasks && results.every((value) => value === expected)),
      close: pool.close,
    }
  },
})

export const rows: ReadonlyArray<Row> = [
  {
    id: "threads-tiny",
    title: "Threads: 10,000 tiny tasks, two threads",
    size: 10_000,
    atMost: 0.9,
    contenders: [
      flood("millrace", "ours", async () => {
        const pool = await openOurs(threads)
        return { double: (n) => pool.run("double", [n]), close: pool.close }
      }),
      flood("Piscina", "peer", async () => {
        const pool = new (await import("piscina")).Piscina<number, number>(peerOptions)
        return { double: (n) => pool.run(n), close: () => pool.destroy() }
      }),
      flood("tinypool", "peer", async () => {
        const pool = new (await import("tinypool")).Tinypool(peerOptions)
        return { double: (n) => pool.run(n) as Promise<number>, close: () => pool.destroy() }
      }),
    ],
  },
  {
    id: "threads-cpu",
    title: "Threads: 40 tasks of 50 ms, two threads against one",
    size: 40,
    // At least 1.8 times the speed, rounded towards the stricter side.
    atMost: 0.555,
    setUp: async () => ({ env: { CHURN: JSON.stringify(await calibrate(50)) }, tearDown: async () => {} }),
    contenders: [heavy("millrace, two threads", "ours", 2), heavy("millrace, one thread", "peer", 1)],
  },
]
