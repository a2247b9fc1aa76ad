// One process of one client. It says when it is ready, makes its calls when it is told to, and exits.
import { once } from "node:events"
import { setImmediate as turn } from "node:timers/promises"
import { connect, type Limiter } from "./client.ts"
import { callOf } from "./limits.ts"

export interface Order {
  /** A module in this folder, and its export. */
  readonly limiter: readonly [module: string, name: string]
  readonly account: string
  readonly ids: ReadonlyArray<number>
  readonly per: number
  readonly redisPort: number | undefined
}

process.once("disconnect", () => process.exit(1))
const [{ account, ids, limiter, per, redisPort }] = (await once(process, "message")) as [Order]
const module = (await import(`./${limiter[0]}.ts`)) as Record<string, Limiter>
const call = await module[limiter[1]]!({ send: await connect(account), per, redisPort })
process.send!("ready")
await once(process, "message")
const calls: Array<Promise<unknown>> = []
for (const id of ids) {
  // A request is not sent until the event loop turns, so one long loop would make the first ones late.
  if (calls.push(call(callOf(id))) % 10 === 0) await turn()
}
await Promise.all(calls)
process.exit(0)
