import { assert, describe, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"

const timeout = 600_000

/** What a process prints before it ends by itself. */
const output = async (...args: Array<string>) => {
  const options = { cwd: fileURLToPath(new URL("leaks/", import.meta.url)), timeout }
  return (await promisify(execFile)(process.execPath, ["--conditions=millrace-source", ...args], options)).stdout
}

describe("memory", { timeout }, () => {
  const primitives = "pool flood future effect flow retry group loop batcher singleFlight cache server".split(" ")

  it.each(primitives)("%s keeps nothing of a million operations, and lets the process end", async (name) => {
    // Dropping the code of start-up halfway would hide a small leak.
    const gained = parseInt(await output("--expose-gc", "--no-flush-bytecode", "scenario.ts", name))
    // Less than a byte for each operation. With fibers, a fixed 1.5 MB comes on top, however long it runs.
    assert.isBelow(gained, name === "effect" ? 3e6 : 1e6)
  })

  it("mapStream passes ten million items through a heap of 64 MB", async () => {
    assert.strictEqual(await output("--max-old-space-size=64", "stream.ts"), "49999995000000\n")
  })
})

describe("the process", () => {
  const script = (body: string) =>
    output("--input-type=module", "-e", `import * as m from "@millrace/promise"; ${body}`)
  // Node would exit before an unref'd timer fires, unless the pending task keeps it alive.
  const late = `() => new Promise((resolve) => setTimeout(resolve, 50, "alive").unref())`

  it.each([
    `m.spawn(${late}).result`,
    `m.createPool(1).run(${late})`,
    `m.mapStream({ [Symbol.asyncIterator]: () => ({ next: () => (${late})().then((value) => ({ value })) }) }, String).next().then(({ value }) => value)`,
    `m.createSingleFlight().run(1, ${late})`,
    `m.createBatcher({ maxWait: 50, run: () => ["alive"] }).load(1)`,
    `m.createCache({ load: ${late} }).fetch(1)`,
    `new Promise((ran) => m.createServer({ slots: 1, expandEvery: 50, handler: () => ({ id: "offer", run: () => ran("alive") }) }).control({ ...m.jsonMessage(1), ack() {}, reject() {} }))`,
  ])("stays alive for %s", async (pending) => {
    assert.strictEqual(await script(`${pending}.then(console.log)`), "alive\n")
  })

  it.each([
    `m.timeout(() => new Promise(() => {}), 1).catch(() => {})`,
    `m.createPool(1).run(() => new Promise(() => {}), { timeout: 1 }).catch(() => {})`,
    `m.mapStream([1, 2, 3], async (n) => n)[Symbol.asyncIterator]().next()`,
    `m.createServer({ slots: 1, expandEvery: 50, handler: () => ({ id: "none", run() {} }) }).ready`,
    // Nothing is due to start this offer, as the server never expands by itself.
    `m.createServer({ slots: 1, handler: () => ({ id: "offer", run() {} }) }).broker.publishControl(m.jsonMessage(1))`,
  ])("ends after %s", async (abandoned) => {
    assert.strictEqual(await script(`await ${abandoned}; console.log("done")`), "done\n")
  })

  it("outlives a failure that nobody awaits", async () => {
    assert.strictEqual(
      await script(`m.spawn(() => Promise.reject(1)); setTimeout(console.log, 20, "alive")`),
      "alive\n",
    )
  })
})
