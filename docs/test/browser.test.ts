// Runs examples of the manual in Chromium, on the built packages as they are: no bundler, and no stand-in for Node.
import { assert, it } from "@effect/vitest"
import { globSync, readFileSync, realpathSync } from "node:fs"
import { createRequire, stripTypeScriptTypes } from "node:module"
import { relative } from "node:path"
import { fileURLToPath } from "node:url"
import { format } from "node:util"
import { afterAll, beforeAll } from "vitest"
import { expectedOutput, readExample } from "../examples.ts"
import { describeInChromium, serve, type Served } from "./support/browser.ts"

const root = realpathSync(fileURLToPath(new URL("../..", import.meta.url))) + "/"

/** Those that use nothing of Node themselves, and print only what survives the way out of the page. */
const examples = {
  Promise: ["events-promise", "unhandled-promise", "batcher-promise", "retry-promise", "group-promise"],
  Effect: [
    "events-effect",
    "unhandled-effect",
    "batcher-effect",
    "retry-effect",
    "group-effect",
    "tracing-effect",
    "slot-server-effect",
    "effect-modules",
  ],
}

const importMap = (): string => {
  const effect = relative(root, createRequire(import.meta.url).resolve("effect")).replace("index.js", "")
  const imports: Record<string, string> = { "@millrace/promise": "/packages/promise/dist/bundle/index.js" }
  for (const [name, folder] of Object.entries({ effect, "@millrace/core": "packages/core/dist/" })) {
    imports[name] = `/${folder}index.js`
    for (const file of globSync("*.js", { cwd: root + folder }))
      imports[`${name}/${file.slice(0, -3)}`] = `/${folder}${file}`
  }
  return JSON.stringify({ imports })
}

describeInChromium("in a browser", (newPage) => {
  let server: Served

  beforeAll(async () => {
    const html = `<!doctype html><link rel="icon" href="data:,"><script type="importmap">${importMap()}</script>`
    server = await serve((path) => {
      if (path === "/index.html") return html
      const source = readFileSync(root + path, "utf8")
      return path.endsWith(".ts") ? stripTypeScriptTypes(source) : source
    })
  })

  afterAll(() => server?.close())

  it.each(Object.entries(examples))("the %s form prints what it does on Node", async (_, names) => {
    const page = await newPage()
    await page.goto(server.origin)
    for (const name of names) {
      const printed = await page.evaluate<Array<Array<unknown>>>(`(async () => {
        const printed = []
        console.log = (...values) => printed.push(values)
        await import("/docs/examples/${name}.ts")
        return printed
      })()`)
      const output = printed.map((values) => `${format(...values)}\n`).join("")
      assert.match(output, expectedOutput(readExample(`${name}.ts`))!, name)
    }
  })
})
