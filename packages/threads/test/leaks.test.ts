import { assert, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import { promisify } from "node:util"
import { assertCatchesPlantedLeak, assertKeepsNothing, timeout } from "../../core/test/leakTest.ts"
import { fixture, module } from "./forms.ts"

/** What a process prints before it ends by itself. */
const output = async (...args: Array<string>) => {
  const options = { cwd: import.meta.dirname, timeout }
  return (await promisify(execFile)(process.execPath, ["--conditions=millrace-source", ...args], options)).stdout
}

const scenario = { script: fixture("leaks.ts") }

it("keeps nothing of its tasks on either thread, and lets the process end", { timeout }, () =>
  assertKeepsNothing(scenario),
)

it("catches a leak that is planted on either thread", { timeout }, () => assertCatchesPlantedLeak(scenario))

it("lets the process end though a progress listener's promise never settles", async () => {
  const script = `import { createThreadPool } from "@millrace/threads/promise"
    const pool = createThreadPool({ module: ${JSON.stringify(module.href)} })
    pool.run("count", [1], { onProgress: () => new Promise(() => {}) }).then(console.log)`
  assert.strictEqual(await output("--input-type=module", "-e", script), "counted\n")
})
