// One of the processes that share a limit. Each message from the parent is a number of tasks to run.
import { Redis } from "ioredis"
import { setImmediate as turn } from "node:timers/promises"

/** When each task started and ended, on the machine's monotonic clock, and how many commands were sent for them. */
export interface Report {
  readonly starts: ReadonlyArray<number>
  readonly ends: ReadonlyArray<number>
  readonly commands: number
}

const [library, name, limitText, callersText] = process.argv.slice(2) as [string, string, string, string]
const limit = Number(limitText)

let commands = 0
// On the prototype, so that the connections which a library opens by itself are counted too.
const prototype = Redis.prototype as { sendCommand: (...args: Array<unknown>) => unknown }
const { sendCommand } = prototype
prototype.sendCommand = function (...args) {
  commands++
  return sendCommand.apply(this, args)
}

const client = new Redis(process.env.BENCH_REDIS_URL!)
const open = async (): Promise<(task: () => Promise<void>) => Promise<void>> => {
  if (library === "millrace") {
    const store = (await import("@millrace/redis/promise")).redisStore(client)
    const pool = (await import("@millrace/promise")).createPool({ name, size: limit, quotas: [{ limit }], store })
    return (task) => pool.run(task)
  }
  const Bottleneck = (await import("bottleneck")).default
  const connection = new Bottleneck.IORedisConnection({ client })
  const limiter = new Bottleneck({ id: name, maxConcurrent: limit, connection })
  await limiter.ready()
  return (task) => limiter.schedule(task)
}
const run = await open()
const now = (): number => Number(process.hrtime.bigint()) / 1e6

process.on("disconnect", () => process.exit())
process.on("message", async (count: number) => {
  const [starts, ends]: [Array<number>, Array<number>] = [[], []]
  const task = async (): Promise<void> => {
    starts.push(now())
    await turn()
    ends.push(now())
  }
  commands = 0
  const caller = async (): Promise<void> => {
    while (count-- > 0) await run(task)
  }
  await Promise.all(Array.from({ length: Number(callersText) }, caller))
  process.send!({ starts, ends, commands } satisfies Report)
})
process.send!("ready")
