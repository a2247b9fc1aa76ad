import { fork } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { onTestFinished } from "vitest"
import { until } from "./clients.ts"
import type { Setup } from "./serverProcess.ts"

/** Starts a server process, which ends with the test. */
export const startServer = (setup: Setup, script: URL | string = new URL("serverProcess.ts", import.meta.url)) => {
  const child = fork(script, [JSON.stringify(setup)], { execArgv: ["--conditions=millrace-source"] })
  const exited = once(child, "exit").then(([code, signal]: Array<unknown>) => signal ?? code)
  onTestFinished(() => void child.kill("SIGKILL"))
  const said = new Set<unknown>()
  child.on("message", (word) => said.add(word))
  const says = (word: string) => until(() => said.delete(word))
  return {
    says,
    /** Its exit code, or the signal that ended it. */
    exited,
    kill: (signal: NodeJS.Signals) => void child.kill(signal),
    /** Makes it fill its slots with jobs that never end. It says "holding" once it has. */
    async hold(): Promise<void> {
      child.send("hold")
      await says("will hold")
    },
  }
}

/** The file to which servers write their finished jobs, and a reader of it. */
export const journal = (): { readonly file: string; readonly done: () => Array<number> } => {
  const folder = mkdtempSync(join(tmpdir(), "millrace-journal-"))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const file = join(folder, "done")
  writeFileSync(file, "")
  return { file, done: () => readFileSync(file, "utf8").split("\n").slice(0, -1).map(Number) }
}
