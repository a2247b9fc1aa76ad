import { mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { assert, beforeAll, describe, it } from "vitest"
import { type Bundle, bundle, poolBundle } from "../../bench/footprint.ts"
import { run } from "../support/shell.ts"

const unneeded = {
  "the server": /\/(dist|src)\/.*(server|broker|router|divisible)/i,
  "the cache": /\/(dist|src)\/.*(cache(?!dKeys)|batch|flight)/i,
  Stream: /\/dist\/(internal\/)?(Stream|Channel|Sink)\.js/i,
}

const matching = ({ modules }: Bundle, pattern: RegExp): Array<string> =>
  [...modules].filter((path) => pattern.test(path))

describe("a bundle that uses only createPool", () => {
  let pool: Bundle
  let promise: Bundle
  let everything: Bundle

  beforeAll(async () => {
    pool = await poolBundle()
    promise = await bundle('export * from "@millrace/promise"')
    everything = await bundle('export * from "@millrace/promise"; export * as core from "@millrace/core"')
  })

  it("is under 41 kB, minified and gzipped", () => assert.isBelow(pool.gzipBytes, 41_000))

  it.each(Object.entries(unneeded))("holds nothing of %s", (_, pattern) => {
    assert.deepStrictEqual(matching(pool, pattern), [])
    assert.isNotEmpty(matching(promise, pattern))
  })

  it("holds no operator that it does not call", () => {
    const onlyInFutureStart = "its scope was closed"
    assert.notInclude(pool.code, onlyInFutureStart)
    assert.include(everything.code, onlyInFutureStart)
  })

  // What is looked up through `getBuiltinModule` is optional, and no bundler tries to resolve it.
  it("imports no Node built-in, and neither does the rest of core and the Promise package", () => {
    for (const { code } of [pool, everything]) {
      assert.isNull(/(?<!getBuiltinModule\?\.\()["'`]node:\w+|\b(require|import)\(/.exec(code)?.[0] ?? null)
    }
  })

  it("runs", async ({ onTestFinished }) => {
    const folder = mkdtempSync(join(tmpdir(), "millrace-bundle-"))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    writeFileSync(join(folder, "pool.mjs"), pool.code)
    assert.strictEqual(await run(folder, "node", "pool.mjs"), "42\n")
  })
})
