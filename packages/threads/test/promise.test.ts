import { assert, expect, it, vi } from "@effect/vitest"
import { getEventListeners } from "node:events"
import { createThreadPool } from "../src/promise.ts"
import { failure, fixture, Gate, module, type Work } from "./forms.ts"

it("wraps an export, and is closed by `await using`", async () => {
  const pool = createThreadPool<Work>({ module })
  {
    await using held = pool
    assert.strictEqual(await held.wrap("add")(1, 2), 3)
  }
  assert.include(pool.stats(), { closed: true, workers: 0 })
})

it("answers the caller at once with its own reason, which the task also gets", async () => {
  await using pool = createThreadPool<Work>({ module, size: 1, killTimeout: Infinity })
  const [gate, controller, reason] = [new Gate(), new AbortController(), new RangeError("enough")]
  const task = failure(pool.run("waitForAbort", [gate.cells], { signal: controller.signal }))
  await gate.reached()
  controller.abort(reason)
  assert.strictEqual(await task, reason)
  assert.strictEqual(pool.stats().running, 1)
  assert.deepStrictEqual(await pool.run("readReason", []), { name: "RangeError", message: "enough" })
})

it("stops a submitted task through its future, whatever the reason is", async () => {
  await using pool = createThreadPool<Work>({ module, size: 1, killTimeout: Infinity })
  const gate = new Gate()
  const future = await pool.submit("spinUntilThrown", [gate.cells])
  await gate.reached()
  future.cancel(Symbol("cannot be cloned"))
  await pool.idle()
  assert.strictEqual(future.status, "cancelled")
})

it("pauses, clears and resumes", async () => {
  await using pool = createThreadPool<Work>({ module })
  pool.pause()
  const cleared = failure(pool.run("add", [1, 2]))
  assert.strictEqual(pool.clear(), 1)
  const task = pool.run("add", [3, 4])
  pool.resume()
  assert.deepStrictEqual([(await cleared).name, await task], ["Cancelled", 7])
})

it("ends a thread that is stuck in its import when the pool's signal aborts", async () => {
  const [gate, controller] = [new Gate(), new AbortController()]
  const workerData = { gate: gate.cells, trouble: "spin" }
  const pool = createThreadPool({ module: fixture("onImport.ts"), workerData, signal: controller.signal })
  const task = failure(pool.run("ping", []))
  await gate.reached()
  controller.abort("shutting down")
  assert.strictEqual(await task, "shutting down")
  await expect.poll(() => pool.stats().workers, { timeout: 30_000 }).toBe(0)
  assert.deepStrictEqual(getEventListeners(controller.signal, "abort"), [])
})

it("refuses the `worker` option of an ordinary pool", () => {
  const options = { module, worker: { min: 1 } }
  assert.throws(() => createThreadPool(options), TypeError, /^worker must be left out.* min and idleTimeout/)
})

it("runs tiny tasks under fake timers", async ({ onTestFinished }) => {
  await using pool = createThreadPool<Work>({ module, size: 1 })
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  for (let n = 0; n < 200; n++) assert.strictEqual(await pool.run("add", [n, 1]), n + 1)
})
