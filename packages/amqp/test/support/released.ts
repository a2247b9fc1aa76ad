import { execFileSync, spawnSync } from "node:child_process"
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { onTestFinished } from "vitest"

/** The first release, whose servers must work in one fleet with today's. */
const commit = "0a689fe"
const root = fileURLToPath(new URL("../../../..", import.meta.url))
const packages = ["core", "promise", "amqp"]

/** It is not in a shallow clone, or in an archive. */
export const releaseMissing: boolean = spawnSync("git", ["cat-file", "-e", commit], { cwd: root }).status !== 0

/** Unpacks the release until the test ends, and gives the path of a `serverProcess.ts` that imports from it. */
export const releasedServerScript = (): string => {
  const folder = mkdtempSync(join(tmpdir(), "millrace-released-"))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const paths = packages.flatMap((name) => [`packages/${name}/src`, `packages/${name}/package.json`])
  const input = execFileSync("git", ["archive", commit, ...paths], { cwd: root, maxBuffer: 2 ** 26 })
  execFileSync("tar", ["-x"], { cwd: folder, input })

  const modules = join(folder, "node_modules")
  mkdirSync(join(modules, "@millrace"), { recursive: true })
  for (const name of packages) symlinkSync(join(folder, "packages", name), join(modules, "@millrace", name))
  for (const name of ["effect", "amqplib"]) {
    symlinkSync(realpathSync(join(root, "packages/amqp/node_modules", name)), join(modules, name))
  }
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }')
  copyFileSync(new URL("serverProcess.ts", import.meta.url), join(folder, "serverProcess.ts"))
  return join(folder, "serverProcess.ts")
}
