import assert from "node:assert/strict"
import type { Contender, Row } from "../row.ts"

const module = new URL("../support/threadWork.ts", import.meta.url)
const threads = 2

/** A tiny task, and how to make its argument and its result from a number. */
interface Tiny {
  readonly task: "double" | "doubleField"
  box(this: void, n: number): unknown
}

interface Opened {
  run(this: void, value: unknown): Promise<unknown>
  close(this: void): unknown
}

/** Offers every task at once to threads that have started and loaded the module, and waits for them all. */
const flood = (name: string, role: Contender["role"], { box }: Tiny, open: () => Promise<Opened>): Contender => ({
  name,
  role,
  async prepare(size) {
    const { close, run } = await open()
    const runAll = (length: number): Promise<Array<unknown>> =>
      Promise.all(Array.from({ length }, (_, n) => run(box(n))))
    let results: Array<unknown> = []
    await runAll(threads * 4)
    // One thread may have done all of those, while the other was still starting.
    await new Promise((resolve) => setTimeout(resolve, 300))
    await runAll(Math.ceil(size / 5))
    return {
      run: async () => void (results = await runAll(size)),
      check: () =>
        assert.deepEqual(
          results,
          Array.from({ length: size }, (_, n) => box(n * 2)),
        ),
      close,
    }
  },
})

const openOurs = async (size: number) =>
  (await import("@millrace/threads/promise")).createThreadPool({ module, size, min: size })

const floods = (tiny: Tiny): Array<Contender> => {
  const options = { filename: module.href, name: tiny.task, minThreads: threads, maxThreads: threads }
  return [
    flood("millrace", "ours", tiny, async () => {
      const pool = await openOurs(threads)
      return { run: (value) => pool.run(tiny.task, [value]), close: pool.close }
    }),
    flood("Piscina", "peer", tiny, async () => {
      const pool = new (await import("piscina")).Piscina(options)
      return { run: (value) => pool.run(value), close: () => pool.destroy() }
    }),
    flood("tinypool", "peer", tiny, async () => {
      const pool = new (await import("tinypool")).Tinypool(options)
      return { run: (value) => pool.run(value), close: () => pool.destroy() }
    }),
  ]
}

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
    let results: Array<unknown> = []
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
    title: "10,000 tiny tasks, two threads",
    size: 10_000,
    warmUp: 0,
    atMost: 0.9,
    contenders: floods({ task: "double", box: (n) => n }),
  },
  {
    id: "threads-objects",
    title: "the same with an object as the argument and the result",
    size: 10_000,
    warmUp: 0,
    atMost: 0.9,
    contenders: floods({ task: "doubleField", box: (n) => ({ n }) }),
  },
  {
    id: "threads-cpu",
    title: "40 tasks of 50 ms, two threads against one",
    size: 40,
    warmUp: 0,
    // At least 1.8 times the speed, rounded towards the stricter side.
    atMost: 0.555,
    setUp: async () => ({ env: { CHURN: JSON.stringify(await calibrate(50)) }, tearDown: async () => {} }),
    contenders: [heavy("millrace, two threads", "ours", 2), heavy("millrace, one thread", "peer", 1)],
  },
]
