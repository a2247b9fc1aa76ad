import { createServer, jsonMessage, jsonRoute, memoryBroker, RetryLater } from "@millrace/promise"
import { setTimeout as sleep } from "node:timers/promises"

await using broker = memoryBroker()
let busy = true
await using server = createServer({
  broker,
  slots: 1,
  redelivery: { attempts: 2, delay: (attempt) => attempt * 20 },
  handler: jsonRoute(String, (address, { attempt }) => ({
    id: address,
    run() {
      console.log(`attempt ${attempt}`)
      if (!busy) throw new Error(`${address} has no mailbox`)
      busy = false
      throw new RetryLater({ delay: 10 }) // uses no attempt
    },
  })),
  onEvent() {},
})
await server.ready()

await broker.publishRequest(jsonMessage("ada"))
while ((await broker.deadLetters()).length === 0) await sleep(10)
for await (const { headers } of broker.streamDeadLetters()) console.log(headers["x-millrace-error-message"])

// Output:
// attempt 1
// attempt 1
// attempt 2
// ada has no mailbox
