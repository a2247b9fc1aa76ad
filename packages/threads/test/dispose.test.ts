import { assert, describe, expect, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import { promisify } from "node:util"
import { ThreadCrashed } from "../src/index.ts"
import type * as resource from "./fixtures/resource.ts"
import { failure, fixture, forms, Gate } from "./forms.ts"

const module = fixture("resource.ts")

describe.each(forms)("$form form: the export that `dispose` names", ({ open }) => {
  const opened = (options?: object, trouble?: string) => {
    const counts = new Int32Array(new SharedArrayBuffer(8))
    const workerData = { counts, trouble }
    const pool = open<typeof resource>({ module, dispose: "close", killTimeout: Infinity, workerData, ...options })
    return { pool, counts: () => Array.from(counts) }
  }

  it("runs once on each thread, and a close waits for it", async () => {
    const { counts, pool } = opened({ size: 2 })
    const gate = new Gate()
    const tasks = [pool.run("block", [gate.cells]), pool.run("block", [gate.cells])]
    await gate.reached(2)
    const closed = pool.close()
    assert.deepStrictEqual(counts(), [0, 0])
    gate.open()
    await Promise.all([closed, ...tasks])
    assert.deepStrictEqual([counts(), pool.stats().workers, pool.unhandled], [[2, 2], 0, []])
  })

  it("runs for a thread that is recycled", async () => {
    const { counts, pool } = opened({ recycleAfter: 1 })
    const ids = await Promise.all([1, 2, 3].map(() => pool.run("whoAmI", [])))
    await pool.close()
    assert.deepStrictEqual([new Set(ids).size, counts(), pool.unhandled], [3, [3, 3], []])
  })

  it.each(["idleTimeout", "resize"])("runs for a thread that %s ends", async (way) => {
    const { counts, pool } = opened(way === "idleTimeout" ? { idleTimeout: 1 } : {})
    await pool.run("add", [1, 2])
    if (way === "resize") pool.resize(0)
    await expect.poll(counts, { timeout: 30_000 }).toEqual([1, 1])
  })

  it("does not run for a thread that crashes or is killed", async () => {
    const { counts, pool } = opened({ killTimeout: 10 })
    assert.instanceOf(await failure(pool.run("exit", [1])), ThreadCrashed)
    const gate = new Gate()
    const task = failure(pool.run("spin", [gate.cells]))
    await gate.reached()
    await Promise.all([pool.close({ grace: 0 }), task])
    assert.deepStrictEqual([counts(), pool.unhandled], [[0, 0], []])
  })

  it("is not guessed from its name", async () => {
    const { counts, pool } = opened({ dispose: undefined })
    await pool.run("add", [1, 2])
    await pool.close()
    assert.deepStrictEqual(counts(), [0, 0])
  })

  it.each([
    ["throw", Infinity, "cannot flush"],
    ["exit", Infinity, "A thread exited with code 7"],
    ["spin", 20, 'A thread was terminated, since "close" had not ended after 20 ms (killTimeout)'],
  ])("is reported, and the close goes on, if it does this: %s", async (trouble, killTimeout, message) => {
    const { pool } = opened({ killTimeout }, trouble)
    await pool.run("add", [1, 2])
    await pool.close()
    assert.strictEqual(pool.stats().workers, 0)
    await expect.poll(() => pool.unhandled.map((error) => (error as Error).message)).toEqual([message])
  })

  it("must exist, or no task runs", async () => {
    const { pool } = opened({ dispose: "shut" })
    assert.match((await failure(pool.run("add", [1, 2]))).message, /resource\.ts exports no function named "shut"/)
  })
})

it("keeps the process alive while it runs, and its output is printed", async () => {
  const script = `import { createThreadPool } from "@millrace/threads/promise"
    const workerData = { counts: new Int32Array(new SharedArrayBuffer(8)), trouble: "log" }
    const options = { workerData, dispose: "close", recycleAfter: 1, killTimeout: Infinity }
    await createThreadPool({ module: ${JSON.stringify(module.href)}, ...options }).run("add", [1, 2])`
  const args = ["--conditions=millrace-source", "--input-type=module", "-e", script]
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: import.meta.dirname })
  assert.strictEqual(stdout, "flushed\n")
})
