// Passes many requests and control messages through a server, and prints what the heap has gained.
// It never calls `process.exit`: a closed broker must let the process end.
import { amqpBroker } from "@millrace/amqp/promise"
import { createServer, jsonMessage } from "@millrace/promise"
import { printGains } from "../../../core/test/heapGain.ts"

const broker = await amqpBroker({ url: process.argv[2]!, name: `leak-${process.pid}` })
let pending = 0
let allRun = () => {}

/** Every twentieth job fails, and so becomes a dead letter. */
const run = () => {
  if (--pending === 0) allRun()
  if (pending % 20 === 0) throw new Error("expected")
}
const server = createServer({ broker, slots: 64, handler: () => ({ id: "job", run }), onEvent() {} })
await server.ready()

const thousand = () => {
  pending = 1000
  const lost = { ...jsonMessage(0), headers: { "x-job-id": "nobody" } }
  return Promise.all([
    new Promise<void>((resolve) => (allRun = resolve)),
    ...Array.from({ length: 1000 }, (_, n) => broker.publishRequest(jsonMessage(n))),
    ...Array.from({ length: 50 }, () => broker.publishControl(lost)),
  ])
}

await printGains(thousand)
await server.close()
await broker.close()
