/** What needs Node's built-in modules. The working folder is the project, and the environment names the servers. */
import { amqpBroker, ConnectionFailed } from "@millrace/amqp/promise"
import { createPool } from "@millrace/promise"
import { redisStore } from "@millrace/redis/promise"
import { createThreadPool, ThreadCrashed } from "@millrace/threads/promise"
import { Redis } from "ioredis"
import { AsyncLocalStorage } from "node:async_hooks"
import { randomUUID } from "node:crypto"
import { resolve } from "node:path"
import { type Checks, failureOf, range, same, sleep } from "./check.ts"
import { serveOne } from "./portable.ts"
import type * as work from "./work.ts"

const url = (): string => process.env["AMQP_URL"]!

const onThreads = (format: string) => async (): Promise<void> => {
  const pool = createThreadPool<typeof work>({ module: resolve(format, "work.js"), size: 1, killTimeout: 10 })
  const progress: Array<unknown> = []
  same(await pool.run("double", [21], { onProgress: (value) => progress.push(value) }), 42)
  same(progress, ["half way"])
  for (const n of range(200)) same(await pool.run("double", [n]), n * 2)
  same(((await failureOf(pool.run("spin", [], { runTimeout: 50 }))) as Error).name, "TimeoutError")
  same((await failureOf(pool.run("exit", []))) instanceof ThreadCrashed, true)
  same(await pool.run("double", [1]), 2)
  await pool.close()
}

export const system: Checks = {
  async "a queued task has its caller's AsyncLocalStorage"() {
    const storage = new AsyncLocalStorage<number>()
    const pool = createPool(1)
    const read = (): Promise<unknown> => pool.run(() => sleep(1).then(() => storage.getStore()))
    same(await Promise.all(range(3).map((n) => storage.run(n, read))), range(3))
  },

  "threads run an ES module": onThreads("esm"),
  "threads run a CommonJS module": onThreads("cjs"),

  async "a server runs a request from RabbitMQ"() {
    same(await serveOne(await amqpBroker({ url: url(), name: randomUUID() })), "café")
  },

  async "two pools share a quota on Redis"() {
    const client = new Redis(process.env["REDIS_URL"]!)
    const name = randomUUID()
    const stores = [redisStore(client), redisStore(client)]
    const pools = stores.map((store) => createPool({ name, store, size: 4, quotas: [{ limit: 1 }] }))
    let running = 0
    const task = async (): Promise<number> => (running++, await sleep(5), running--)
    same(await Promise.all([...pools, ...pools].map((pool) => pool.run(task))), [1, 1, 1, 1])
    for (const each of [...pools, ...stores]) await each.close()
    await client.quit()
  },

  async "a refused connection is a ConnectionFailed"() {
    const error = await failureOf(amqpBroker({ url: `${url()}/no-such-vhost`, name: "refused" }))
    same(error instanceof ConnectionFailed, true)
  },
}
