import { assert, describe, it } from "@effect/vitest"
import { onTestFinished, vi } from "vitest"
import * as m from "../src/index.ts"
import { fakeTime, gates, turn } from "./gates.ts"

const warningsOf = async (run: () => unknown) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  await run()
  await run()
  return warn.mock.calls.map(([text]) => String(text))
}
const one = () => 1
const pool = () => m.createPool(1)

// A warning is given once in a process, so no two rows have the same mistake.
it.each<[string, string, (options: any) => unknown]>([
  ["concurency", "concurrency", (options) => m.map([1], one, options)],
  ["singal", "signal", (options) => m.map([1], one, options)],
  ["joins", "join", (options) => m.all([one], options)],
  ["tasktimeout", "taskTimeout", (options) => m.series([one], options)],
  ["ordr", "order", (options) => Array.fromAsync(m.mapStream([1], one, options))],
  ["atempts", "attempts", (options) => m.hedge(one, { delay: 1, ...options })],
  ["timout", "timeout", (options) => m.waterfall(1, [], options)],
  ["signl", "signal", (options) => m.timeout(one, 1000, options)],
  ["ms", "join", (options) => m.timeout(one, 1000, options)],
  ["each.priorty", "each.priority", (each) => m.map([1], one, { pool: pool(), each: () => each })],
  ["retryif", "retryIf", (options) => m.retry(one, options)],
  ["Signal", "signal", (options) => m.retry(one, options)],
  ["each.keys", "each.key", (each) => m.retry(one, { pool: pool(), each })],
  ["intial", "initial", (options) => m.backoff.exponential(options)],
  ["ration", "ratio", (options) => m.createRetryBudget(options)],
  ["evry", "every", (options) => m.repeat(({ stop }) => stop(), options).wait()],
  ["everyMs", "every", (options) => m.until(one, () => true, options)],
  ["onprogress", "onProgress", (options) => m.consume([1], one, options).wait()],
  ["timeOut", "timeout", (options) => m.spawn(one, options).wait()],
  ["timeoutMs", "timeout", (options) => m.resolved(1).wait(options)],
  ["onErorr", "onError", (options) => m.createGroup(options)],
  ["sigal", "signal", (options) => m.createGroup(options)],
  ["queu", "queue", (options) => m.createGroup().configure(options)],
  ["prio", "priority", (options) => m.createGroup().add(one, options).wait()],
  ["signals", "signal", (options) => m.createGroup().submit(one, options)],
  ["sinal", "signal", (options) => m.createGroup().wait(options)],
  ["kilTimeout", "killTimeout", (options) => m.createPool({ size: 1, ...options })],
  ["siganl", "signal", (options) => m.createPool({ size: 1, ...options })],
  ["rate.limt", "rate.limit", (rate) => m.createPool({ size: 1, rate: { limit: 1, per: 1, ...rate } })],
  ["worker.dispos", "worker.dispose", (worker) => m.createPool({ size: 1, worker: { create: one, ...worker } })],
  ["coolDown.perkey", "coolDown.perKey", (more) => m.createPool({ size: 1, coolDown: { after: one, ...more } })],
  ["runtimeout", "runTimeout", (options) => pool().run(one, options)],
  ["costs", "cost", (options) => pool().submit(one, options)],
  ["timeouts", "timeout", (options) => pool().idle(options)],
  ["graceMs", "grace", (options) => pool().close(options)],
  ["quota", "quotas", (options) => pool().configure(options)],
  ["ky", "key", (options) => pool().coolDown(1, options)],
  ["facter", "factor", (options) => m.sizer.perCore(options)],
  ["intervall", "interval", (options) => m.sizer.demand(options)],
  ["maxx", "max", (options) => m.sizer.adaptive(options)],
])("the unknown option %s gives one warning, which names %s", async (wrong, right, call) => {
  assert.deepStrictEqual(await warningsOf(() => call({ [wrong.split(".").at(-1)!]: 1 })), [
    `millrace: the option ${wrong} is unknown here, and has no effect. Did you mean ${right}?`,
  ])
})

it("the options of the Promise form give no warning", async () => {
  const { signal } = new AbortController()
  const stop = { signal, timeout: 60_000 }
  const warnings = await warningsOf(async () => {
    const shared = { ...stop, pool: m.createPool({ size: 1, signal }) }
    await m.map([1], one, { ...shared, join: true })
    await m.retry(one, { ...shared, join: true })
    await m.timeout(one, 60_000, { signal, join: true })
    await m.consume([1], one, shared).wait(stop)
    await m.until(one, () => true, stop)
    const group = m.createGroup(shared)
    await group.add(one, stop).wait()
    await group.wait(stop)
  })
  assert.isEmpty(warnings)
})

it("the Effect form's grace gives a warning", async () => {
  const [warning] = await warningsOf(() => m.createPool({ size: 1, grace: 100 } as m.PoolOptions))
  assert.include(warning, "grace has no effect")
})

it("whenFull gives a warning only where the queue is never full", async () => {
  const warnings = await warningsOf(() => {
    m.createPool({ size: 1, whenFull: "reject" })
    m.createPool({ size: 1, whenFull: "wait" })
    m.createPool({ size: 1, whenFull: "dropOldest", queue: 0 })
    m.createPool({ size: 1, whenFull: "dropNewest", queuePerKey: 1 })
  })
  assert.lengthOf(warnings, 1)
  assert.include(warnings[0], 'whenFull: "reject" has no effect without a queue')
})

it("`each` is given the task itself, where there are tasks and no items", async () => {
  const [first, second] = [() => 1, () => 2]
  const seen: Array<unknown> = []
  const each = (...args: Array<unknown>) => void seen.push(...args)
  await m.race(new Set([first]), { each })
  await m.all({ first, second }, { each })
  assert.deepStrictEqual(seen, [first, 0, first, 0, second, 1])
})

describe("a sizer as concurrency", () => {
  const ids = [1, 2, 3, 4, 5, 6]
  type Run = (task: (id: number, context: m.TaskContext) => Promise<number>, concurrency: m.Sizer) => Promise<unknown>
  const inGroup =
    (pool?: () => m.Pool): Run =>
    (task, concurrency) => {
      const group = m.createGroup({ concurrency, pool: pool?.() })
      for (const id of ids) group.add((context) => task(id, context))
      return group.wait()
    }

  it.each<[string, Run]>([
    ["map", (task, concurrency) => m.map(ids, task, { concurrency })],
    ["map on a pool", (task, concurrency) => m.map(ids, task, { concurrency, pool: m.createPool(9) })],
    ["mapStream", (task, concurrency) => Array.fromAsync(m.mapStream(ids, task, { concurrency }))],
    ["consume", (task, concurrency) => m.consume(ids, task, { concurrency }).wait()],
    ["a group", inGroup()],
    ["a group on a pool", inGroup(() => m.createPool(9))],
  ])("is followed by %s, and stopped at the end", async (_, run) => {
    const advance = fakeTime()
    const work = gates()
    let readings = 0
    const running = run(
      work.run,
      m.sizer.every(10, async () => 2 * ++readings),
    )
    await turn()
    assert.deepStrictEqual(work.started, [1, 2])
    await advance(10)
    assert.deepStrictEqual(work.started, [1, 2, 3, 4])
    await work.open(...ids)
    await running
    await advance(100)
    assert.deepStrictEqual([work.peak, readings], [4, 2])
  })

  it("that follows demand sees the items that wait", async () => {
    const advance = fakeTime()
    const work = gates()
    const running = m.map(ids, work.run, { concurrency: m.sizer.demand({ interval: 10, max: 4 }) })
    await advance(50)
    assert.deepStrictEqual(work.started, [1, 2, 3, 4])
    await work.open(...ids)
    await running
  })
})

it("a retry budget counts calls, retries and denials", async () => {
  const budget = m.createRetryBudget({ min: 2, ratio: 0 })
  await m.retry(one, { budget })
  assert.deepStrictEqual(budget.stats(), { calls: 1, retries: 0, denied: 0, available: 2 })
  await m.retry(() => Promise.reject(new Error()), { attempts: 9, budget, delay: 0 }).catch(() => {})
  assert.deepStrictEqual(budget.stats(), { calls: 2, retries: 2, denied: 1, available: 0 })
})

it("items start in order when their pool gains several slots", async () => {
  const work = gates()
  const shared = m.createPool(3)
  shared.pause()
  const running = m.map([1, 2, 3], work.run, { pool: shared })
  shared.resume()
  await work.open(1, 2, 3)
  assert.deepStrictEqual(work.started, await running)
})
