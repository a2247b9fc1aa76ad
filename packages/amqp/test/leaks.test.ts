import { assert, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"
import { assertCatchesPlantedLeak, assertKeepsNothing, soak, timeout } from "../../core/test/leakTest.ts"
import { bare, countIn, open, until } from "./support/clients.ts"
import { describeOnRabbit } from "./support/node.ts"

describeOnRabbit("memory", (rabbit) => {
  const script = new URL("support/leak.ts", import.meta.url)
  const scenario = () => ({ script, args: [rabbit.url], operations: soak ? 500_000 : 20_000 })

  it("keeps nothing of its requests, and lets the process end", { timeout }, () => assertKeepsNothing(scenario()))

  it("catches a leak that is planted", { timeout }, () => assertCatchesPlantedLeak(scenario()))

  it("streams, replays and discards dead letters a page at a time", { timeout }, async () => {
    // Either way the bodies alone are 80 MB or more.
    const [count, bytes] = soak ? [100_000, 1000] : [5000, 16_000]
    const broker = await open({ url: rabbit.url })
    const channel = await bare(rabbit.url)
    for (let n = 0; n < count; n++) {
      channel.sendToQueue(`${broker.name}.dead`, Buffer.alloc(bytes), { headers: { n }, persistent: true })
      if (n % 1000 === 999) await channel.waitForConfirms()
    }
    await until(async () => (await countIn(rabbit.url, `${broker.name}.dead`)) === count)

    const script = fileURLToPath(new URL("support/manyLetters.ts", import.meta.url))
    const flags = ["--conditions=millrace-source", "--expose-gc", "--no-flush-bytecode"]
    const args = [...flags, script, rabbit.url, broker.name, String(count)]
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout })
    if (soak) process.stdout.write(`${count} dead letters: ${stdout}`)
    const steps = Object.values(JSON.parse(stdout)) as Array<{ result: number; peak: number }>
    assert.deepStrictEqual(
      steps.map(({ result }) => result),
      [(count * (count - 1)) / 2, count / 10, count * 0.9],
    )
    for (const { peak } of steps) assert.isBelow(peak, 45e6)
    assert.isEmpty(await broker.deadLetters())
    await until(async () => (await countIn(rabbit.url, `${broker.name}.requests`)) === count / 10)
  })
})
