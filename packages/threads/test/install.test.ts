/** The built package, copied into the `node_modules` of a project outside the checkout. */
import { afterAll, assert, beforeAll, describe, it } from "@effect/vitest"
import { execFile, execFileSync } from "node:child_process"
import * as fs from "node:fs"
import { tmpdir } from "node:os"
import { delimiter, join } from "node:path"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"

const root = fileURLToPath(new URL("../../..", import.meta.url))
const tsc = join(root, "node_modules/.bin/tsc")
// The space and the percent sign must survive the way into a thread.
const project = fs.mkdtempSync(join(tmpdir(), "millrace 100% "))

/** The machine's own Node, which may be older than the one that runs the tests. */
const systemNode = process.env["PATH"]!.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .map((folder) => join(folder, "node"))
  .find((file) => fs.existsSync(file))

const write = (file: string, text: string): void => fs.writeFileSync(join(project, file), text)

const output = async (command: string, ...args: Array<string>): Promise<string> => {
  const { stderr, stdout } = await promisify(execFile)(command, args, { cwd: project, timeout: 50_000 })
  assert.strictEqual(stderr, "")
  return stdout
}

const work = (type: string): string => `
  import { currentTask } from "@millrace/threads/worker"
  export const double = (n${type}) => (currentTask().progress("half way"), n * 2)
  export const chatter = () => ["one", "two", "three"].forEach((word) => console.log(word))
  export const spin = () => { currentTask().progress("spinning"); for (;;); }
`

const opening = (file: string, options = ""): string => `
  const { createThreadPool } = await import("@millrace/threads/promise")
  const module = ${JSON.stringify(join(project, file))}
  const pool = createThreadPool({ module, ${options} })
`

beforeAll(() => {
  execFileSync(tsc, ["-b", join(root, "packages/threads")])
  for (const name of ["core", "promise", "threads"]) {
    for (const part of ["dist", "package.json"]) {
      fs.cpSync(join(root, "packages", name, part), join(project, "node_modules/@millrace", name, part), {
        recursive: true,
      })
    }
  }
  fs.symlinkSync(fs.realpathSync(join(root, "node_modules/effect")), join(project, "node_modules/effect"))
  write("package.json", '{ "type": "module" }')
  write("work.js", work(""))
  write("work.ts", work(": number"))
})

afterAll(() => fs.rmSync(project, { recursive: true }))

describe.each([
  { title: "the machine's Node, with JavaScript", node: systemNode ?? process.execPath, file: "work.js" },
  { title: "the tests' Node, with TypeScript", node: process.execPath, file: "work.ts" },
])("under $title", ({ file, node }) => {
  const run = (program: string): Promise<string> => {
    write("main.js", program)
    return output(node, "main.js")
  }

  it("runs both forms, and exits though a pool is left open", async () => {
    const printed = await run(`
      ${opening(file, "min: 2")}
      console.log(await pool.run("double", [2], { onProgress: console.log }))
      for (let n = 0; n < 2000; n++) if ((await pool.run("double", [n])) !== n * 2) console.log("wrong")
      const { ThreadPool } = await import("@millrace/threads")
      const Effect = await import("effect/Effect")
      const doubled = Effect.flatMap(ThreadPool.make({ module }), ThreadPool.run("double", [3]))
      console.log(await Effect.runPromise(Effect.scoped(doubled)))
    `)
    assert.strictEqual(printed, "half way\n4\n6\n")
  })

  it("exits with threads that were started up front and never used", async () => {
    assert.strictEqual(await run(`${opening(file, "min: 2")}; console.log(pool.stats().workers)`), "2\n")
  })

  it("prints all that a task logs before it gives the result", async () => {
    const printed = await run(`${opening(file)}; await pool.run("chatter", []); console.log("end"); process.exit()`)
    assert.strictEqual(printed, "one\ntwo\nthree\nend\n")
  })

  it("exits after a close with no grace while a thread spins", async () => {
    const printed = await run(`
      ${opening(file, "killTimeout: 10")}
      await new Promise((onProgress) => pool.run("spin", [], { onProgress }).catch((error) => console.log(error.name)))
      await pool.close({ grace: 0 })
      console.log("closed")
    `)
    assert.strictEqual(printed, "Cancelled\nclosed\n")
  })

  it.each([["--input-type=module"], ["--input-type=commonjs"], ["--max-old-space-size=512"]])(
    "runs from -e under %s",
    async (flag) => {
      const program = `(async () => { ${opening(file)}; console.log(await pool.run("double", [4])) })()`
      assert.strictEqual(await output(node, flag, "-e", program), "8\n")
    },
  )
})

it("loads nothing in a thread but its own small runtime and the user's module", async () => {
  write(
    "spy.js",
    `import { registerHooks } from "node:module"
     globalThis.loaded = []
     registerHooks({ load: (url, context, next) => (loaded.push(url), next(url, context)) })`,
  )
  write("list.js", 'import "@millrace/threads/worker"; export const list = () => loaded')
  write("main.js", `${opening("list.js")}; console.log(JSON.stringify(await pool.run("list", [])))`)
  const urls = JSON.parse(await output(process.execPath, "--import=./spy.js", "main.js")) as Array<string>
  const files = urls.filter((url) => url.startsWith("file:"))
  assert(files.some((url) => url.endsWith("/threadEntry.js")))
  assert.deepStrictEqual(
    files.filter((url) => !url.includes("/@millrace/threads/dist/")).map((url) => url.split("/").at(-1)),
    ["list.js"],
  )
})

it("type-checks the Promise form without a declaration of Effect's", async () => {
  write(
    "typed.ts",
    `import { createThreadPool } from "@millrace/threads/promise"
     const pool = createThreadPool<typeof import("./work.ts")>({ module: new URL("work.ts", import.meta.url) })
     export const doubled: number = await pool.run("double", [1])`,
  )
  const flags = "--strict --noEmit --allowImportingTsExtensions --module nodenext --target esnext --listFiles"
  const files = await output(tsc, ...flags.split(" "), "typed.ts")
  assert.include(files, "@millrace/threads/dist/bundle/promise.d.ts")
  assert.notInclude(files, "/effect/")
})
