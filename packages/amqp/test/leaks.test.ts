import { assert, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"
import { describeOnRabbit } from "./support/node.ts"

const timeout = 300_000

describeOnRabbit("memory", (rabbit) => {
  it("keeps nothing of 100,000 requests, and lets the process end", { timeout }, async () => {
    const script = fileURLToPath(new URL("support/leak.ts", import.meta.url))
    // Dropping the code of start-up halfway would hide a small leak.
    const args = ["--conditions=millrace-source", "--expose-gc", "--no-flush-bytecode", script, rabbit.url]
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout })
    // Ten bytes for each request: less than any object.
    assert.isBelow(parseInt(stdout), 1e6)
  })
})
