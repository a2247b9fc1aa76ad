// Compresses every file of a folder with synchronous Brotli, on the main thread and then on threads. It writes nothing.
// Usage: example brotli [folder]. The default is a folder of the Effect package.
import { createThreadPool } from "@millrace/threads/promise"
import { readdir, stat } from "node:fs/promises"
import { join } from "node:path"
import { monitorEventLoopDelay } from "node:perf_hooks"
import { setTimeout as sleep, setImmediate as yieldTurn } from "node:timers/promises"
import { fileURLToPath } from "node:url"
import * as brotli from "./support/brotli.ts"

const folder = process.argv[2] ?? fileURLToPath(new URL("dist/internal", import.meta.resolve("effect/package.json")))
const entries = await readdir(folder, { recursive: true, withFileTypes: true }).catch((error: Error) => {
  console.error(`Cannot read the folder: ${error.message}`)
  process.exit(2)
})
const paths = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name))
const files = await Promise.all(paths.map(async (path) => ({ path, size: (await stat(path)).size })))
if (files.length === 0) {
  console.log("The folder has no files.")
  process.exit()
}

const sum = (sizes: ReadonlyArray<number>): number => sizes.reduce((total, size) => total + size, 0)
const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(2)} MB`

/** Times `work`, which calls `tick` after each file, and watches the event loop meanwhile. */
async function measure<A>(label: string, work: (tick: () => void) => Promise<A>) {
  let done = 0
  const bar = () => `${label.padEnd(12)}[${"#".repeat((30 * done) / files.length).padEnd(30)}] ${done}/${files.length}`
  const delays = monitorEventLoopDelay({ resolution: 1 })
  delays.enable()
  // The monitor measures from one of its ticks to the next, so it needs one before the work and one after.
  await sleep(5)
  const start = performance.now()
  const result = await work(() => {
    done++
    if (process.stdout.isTTY) process.stdout.write(`${bar()}\r`)
  })
  const ms = performance.now() - start
  await sleep(5)
  delays.disable()
  console.log(`${bar()}  ${ms.toFixed(0)} ms, longest event-loop delay ${(delays.max / 1e6).toFixed(0)} ms`)
  return { ms, result }
}

const alone = await measure("main thread", async (tick) => {
  for (const { path } of files) {
    brotli.compress(path)
    tick()
    await yieldTurn()
  }
})

const pool = createThreadPool<typeof brotli>({ module: new URL("./support/brotli.ts", import.meta.url) })

// The largest go first, so that no thread is left with one at the end.
const threaded = await measure(`${pool.stats().size} threads`, (tick) =>
  Promise.all(files.map(({ path, size }) => pool.run("compress", [path], { priority: size }).finally(tick))),
)

const [before, after] = [sum(files.map(({ size }) => size)), sum(threaded.result.map(({ length }) => length))]
const restored = await Promise.all(
  threaded.result.map((bytes, index) => pool.run("restores", [paths[index]!, bytes], { transfer: [bytes] })),
)
await pool.close()

const broken = paths.filter((_, index) => !restored[index])
console.log(`${megabytes(before)} became ${megabytes(after)}`)
console.log(broken.length === 0 ? "Round trip: every file is restored" : `Round trip FAILED: ${broken.join(", ")}`)
console.log(`Speed-up: ${(alone.ms / threaded.ms).toFixed(2)} times, the start of the threads included`)
if (broken.length > 0) process.exitCode = 1

// Output:
// main thread [##############################] …/…  … ms, longest event-loop delay … ms
// …[##############################] …/…  … ms, longest event-loop delay … ms
// … MB became … MB
// Round trip: every file is restored
// Speed-up: … times, the start of the threads included
