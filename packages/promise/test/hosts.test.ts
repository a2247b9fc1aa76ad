// Hosts lose callbacks: a test runner's fake timers are removed unflushed, and workerd drops those of an ended request.
import { assert, describe, it } from "@effect/vitest"
import { afterEach, vi } from "vitest"
import * as millrace from "../src/index.ts"

type Library = typeof millrace
type Task = () => Promise<number>

const { setTimeout: realTimeout, clearTimeout: clearRealTimeout } = globalThis

/** What `promise` gives, or "hangs". The wait is for a failing test only. */
const orHangs = <A>(promise: Promise<A>) => {
  let timer: NodeJS.Timeout
  const late = new Promise<"hangs">((resolve) => (timer = realTimeout(resolve, 5000, "hangs")))
  return Promise.race([promise, late]).finally(() => clearRealTimeout(timer))
}
const realTurn = () => new Promise((resolve) => realTimeout(resolve, 0))
const instant = (count: number): Array<Task> => Array.from({ length: count }, (_, n) => async () => n)
const numbers = (count: number) => [...Array(count).keys()]
const call = (task: Task) => task()
const callAll = (tasks: Array<Task>) => Promise.all(tasks.map(call))
const each = (run: (task: Task) => Promise<unknown>) => (tasks: Array<Task>) =>
  Promise.all(tasks.map((task) => run(task)))

/** Runs the tasks through `drive`, which drops their values, and gives those. */
const collecting = (drive: (tasks: Array<Task>) => Promise<unknown>) => async (tasks: Array<Task>) => {
  const values: Array<number> = []
  await drive(tasks.map((task, index) => async () => (values[index] = await task())))
  return values
}

/** Each makes a primitive, and gives a function that runs tasks on it and gives their values in order. */
const primitives: Record<string, (library: Library) => (tasks: Array<Task>) => Promise<unknown>> = {
  "pool.run": ({ createPool }) => each(createPool(4).run),
  "pool.run with keys": ({ createPool }) => {
    const pool = createPool({ size: 4, perKey: 1 })
    return (tasks) => Promise.all(tasks.map((task, index) => pool.run(task, { key: index % 8 })))
  },
  "pool.run with workers": ({ createPool }) => each(createPool({ size: 4, worker: { create: () => ({}) } }).run),
  "pool.submit": ({ createPool }) => {
    const pool = createPool(4)
    return each(async (task) => (await pool.submit(task)).wait())
  },
  batcher: ({ createBatcher }) => each(createBatcher({ run: callAll }).load),
  "batcher of small batches": ({ createBatcher }) =>
    each(createBatcher({ run: callAll, maxSize: 1, concurrency: 1 }).load),
  "cache with load": ({ createCache }) => each(createCache({ load: call }).fetch),
  "cache with loadMany": ({ createCache }) => each(createCache({ loadMany: callAll }).fetch),
  "single flight": ({ createSingleFlight }) => {
    const flights = createSingleFlight()
    return each((task) => flights.run(task, task))
  },
  group: ({ createGroup }) => {
    const group = createGroup<number>({ concurrency: 4 })
    return each((task) => group.add(task).wait())
  },
  "group.wait":
    ({ createGroup }) =>
    (tasks) => {
      const group = createGroup<number>({ concurrency: 4 })
      for (const task of tasks) group.add(task)
      return group.wait()
    },
  spawn: ({ spawn }) => each((task) => spawn(task).wait()),
  all: ({ all }) => all,
  series: ({ series }) => series,
  map:
    ({ map }) =>
    (tasks) =>
      map(tasks, call, { concurrency: 4 }),
  "map on a pool": ({ createPool, map }) => {
    const pool = createPool(4)
    return (tasks) => map(tasks, call, { pool })
  },
  "map of an async iterable":
    ({ map }) =>
    (tasks) => {
      const source = async function* () {
        yield* tasks
      }
      return map(source(), call, { concurrency: 4 })
    },
  mapStream:
    ({ mapStream }) =>
    async (tasks) => {
      const values: Array<number> = []
      for await (const value of mapStream(tasks, call, { concurrency: 4 })) values.push(value)
      return values
    },
  race: ({ race }) => each((task) => race([task])),
  any: ({ any }) => each((task) => any([task])),
  waterfall: ({ waterfall }) => collecting((tasks) => waterfall(0, tasks as any)),
  consume: ({ consume }) => collecting((tasks) => consume(tasks, call).wait()),
  repeat: ({ repeat }) =>
    collecting((tasks) => repeat(({ index, stop }) => (index < tasks.length ? tasks[index]!() : stop())).wait()),
  retry: ({ retry }) =>
    collecting((tasks) =>
      retry(
        async ({ attempt }) => {
          await tasks[attempt - 1]!()
          if (attempt < tasks.length) throw new Error("again")
        },
        { attempts: Infinity, delay: 0 },
      ),
    ),
}

afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllGlobals()
})

describe.each(Object.entries(primitives))("%s", (_, make) => {
  it("completes 2,000 instant tasks under fake timers that never move", async () => {
    vi.useFakeTimers()
    assert.deepStrictEqual(await orHangs(make(millrace)(instant(2000))), numbers(2000))
  })

  it("goes on after fake timers are removed unflushed", async () => {
    vi.useFakeTimers()
    const run = make(millrace)
    const before = run(instant(2000))
    await realTurn()
    vi.useRealTimers()
    assert.deepStrictEqual(await orHangs(run(instant(2000))), numbers(2000))
    assert.deepStrictEqual(await orHangs(before), numbers(2000))
  })

  it("serves later calls after a `nextTick` was lost", async () => {
    const run = make(millrace)
    const lost = vi.spyOn(process, "nextTick").mockImplementation(() => {})
    void run(instant(3))
    for (let turns = 0; turns < 20; turns++) await Promise.resolve()
    lost.mockRestore()
    await realTurn()
    assert.deepStrictEqual(await orHangs(run(instant(3))), numbers(3))
  })

  it("works where `process.nextTick` is null", async () => {
    vi.stubGlobal("process", Object.create(process, { nextTick: { value: null } }))
    assert.deepStrictEqual(await orHangs(make(millrace)(instant(3))), numbers(3))
  })
})

it("lets fake timers that were installed before the import run out, while a task is pending", async () => {
  vi.useFakeTimers()
  vi.resetModules()
  const library = await import("../src/index.ts")
  for (const [name, make] of Object.entries(primitives)) {
    const gate = Promise.withResolvers<number>()
    const running = make(library)([() => gate.promise])
    await realTurn()
    // This throws if there is always another timer.
    await vi.runAllTimersAsync()
    gate.resolve(7)
    assert.deepStrictEqual(await orHangs(running), [7], name)
  }
})

it("a sizer whose timer was lost decides again once a task comes", async () => {
  vi.useFakeTimers()
  let size = 1
  await using pool = millrace.createPool({ size: millrace.sizer.every(10, () => size++) })
  await vi.advanceTimersByTimeAsync(0)
  vi.clearAllTimers()
  await vi.advanceTimersByTimeAsync(100)
  await pool.run(() => {})
  await vi.advanceTimersByTimeAsync(1)
  assert.strictEqual(pool.stats().size, 2)
})
