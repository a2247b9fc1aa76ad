/** The built package in a project that compiles or bundles its code. It needs npm's registry, for tsx and esbuild. */
import { afterAll, assert, beforeAll, describe, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import * as fs from "node:fs"
import { tmpdir } from "node:os"
import { delimiter, dirname, join } from "node:path"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"

const root = fileURLToPath(new URL("../../..", import.meta.url))
const project = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "millrace-toolchains-")))
const PATH = process.env["PATH"]!.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter)

const write = (file: string, text: string): void => {
  fs.mkdirSync(dirname(join(project, file)), { recursive: true })
  fs.writeFileSync(join(project, file), text)
}

/** `node` and `npm` are the machine's own, which may be older than the Node that runs the tests. */
const run = async (command: string, args: string, env?: object): Promise<string> => {
  const options = { cwd: project, env: { ...process.env, PATH, ...env } }
  return (await promisify(execFile)(command, args.split(" "), options)).stdout
}

/** A program that prints what each call gives, or the message that it fails with. */
const program = (options: string, ...names: Array<string>): string => `
  import { createThreadPool } from "@millrace/threads/promise"
  const main = async () => {
    const pool = createThreadPool({ ${options} })
    for (const name of ${JSON.stringify(names)}) console.log(await pool.run(name, [2]).catch((error) => error.message))
  }
  void main()
`

/** Node's own type stripping can load neither an enum nor an import of `.js` that means `.ts`. */
const writeWork = (folder: string, type: string): void => {
  write(`${folder}/package.json`, JSON.stringify({ type }))
  write(`${folder}/more.ts`, "export enum Factor { three = 3 }\nexport const triple = (n: number) => n * Factor.three")
  write(
    `${folder}/work.ts`,
    `import { currentTask } from "@millrace/threads/worker"
     export * from "./more.js"
     export const double = (n: number) => (currentTask().throwIfCancelled(), n * 2)
     export default function (n: number) { return -n }`,
  )
}

const names = ["double", "triple", "default"]
const results = "4\n6\n-2\n"

beforeAll(async () => {
  write("package.json", '{ "type": "module" }')
  await run("npm", "install --no-audit --no-fund --prefer-offline tsx@4 esbuild")
  for (const name of ["core", "promise", "threads"]) {
    for (const part of ["dist", "package.json"]) {
      const copy = join(project, "node_modules/@millrace", name, part)
      fs.cpSync(join(root, "packages", name, part), copy, { recursive: true })
    }
  }
  fs.symlinkSync(fs.realpathSync(join(root, "node_modules/effect")), join(project, "node_modules/effect"))
  writeWork("module", "module")
  writeWork("commonjs", "commonjs")
}, 300_000)

afterAll(() => fs.rmSync(project, { recursive: true }))

describe.each([
  { title: "the machine's Node", node: "node" },
  { title: "the tests' Node", node: process.execPath },
])("under $title", ({ node }) => {
  it("runs a module that tsc has emitted as CommonJS", async () => {
    const flags = "--module commonjs --target es2022 --noCheck --outDir commonjs/out commonjs/work.ts"
    await run(process.execPath, `${join(root, "node_modules/typescript/bin/tsc")} ${flags}`)
    assert.include(fs.readFileSync(join(project, "commonjs/out/work.js"), "utf8"), "exports.default")
    write("main.js", program('module: new URL("commonjs/out/work.js", import.meta.url)', ...names))
    assert.strictEqual(await run(node, "main.js"), results)
  })

  describe.each(["module", "commonjs"])("with tsx, in a package of the type %s", (folder) => {
    const module = `module: new URL("${folder}/work.ts", import.meta.url)`

    it.each<[string, object?]>([
      ["node_modules/tsx/dist/cli.mjs main.ts"],
      ["--import tsx main.ts"],
      ["main.ts", { NODE_OPTIONS: "--import=tsx" }],
    ])("runs a TypeScript module under: node %s", async (args, env) => {
      write("main.ts", program(module, ...names))
      assert.strictEqual(await run(node, args, env), results)
    })

    it("runs it if only the threads have tsx", async () => {
      write("main.js", program(`${module}, execArgv: ["--import", "tsx"]`, ...names))
      assert.strictEqual(await run(node, "main.js"), results)
    })
  })

  describe("after a bundler", () => {
    const bundle = (flags: string): Promise<string> =>
      run("node_modules/.bin/esbuild", `--bundle --platform=node --log-level=error ${flags}`)

    it.each(["esm", "cjs"])(
      "says to keep the package external, if it is in a bundle of the format %s",
      async (format) => {
        const output = `inlined/main.${format === "esm" ? "mjs" : "cjs"}`
        write("main.js", program(`module: ${JSON.stringify(join(project, "module/work.ts"))}`, "double"))
        await bundle(`main.js --format=${format} --outfile=${output}`)
        assert.include(await run(node, output), 'Mark "@millrace/threads" as external')
      },
    )

    it("says to make the module an entry, and works once it is", async () => {
      const outdir = fs.mkdtempSync(join(project, "out-"))
      const flags = `--format=esm --external:@millrace/threads --outdir=${outdir}`
      write("module/main.ts", program('module: new URL("work.js", import.meta.url)', ...names))
      await bundle(`module/main.ts ${flags}`)
      assert.include(await run(node, `${outdir}/main.js`), "build the module as an entry of its own")
      await bundle(`module/main.ts module/work.ts ${flags}`)
      assert.strictEqual(await run(node, `${outdir}/main.js`), results)
    })
  })
})
