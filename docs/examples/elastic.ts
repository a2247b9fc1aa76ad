// Counts the primes below 10^9 on threads. Idle slots assist, and each further request takes one of them back.
import { createServer, divisible, JobInterrupted, jsonMessage, jsonRoute } from "@millrace/promise"
import { createThreadPool } from "@millrace/threads/promise"
import type * as Primes from "./support/primes.ts"
import { type Range, ranges } from "./support/primes.ts"
import { slotBoard } from "./support/slot-board.ts"

const slots = 4
const board = slotBoard(slots)
const threads = createThreadPool<typeof Primes>({
  module: new URL("support/primes.ts", import.meta.url),
  size: slots,
  min: slots,
})

const pieces = ranges(1e9, 5e6)
const finished = new Set<Range>()
/** The further requests, by the number of pieces after which each arrives. */
const arrivals = new Map([
  [30, 1e8],
  [45, 5e7],
  [110, 8e7],
  [120, 2e7],
])

const primes = divisible({
  async work(range: Range, { signal }) {
    const count = await threads.run("countPrimes", range, { signal })
    board.progress(finished.add(range).size, pieces.length)
    const below = arrivals.get(finished.size)
    if (arrivals.delete(finished.size)) await server.broker.publishRequest(jsonMessage(below))
    return count
  },
  combine: (counts) => counts.reduce((sum, count) => sum + count, 0),
})

let answer: (count: number) => void
let fail: (error: unknown) => void
const total = new Promise<number>((resolve, reject) => ([answer, fail] = [resolve, reject]))

const server = createServer({
  slots,
  expandEvery: 100,
  handler: jsonRoute(Number, (below) => {
    const id = below.toExponential().replace("+", "")
    if (below === 1e9) return primes.job({ id, pieces, onResult: answer })
    const run = async ({ signal }: { signal: AbortSignal }) =>
      board.log(`primes below ${id}: ${await threads.run("countPrimes", [0, below], { signal })}`)
    return { id, run }
  }),
  onEvent(event) {
    board.onEvent(event)
    if (event.type === "error") fail(event.error)
    if (event.type === "jobStopped" && event.error instanceof JobInterrupted && event.error.reason === "displaced") {
      board.log(`a request displaced the assistant in slot ${event.slot}`)
    }
  },
})

await server.broker.publishRequest(jsonMessage(1e9))
const count = await total
await server.close()
await threads.close()
console.log(`primes below 1e9:\n${count}`)
