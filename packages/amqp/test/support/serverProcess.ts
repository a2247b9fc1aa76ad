// A server in a process of its own. It takes numbers, and writes each to a file just before its job ends.
import { amqpBroker } from "@millrace/amqp/promise"
import { createServer, jsonRoute } from "@millrace/promise"
import { once } from "node:events"
import { appendFileSync } from "node:fs"
import { setTimeout as sleep } from "node:timers/promises"

export interface Setup {
  readonly url: string
  readonly name: string
  readonly file: string
  readonly slots: number
  readonly maxDeliveries?: number
  /** The job for a multiple of this fails. */
  readonly failEvery?: number
  /** The job for this number kills the process. */
  readonly poison?: number
  /** The first attempt at a multiple of `every` fails, and the next comes after `delay`. */
  readonly flaky?: { readonly every: number; readonly delay: number }
}

const { failEvery = NaN, file, flaky, poison, slots, ...options } = JSON.parse(process.argv[2]!) as Setup

/** How many of the next jobs wait to be interrupted. The test asks for it, so that its fault is sure to hit them. */
let toHold = 0
let held = 0
process.on("message", () => {
  toHold = slots
  held = 0
  process.send!("will hold")
})
process.on("disconnect", () => process.exit(1))

const work = async (n: number, attempt: number | undefined, signal: AbortSignal): Promise<void> => {
  if (n === poison) process.kill(process.pid, "SIGKILL")
  if (toHold > 0) {
    toHold--
    if (++held === slots) process.send!("holding")
    await once(signal, "abort")
  }
  await sleep(5, undefined, { signal })
  if (n % failEvery === 0) throw new Error(`${n} is a bad request`)
  if (flaky !== undefined && n % flaky.every === 0 && attempt === 1) throw new Error(`${n} is not ready`)
  appendFileSync(file, `${n}\n`)
}

const broker = await amqpBroker(options)
const handler = jsonRoute(Number, (n, { attempt }) => ({
  id: String(n),
  run: ({ signal }) => work(n, attempt, signal),
}))
const redelivery = flaky && { attempts: 2, delay: flaky.delay }
const server = createServer({ broker, slots, handler, redelivery, onEvent() {} })
await server.ready()
const terminated = once(process, "SIGTERM")
process.send!("ready")

await terminated
await server.close({ grace: 100 })
await broker.close()
process.channel!.unref()
