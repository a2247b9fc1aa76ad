// Passes 100,000 requests and 5,000 control messages through a server, and prints how many bytes the heap has gained.
// It never calls `process.exit`: a closed broker must let the process end.
import { amqpBroker } from "@millrace/amqp/promise"
import { createServer, jsonMessage } from "@millrace/promise"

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

const heapAfter = async (thousands: number) => {
  for (let left = thousands; left > 0; left--) await thousand()
  await new Promise(setImmediate)
  gc!()
  return process.memoryUsage().heapUsed
}

const before = await heapAfter(20)
console.log((await heapAfter(100)) - before)
await server.close()
await broker.close()
