import { assert, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import { promisify, stripVTControlCharacters } from "node:util"
import { examplesFolder } from "../../examples.ts"

const demo = async (...nodeOptions: Array<string>): Promise<string> => {
  const args = ["--conditions=millrace-source", ...nodeOptions, `${examplesFolder}elastic.ts`]
  const env = { ...process.env, TERM: "xterm", FORCE_COLOR: undefined }
  const { stderr, stdout } = await promisify(execFile)(process.execPath, args, { env, timeout: 55_000 })
  assert.strictEqual(stderr, "")
  assert.match(stdout, /\n50847534\n$/)
  assert.include(stdout, "primes below 1e8: 5761455")
  assert.include(stdout, "a request displaced the assistant")
  return stdout
}

it("counts the primes while requests displace assistants, in plain lines when it is piped", async () => {
  const output = await demo()
  assert.match(output, /^\[protected 1e9 +\]( \[internal {2}1e9 +\]){3}$/m)
  assert.strictEqual(output, stripVTControlCharacters(output))
})

it("redraws the slots in place on a terminal", async () => {
  const output = await demo("--import", "data:text/javascript,process.stdout.isTTY=true")
  assert.include(output, "\x1b[5F\x1b[J")
  assert.match(stripVTControlCharacters(output), /^slot 3 {2}internal {2}1e9$/m)
  assert.include(output, "200/200 pieces")
})
