import { assert, describe, it } from "@effect/vitest"
import { spawn, spawnSync } from "node:child_process"
import { once } from "node:events"
import { chmodSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { onTestFinished } from "vitest"
import { examplesFolder } from "../examples.ts"

const demo = ["--conditions=millrace-source", `${examplesFolder}duplicates.ts`]
const run = (...args: Array<string>) => spawnSync(process.execPath, [...demo, ...args], { encoding: "latin1" })

const tree = (files: Record<string, string>) => {
  const root = mkdtempSync(`${tmpdir()}/duplicates-`)
  onTestFinished(() => rmSync(root, { recursive: true }))
  mkdirSync(`${root}/sub/deep`, { recursive: true })
  for (const [name, text] of Object.entries(files)) writeFileSync(Buffer.from(`${root}/${name}`, "latin1"), text)
  return root
}

describe("the duplicates demo", () => {
  it("lists what sha256sum does, for odd names too, and follows no link", () => {
    const many = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`sub/${i}`, `${i}`]))
    const root = tree({
      ...many,
      "a b": "x",
      empty: "",
      "new\nline": "y",
      "back\\slash": "z",
      "sub/deep/\xff": "latin",
    })
    symlinkSync(root, `${root}/sub/circle`)
    symlinkSync(`${root}/a b`, `${root}/link`)
    const expected = spawnSync("find", [root, "-type", "f", "-exec", "sha256sum", "{}", "+"], { encoding: "latin1" })
    const { status, stdout } = run(root, "--list")
    assert.sameMembers(stdout.split("\n"), expected.stdout.split("\n"))
    assert.deepStrictEqual([status, stdout.split("\n").length], [0, 206])
  })

  it("prints the largest sets first", () => {
    const root = tree({ a: "1", b: "1", "sub/c": "1", big: "x".repeat(2000), "sub/big": "x".repeat(2000), other: "2" })
    assert.deepStrictEqual(run(root).stdout.replaceAll(root, "").split("\n"), [
      "2 copies of 2.0 kB (2.0 kB spare)",
      "  /big",
      "  /sub/big",
      "3 copies of 1 B (2 B spare)",
      "  /a",
      "  /b",
      "  /sub/c",
      "6 files, 4.0 kB; sets of duplicates: 2, 2.0 kB spare",
      "",
    ])
  })

  it("reports what it cannot read, and goes on", () => {
    const root = tree({ secret: "1", open: "2" })
    chmodSync(`${root}/secret`, 0)
    chmodSync(`${root}/sub`, 0)
    // Root reads anything, so there the demo runs without the capabilities that let it.
    const limited = process.geteuid?.() === 0 ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] : []
    const [command, ...args] = [...limited, process.execPath, ...demo, root, "--list"]
    const { status, stderr, stdout } = spawnSync(command!, args, { encoding: "utf8" })
    chmodSync(`${root}/sub`, 0o755)
    assert.match(stdout, /^\w{64} {2}\S+\/open\n$/)
    assert.deepStrictEqual([status, stderr.match(/^Skipped: EACCES.*(secret|sub)'$/gm)?.length], [1, 2])
  })

  it("has one line for a missing folder", () => {
    assert.deepInclude(run("/no/such/folder"), {
      status: 2,
      stdout: "",
      stderr: "There is no folder /no/such/folder\n",
    })
  })

  it("stops cleanly on Ctrl-C", async () => {
    const root = tree({ huge: "", small: "1" })
    truncateSync(`${root}/huge`, 2 ** 36)
    const child = spawn(process.execPath, [...demo, root, "--list"])
    await once(child.stdout, "data")
    child.kill("SIGINT")
    const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, "exit")])
    assert.deepStrictEqual([status, stderr.join("")], [130, "Stopped after 1 files\n"])
  })
})
