import { assert, it } from "@effect/vitest"
import { spawn } from "node:child_process"
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { onTestFinished, vi } from "vitest"
import { describeIfInstalled } from "../../../packages/amqp/test/support/node.ts"
import { examplesFolder } from "../../examples.ts"
import { startRabbit } from "../../examples/support/rabbit.ts"
import { outputOf } from "../support/fleet.ts"

const assertHelped = (output: string): void => {
  const story = /server (.) owns the job\nserver (?!\1)(.) helps\nserver \2 is killed after 20 pieces\nserver \1 has/
  assert.match(output, story)
  assert.isBelow(Number(/counted (\d+) of the 200 pieces/.exec(output)![1]), 200)
  assert.match(output, /\n50847534\n$/)
}

/** A temporary folder for the demo alone, so that what it leaves there can be seen. */
const scratch = (): string => {
  const folder = mkdtempSync(join(tmpdir(), "millrace-demo-"))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** In a container with no init, a process that has ended stays listed, in state Z. */
const exists = (pid: number): boolean => {
  try {
    return process.platform === "linux"
      ? !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"))
      : process.kill(pid, 0)
  } catch {
    return false
  }
}

describeIfInstalled("the fleet demo", () => {
  it("gets the right answer with the help of a server that is killed, and clears up", async () => {
    const TMPDIR = scratch()
    assertHelped(await outputOf("fleet", { TMPDIR }))
    assert.isEmpty(readdirSync(TMPDIR))
  }, 180_000)

  it("uses the broker at AMQP_URL", async () => {
    await using rabbit = await startRabbit()
    assertHelped(await outputOf("fleet", { AMQP_URL: rabbit.url, RABBITMQ_BIN: scratch() }))
  }, 180_000)

  it("leaves no node and no data behind on Ctrl-C", async () => {
    const TMPDIR = scratch()
    const demo = spawn(process.execPath, ["--conditions=millrace-source", `${examplesFolder}fleet.ts`], {
      env: { ...process.env, AMQP_URL: "", TMPDIR },
      detached: true,
    })
    onTestFinished(() => void demo.kill("SIGKILL"))
    let output = ""
    demo.stdout.on("data", (text) => (output += String(text)))
    await vi.waitFor(() => assert.include(output, "is ready"), 140_000)
    const folder = join(TMPDIR, readdirSync(TMPDIR)[0]!)
    const pids = ["pid", "epmd.pid"].map((file) => Number(readFileSync(join(folder, file), "utf8")))
    assert.deepStrictEqual(pids.map(exists), [true, true])

    process.kill(-demo.pid!, "SIGINT")
    await vi.waitFor(() => assert.deepStrictEqual([...pids.filter(exists), ...readdirSync(TMPDIR)], []), 30_000)
  }, 180_000)
})
