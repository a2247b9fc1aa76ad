// Two server processes count the primes below 10^9. One owns the job; the other helps, until it is killed.
import { amqpBroker } from "@millrace/amqp/promise"
import { jsonMessage } from "@millrace/promise"
import { fork } from "node:child_process"
import { once } from "node:events"
import type { News } from "./support/fleet-server.ts"
import { rabbitMissing, startRabbit } from "./support/rabbit.ts"

const killAfterPieces = 20

if (!process.env.AMQP_URL && rabbitMissing !== undefined) {
  console.error(`${rabbitMissing} Or set AMQP_URL to a broker that is running.`)
  process.exit(1)
}

console.log(process.env.AMQP_URL ? "using the broker at AMQP_URL" : "starting a private RabbitMQ node")
await using rabbit = process.env.AMQP_URL ? undefined : await startRabbit()
const url = rabbit?.url ?? process.env.AMQP_URL!
await using broker = await amqpBroker({ url, name: "millrace-demo" })

const run = crypto.randomUUID()
let answer: (count: number) => void
let fail: (error: Error) => void
const total = new Promise<number>((resolve, reject) => ([answer, fail] = [resolve, reject]))

const startServer = (name: string) => {
  const env = { ...process.env, AMQP_URL: url, DEMO_RUN: run }
  const child = fork(new URL("support/fleet-server.ts", import.meta.url), { env })
  let helping = false
  let pieces = 0
  child.on("message", (news: News) => {
    if (news.type === "ready") console.log(`server ${name} is ready`)
    if (news.type === "owning") console.log(`server ${name} owns the job`)
    if (news.type === "helping" && !helping) {
      helping = true
      console.log(`server ${name} helps`)
    }
    if (news.type === "piece" && ++pieces === killAfterPieces && helping) {
      child.kill("SIGKILL")
      console.log(`server ${name} is killed after ${pieces} pieces`)
    }
    if (news.type === "answer") {
      console.log(`server ${name} has the answer, and counted ${pieces} of the 200 pieces itself`)
      answer(news.count)
    }
  })
  const exited = once(child, "exit").then(() => child.killed || fail(new Error(`Server ${name} ended too soon`)))
  const stop = (): Promise<unknown> => {
    if (child.connected) child.disconnect()
    return exited
  }
  return { ready: once(child, "message"), stop }
}

const servers = ["A", "B"].map(startServer)
try {
  await Promise.race([Promise.all(servers.map(({ ready }) => ready)), total])
  await broker.publishRequest(jsonMessage(1e9, { "x-request-id": run }))
  console.log(`primes below 1e9:\n${await total}`)
} finally {
  await Promise.all(servers.map(({ stop }) => stop()))
}
