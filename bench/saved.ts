// Each row's latest result, in a file of its own under `results/`.
import { execFileSync } from "node:child_process"
import { createHash } from "node:crypto"
import { mkdir, readFile, rename, writeFile } from "node:fs/promises"
import { availableParallelism, cpus, totalmem } from "node:os"
import type { Summary } from "./measure.ts"

/** What a result depends on, apart from chance. */
export interface Conditions {
  /** A hash of the tracked files that are measured or that measure. */
  readonly code: string
  readonly machine: string
  readonly rounds: number
}

export interface Saved extends Conditions {
  readonly contenders: ReadonlyArray<Summary>
}

const folder = new URL("results/", import.meta.url)

const git = (...args: Array<string>): Buffer =>
  execFileSync("git", [...args, "--", ".", "../packages/*/src/*", "../pnpm-lock.yaml"], {
    cwd: new URL(".", import.meta.url),
    maxBuffer: Infinity,
  })

export const currentConditions = (rounds: number): Conditions => ({
  code: createHash("sha1").update(git("ls-files", "--stage")).update(git("diff")).digest("hex"),
  machine:
    `${availableParallelism()} cores (${cpus()[0]!.model}), ${Math.round(totalmem() / 2 ** 30)} GB, ` +
    `${process.platform} ${process.arch}, Node ${process.versions.node}`,
  rounds,
})

export const isCurrent = (saved: Conditions, now: Conditions): boolean =>
  saved.code === now.code && saved.machine === now.machine && saved.rounds >= now.rounds

export const load = (id: string): Promise<Saved | undefined> =>
  readFile(new URL(`${id}.json`, folder), "utf8").then(
    (text) => JSON.parse(text) as Saved,
    (error: NodeJS.ErrnoException) => (error.code === "ENOENT" ? undefined : Promise.reject(error)),
  )

/** A run that is killed meanwhile leaves the old result or the new, never half of one. */
export const save = async (id: string, saved: Saved): Promise<void> => {
  const draft = new URL(`${id}.draft`, folder)
  await mkdir(folder, { recursive: true })
  await writeFile(draft, `${JSON.stringify(saved, null, 2)}\n`)
  await rename(draft, new URL(`${id}.json`, folder))
}
