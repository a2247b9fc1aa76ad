import { assert, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"
import { fixture, module } from "./forms.ts"

const timeout = 600_000

/** What a process prints before it ends by itself. */
const output = async (...args: Array<string>) => {
  const options = { cwd: import.meta.dirname, timeout }
  return (await promisify(execFile)(process.execPath, ["--conditions=millrace-source", ...args], options)).stdout
}

it("keeps nothing of a million tasks on either thread, and lets the process end", { timeout }, async () => {
  // Dropping the code of start-up halfway would hide a small leak.
  const flags = ["--expose-gc", "--no-flush-bytecode"]
  const [main, thread] = JSON.parse(await output(...flags, fileURLToPath(fixture("leaks.ts")), "1000000"))
  // Less than a byte for each task.
  assert.isBelow(main, 1e6)
  assert.isBelow(thread, 1e6)
})

it("lets the process end though a progress listener's promise never settles", async () => {
  const script = `import { createThreadPool } from "@millrace/threads/promise"
    const pool = createThreadPool({ module: ${JSON.stringify(module.href)} })
    pool.run("count", [1], { onProgress: () => new Promise(() => {}) }).then(console.log)`
  assert.strictEqual(await output("--input-type=module", "-e", script), "counted\n")
})
