// One server process of the fleet demo. It tells the demo what it does, and closes when the demo lets go of it.
import { amqpBroker } from "@millrace/amqp/promise"
import { createServer, divisible, jsonRoute, messageHeader } from "@millrace/promise"
import { createThreadPool } from "@millrace/threads/promise"
import { once } from "node:events"
import { type Range, ranges } from "./primes.ts"

export type News =
  | { readonly type: "ready" | "owning" | "helping" | "piece" }
  | { readonly type: "answer"; readonly count: number }

// With a callback, news that comes after the demo has let go is dropped, and is no error.
const tell = (news: News) => process.send!(news, () => {})
const dismissed = once(process, "disconnect")

await using broker = await amqpBroker({ url: process.env.AMQP_URL!, name: "millrace-demo" })
await using threads = createThreadPool<typeof import("./primes.ts")>({
  module: new URL("primes.ts", import.meta.url),
  size: 1,
})
await threads.run("countPrimes", [0, 10])

const primes = divisible({
  async work(range: Range, { signal }) {
    const count = await threads.run("countPrimes", range, { signal })
    tell({ type: "piece" })
    return count
  },
  combine: (counts) => counts.reduce((sum, count) => sum + count, 0),
  share: { name: "primes", broker },
})

const requests = jsonRoute(Number, (below, message) => {
  // A broker that outlives the demo may still hold the request of a run that was broken off.
  if (messageHeader(message, "x-request-id") !== process.env.DEMO_RUN) return { id: "stale", run() {} }
  tell({ type: "owning" })
  return primes.job({ id: "primes", pieces: ranges(below, 5e6), onResult: (count) => tell({ type: "answer", count }) })
})

const server = createServer({
  broker,
  slots: 1,
  expandEvery: 20,
  handler: primes.handler(requests),
  onEvent(event) {
    if (event.type === "jobStarted" && event.status === "external") tell({ type: "helping" })
    if (event.type === "error") console.error(event.error)
  },
})
await server.ready()
tell({ type: "ready" })

await dismissed
await server.close({ grace: 1000 })
