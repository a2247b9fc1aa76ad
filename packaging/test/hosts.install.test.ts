/** The packed Promise entries in the real hosts, in a project that has neither core nor Effect. */
import { build, type BuildOptions } from "esbuild"
import { globSync } from "node:fs"
import { join } from "node:path"
import { afterAll, assert, beforeAll, describe, it } from "vitest"
import { type RedisServer, startRedis } from "../../docs/examples/support/redis.ts"
import { describeInChromium } from "../../docs/test/support/browser.ts"
import { describeOnRabbit } from "../../packages/amqp/test/support/node.ts"
import { root } from "../build/packages.ts"
import { range } from "../hosts/check.ts"
import { portable } from "../hosts/portable.ts"
import { system } from "../hosts/system.ts"
import { Project } from "../support/project.ts"
import { tarballs } from "../support/sources.ts"
import { startWorkerd, type Workerd } from "../support/workerd.ts"

const timeout = 180_000
const tool = (name: string): string => `node_modules/.bin/${name}`
const node24 = process.execPath
const vitest = [node24, join(root, "node_modules/vitest/vitest.mjs"), "run", "--globals"]

let project: Project

const bundle = async (options: BuildOptions): Promise<string> => {
  const { outputFiles } = await build({ absWorkingDir: project.folder, bundle: true, ...options, write: false })
  return outputFiles[0]!.text
}

beforeAll(async () => {
  project = new Project("hosts")
  await project.install(...(await tarballs(project.source)).filter((file) => !file.includes("millrace-core")))
  for (const [format, type] of [
    ["esm", "module"],
    ["cjs", "commonjs"],
  ] as const) {
    project.write(`${format}/package.json`, JSON.stringify({ type }))
    for (const file of globSync("*.ts", { cwd: project.folder })) {
      const contents = project.read(file).replaceAll('.ts"', '.js"')
      project.write(
        `${format}/${file.replace(/ts$/, "js")}`,
        await bundle({ stdin: { contents, loader: "ts" }, bundle: false, format }),
      )
    }
  }
}, 600_000)

afterAll(() => project.remove())

describeOnRabbit("with threads, RabbitMQ and Redis", (rabbit) => {
  let redis: RedisServer
  beforeAll(async () => void (redis = await startRedis()))
  afterAll(() => redis.stop())

  const run = (command: ReadonlyArray<string>): Promise<string> =>
    project.run("env", `AMQP_URL=${rabbit.url}`, `REDIS_URL=${redis.url}`, ...command)
  const names = Object.keys({ ...portable, ...system })

  it.each([
    ["the machine's Node, by import", "node", "esm/main.js"],
    ["the machine's Node, by require", "node", "--no-experimental-require-module", "cjs/main.js"],
    ["Node 24, by import", node24, "esm/main.js"],
    ["Node 24, by require", node24, "--no-experimental-require-module", "cjs/main.js"],
    ["Bun", "BUN_RUNTIME_TRANSPILER_CACHE_PATH=0", "DO_NOT_TRACK=1", tool("bun"), "--no-install", "esm/main.js"],
    ["Deno", "DENO_NO_UPDATE_CHECK=1", "DENO_DIR=.deno", tool("deno"), "run", "--allow-all", "esm/main.js"],
  ])("%s", { timeout }, async (_, ...command) => {
    assert.deepStrictEqual((await run(command)).trim().split("\n"), names)
  })

  it("Jest, with its default settings", { timeout }, async () => {
    const output = await run([tool("jest"), "cjs/realTimers"])
    assert.include(output, `${names.length} passed, ${names.length} total`)
    assert.notInclude(output, "did not exit")
  })
})

describe("a test runner", { timeout }, () => {
  it.each([
    ["Jest, with fake timers", tool("jest"), "cjs/fakeTimers"],
    ["Jest in jsdom", tool("jest"), "--env=jsdom", "cjs/jsdom"],
    ["Jest in jsdom, with fake timers", tool("jest"), "--env=jsdom", "cjs/fakeTimers"],
    ["Vitest, with fake timers", ...vitest, "esm/fakeTimers"],
  ])("%s", async (_, ...command) => {
    const output = await project.run("env", "NO_COLOR=1", ...command)
    assert.match(output, /Tests:? +\d+ passed/)
    assert.notInclude(output, "did not exit")
  })
})

describeInChromium("Chromium", (newPage) => {
  it("runs an application's bundle", { timeout }, async () => {
    const contents =
      'import { report } from "./check.ts"; import { portable } from "./portable.ts"; self.lines = report(portable)'
    const page = await newPage()
    await page.addScriptTag({
      content: await bundle({ stdin: { contents, resolveDir: project.folder }, minify: true }),
    })
    assert.deepStrictEqual(await page.evaluate("self.lines"), Object.keys(portable))
  })
})

// By the later date a worker has `process`, `setImmediate` and Node's modules.
describe.each(["2024-11-01", "2026-12-01"])("workerd, as of %s", { timeout }, (date) => {
  let workerd: Workerd

  beforeAll(async () => {
    const conditions = ["workerd", "worker", "browser"]
    project.write("worker.js", await bundle({ entryPoints: ["workerd.ts"], format: "esm", conditions }))
    workerd = await startWorkerd(project, "worker.js", date)
  })

  afterAll(() => workerd.stop())

  const serve = async (route: string, requests: number, atOnce: number): Promise<void> => {
    const pending = range(requests).values()
    const client = async (): Promise<void> => {
      for (const n of pending) assert.strictEqual(await workerd.post(route, n), n * 2, workerd.log())
    }
    await Promise.all(range(atOnce).map(client))
  }

  it("runs everything inside one request", async () => {
    assert.deepStrictEqual(await workerd.post("portable"), Object.keys(portable))
  })

  it.each<readonly [string, number, number]>([
    ["instant", 2500, 1],
    ["pool", 2000, 12],
    ["cache", 2000, 12],
    ...["limits", "retry", "map", "sized", "rate", "flight", "batcher"].map((route) => [route, 200, 12] as const),
  ])("/%s serves %d requests, %d at once, from one instance", async (route, requests, atOnce) => {
    await serve(route, requests, atOnce)
    assert.strictEqual(workerd.log(), "")
  })

  it("finishes work that was given to waitUntil", async () => {
    await Promise.all(range(20).map((n) => workerd.post("later", n)))
    assert.strictEqual(await workerd.post("sum"), 380)
    assert.strictEqual(workerd.log(), "")
  })

  // From here on workerd drops work, and warns when it is asked for.
  it("loads anew when a background refresh was dropped", () => serve("stale", 500, 12))

  it("takes back what a request held when it ended", async () => {
    assert.strictEqual(await workerd.post("abandon"), "abandoned")
    const [pool, batcher, flight] = await Promise.all(
      ["pool", "batcher", "flight"].map((route) => workerd.post(route, 1)),
    )
    assert.deepStrictEqual([pool, batcher], [2, 2])
    assert.match(String(flight), /^Cancelled: .*the request that ran it has ended/)
    assert.strictEqual(await workerd.post("flight", 1), 2)
  })
})
