import { mkdtempSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { afterAll, assert, beforeAll, describe, it } from "vitest"
import { manifestIn, packages, root } from "../build/packages.ts"
import { run } from "../support/shell.ts"
import { tarballs } from "../support/sources.ts"

const tool = (name: string): string => join(root, "packaging/node_modules/.bin", name)

let folder: string

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "millrace-tarballs-"))
  await tarballs(folder)
})

afterAll(() => rmSync(folder, { recursive: true }))

describe.each(packages)("$name", { timeout: 300_000 }, ({ dependencies = {}, name, sideEffects, version }) => {
  const tarball = `${name.slice(1).replace("/", "-")}-${version}.tgz`

  it("passes publint", async () => {
    assert.include(await run(folder, tool("publint"), "run", tarball, "--strict"), "All good")
  })

  it("passes arethetypeswrong", async () => {
    // The Effect form is ESM, as Effect is.
    const flags = ["--profile", name === "@millrace/promise" ? "strict" : "esm-only", "--no-definitely-typed"]
    assert.include(await run(folder, tool("attw"), tarball, ...flags), `${name} v${version}`)
  })

  it("tells bundlers that it has no side effects", () => assert.isFalse(sideEffects))

  it("leaves the choice of Effect to the application", () => assert.notProperty(dependencies, "effect"))

  // From git, npm links the packages and installs only what the root depends on.
  it("has its dependencies repeated in the root", () => {
    const outside = Object.entries(dependencies).filter(([dependency]) => !dependency.startsWith("@millrace/"))
    assert.include(manifestIn(root).dependencies, Object.fromEntries(outside))
  })
})

it("the lockfile is tied to no registry", () => {
  assert.notMatch(readFileSync(join(root, "pnpm-lock.yaml"), "utf8"), /tarball:|https?:\/\//)
})
