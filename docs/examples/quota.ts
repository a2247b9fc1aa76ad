// Sends the same calls to an API with limits through millrace, p-queue and Bottleneck, each with an account of its own.
// With `--processes N`, millrace runs alone, as N processes that share their quotas through Redis.
import { fork } from "node:child_process"
import { once } from "node:events"
import { setTimeout as sleep } from "node:timers/promises"
import { parseArgs } from "node:util"
import { limits, tenants } from "./support/quota/limits.ts"
import { Account, startApi } from "./support/quota/server.ts"
import type { Order } from "./support/quota/worker.ts"
import { redisMissing, startRedis } from "./support/redis.ts"

const defaults = { calls: 2500, window: 4000, margin: 80, processes: 1 }

const readOptions = (): typeof defaults => {
  try {
    const options = Object.fromEntries(Object.keys(defaults).map((name) => [name, { type: "string" as const }]))
    const given = Object.entries(parseArgs({ options }).values).map(([name, value]) => {
      if (!/^[1-9]\d*$/.test(value!)) throw new Error(`--${name} must be a whole number from 1, not "${value}"`)
      return [name, Number(value)] as const
    })
    return { ...defaults, ...Object.fromEntries(given) }
  } catch (error) {
    const usage = Object.entries(defaults).map(([name, value]) => `[--${name} ${value}]`)
    console.error(`${(error as Error).message}\nUsage: demo:quota ${usage.join(" ")}`)
    return process.exit(2)
  }
}

const { calls, margin, processes, window } = readOptions()
if (processes > 1 && redisMissing !== undefined) {
  console.error(redisMissing)
  process.exit(1)
}

const limiters: Record<string, Order["limiter"]> = {
  millrace: ["ours", "millrace"],
  ...(processes === 1 && {
    "p-queue, for the worst case": ["peers", "pQueueWorstCase"],
    "p-queue, for the mean cost": ["peers", "pQueueMeanCost"],
    "Bottleneck, refreshed": ["peers", "bottleneckRefreshed"],
    "Bottleneck, refilled by hand": ["peers", "bottleneckByHand"],
  }),
}
const clients = Object.entries(limiters).map(([name, limiter]) => ({ name, limiter, account: new Account(window) }))

const line = (name: string, ...cells: Array<number | string>): string =>
  name.padEnd(29) + cells.map((cell) => String(cell).padStart(11)).join("")

const table = (): Array<string> => [
  line("", "calls", "429s", "allowance", "seconds"),
  ...clients.map(({ account: { accepted, refused, share }, name }) => {
    const seconds = ((accepted.at(-1)?.at ?? 0) - (accepted[0]?.at ?? 0)) / 1000
    return line(name, accepted.length, refused, share ? `${(100 * share).toFixed(1)}%` : "-", seconds.toFixed(1))
  }),
]

const live = process.stdout.isTTY && process.env.TERM !== "dumb"
let drawn = 0

/** The table in place on a terminal, and otherwise a line. */
const showProgress = (): void => {
  if (!live) return console.log(`calls so far: ${clients.map(({ account }) => account.accepted.length).join(", ")}`)
  process.stdout.write(`${drawn === 0 ? "" : `\x1b[${drawn}F\x1b[J`}\x1b[?7l${table().join("\n")}\x1b[?7h\n`)
  drawn = clients.length + 1
}

/** Starts a process and waits until it is ready. Gives the function that lets it make its calls. */
const prepare = async (order: Order): Promise<() => Promise<void>> => {
  const child = fork(new URL("support/quota/worker.ts", import.meta.url))
  const done = once(child, "exit").then(([code]) => {
    if (code !== 0) throw new Error(`The client ${order.limiter[1]} failed`)
  })
  child.send(order)
  await Promise.race([once(child, "message"), done])
  return () => (child.send("go"), done)
}

console.log(
  `${calls} calls for ${tenants.length} tenants. In any ${window} ms the API allows ${limits.requests} requests and ` +
    `${limits.tokens} tokens,\nand each tenant has a limit of its own. Every client adds ${margin} ms to the window.\n`,
)

await using api = await startApi(clients.map(({ account }) => account))
await using redis = processes > 1 ? await startRedis() : undefined
const ids = Array.from({ length: calls }, (_, id) => id)
const ready = await Promise.all(
  clients.map(({ limiter }, index) => {
    const order = { limiter, account: `${api.url}/${index}`, per: window + margin, redisPort: redis?.port }
    const shares = Array.from({ length: processes }, (_, part) => ids.filter((id) => id % processes === part))
    return Promise.all(shares.map((ids) => prepare({ ...order, ids })))
  }),
)

const progress = setInterval(showProgress, live ? 100 : window)
await Promise.all(
  ready.map(async (parts, index) => {
    // The clients share the machine, so their bursts are spread over the window.
    await sleep((index * window) / clients.length)
    await Promise.all(parts.map((start) => start()))
  }),
).finally(() => clearInterval(progress))
if (live) showProgress()
else console.log(`\n${table().join("\n")}`)
