// What it costs to depend on millrace.
import assert from "node:assert/strict"
import { runCapped } from "../capped.ts"
import type { Contender, Row } from "../row.ts"
import { installedBytes } from "../support/installedSize.ts"

const six = ["p-limit", "p-map", "p-retry", "p-queue", "dataloader", "lru-cache"]

const measuring = (name: string, role: Contender["role"], measure: () => Promise<number>): Contender => ({
  name,
  role,
  async prepare() {
    let figure = 0
    return { run: async () => (figure = await measure()), check: () => assert(figure > 0) }
  },
})

/** In a process that has loaded nothing else. */
const importMs = (names: ReadonlyArray<string>) => async (): Promise<number> => {
  const program = `
    const start = performance.now()
    await Promise.all(${JSON.stringify(names)}.map((name) => import(name)))
    console.log(String(performance.now() - start))`
  return Number(await runCapped(["--input-type=module", "-e", program]))
}

const installedKb = (names: ReadonlyArray<string>) => async (): Promise<number> => installedBytes(names) / 1000

export const rows: ReadonlyArray<Row> = [
  {
    id: "import",
    title: "the time to import, in a new process",
    section: "footprint",
    size: 1,
    atMost: 3,
    contenders: [
      measuring("`@millrace/promise`", "ours", importMs(["@millrace/promise"])),
      measuring("the six packages", "peer", importMs(six)),
      measuring("`@millrace/core/TaskPool`", "other", importMs(["@millrace/core/TaskPool"])),
    ],
  },
  {
    id: "installed",
    title: "the files installed, with all dependencies",
    section: "footprint",
    unit: "kB",
    size: 1,
    warmUp: 0,
    exact: true,
    atMost: 3000,
    contenders: [
      measuring("`@millrace/promise`", "ours", installedKb(["@millrace/promise"])),
      measuring("the six packages", "other", installedKb(six)),
      measuring("`@millrace/core`, with `effect`", "other", installedKb(["@millrace/core"])),
    ],
  },
  {
    id: "bundle",
    title: "a bundle that uses only `createPool`, minified and gzipped",
    section: "footprint",
    unit: "kB",
    size: 1,
    warmUp: 0,
    exact: true,
    atMost: 20,
    contenders: [
      measuring("`@millrace/promise`", "ours", async () => {
        const { poolBundle } = await import("../footprint.ts")
        return (await poolBundle()).gzipBytes / 1000
      }),
    ],
  },
]
