import { assert, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import { promisify } from "node:util"
import { describeIfInstalled } from "../../../packages/amqp/test/support/node.ts"
import { examplesFolder } from "../../examples.ts"

/** Runs an example that needs RabbitMQ to its end, and gives what it printed. */
export const outputOf = async (name: string, env: NodeJS.ProcessEnv = {}): Promise<string> => {
  const args = ["--conditions=millrace-source", `${examplesFolder}${name}.ts`]
  const options = { env: { ...process.env, AMQP_URL: "", ...env }, timeout: 170_000 }
  const { stderr, stdout } = await promisify(execFile)(process.execPath, args, options)
  assert.strictEqual(stderr, "")
  return stdout
}

/** The example of the page, which does the same in both forms. */
export const testPageExample = (name: string): void =>
  describeIfInstalled(name, () => {
    it("fails a request, finds it among the dead letters, and replays it", async () => {
      assert.strictEqual(await outputOf(name), 'Error: no room for cat.png\n"cat.png" rejected\nresized cat.png\n')
    }, 180_000)
  })
