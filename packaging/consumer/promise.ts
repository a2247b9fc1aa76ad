import { amqpBroker } from "@millrace/amqp/promise"
import { createPool, TimeoutError } from "@millrace/promise"
import { createThreadPool } from "@millrace/threads/promise"
import { setTimeout as sleep } from "node:timers/promises"

await using pool = createPool(2)
const squares = [1, 2, 3].map((n) => pool.run(() => sleep(1, n * n)))
console.log(pool.stats().running, await Promise.all(squares))

const slow = pool.run(({ signal }) => sleep(60_000, undefined, { signal }), { timeout: 1 })
console.log(await slow.catch((error: unknown) => error instanceof TimeoutError))

await using threads = createThreadPool<typeof import("./work.ts")>({ module: new URL("work.js", import.meta.url) })
console.log(await threads.run("double", [21]))

console.log(typeof amqpBroker)
