// An HTTP API that enforces the limits in a sliding window, and answers 429 to a call that would pass one.
import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { type Call, callOf, limits, tenantLimit, tokensOf } from "./limits.ts"

/** What the server has seen of one client. */
export class Account {
  readonly accepted: Array<{ readonly at: number; readonly tenant: string; readonly tokens: number }> = []
  refused = 0
  private readonly window: number

  constructor(window: number) {
    this.window = window
  }

  /** Accepts the call, or gives the milliseconds until the next room comes free. */
  admit(call: Call, now: number): number | undefined {
    const recent = this.accepted.slice(this.accepted.findLastIndex(({ at }) => at <= now - this.window) + 1)
    const own = recent.filter(({ tenant }) => tenant === call.tenant)
    const spent = recent.reduce((sum, { tokens }) => sum + tokens, 0)
    const accountFull = recent.length >= limits.requests || spent + tokensOf(call) > limits.tokens
    const oldest = own.length >= tenantLimit(call.tenant) ? own[0] : accountFull ? recent[0] : undefined
    if (oldest === undefined) return void this.accepted.push({ at: now, tenant: call.tenant, tokens: tokensOf(call) })
    this.refused++
    return Math.ceil(oldest.at + this.window - now)
  }

  /**
   * The share of the allowance of tokens that was used: the least time in which the client could have got past its last
   * whole allowance, over the time that it took. So the burst of the first window flatters nobody.
   */
  get share(): number | undefined {
    let [spent, allowances, took] = [0, 0, 0]
    for (const { at, tokens } of this.accepted) {
      spent += tokens
      if (spent > (allowances + 1) * limits.tokens) [allowances, took] = [allowances + 1, at - this.accepted[0]!.at]
    }
    return allowances === 0 ? undefined : (allowances * this.window) / took
  }
}

/** `/<account>/<id>` makes that call. Any other path is free, and answers at once. */
export const startApi = async (accounts: ReadonlyArray<Account>): Promise<AsyncDisposable & { url: string }> => {
  const server = createServer({ keepAliveTimeout: 0 }, ({ url = "" }, response) => {
    const [, index, id] = /^\/(\d+)\/(\d+)$/.exec(url) ?? []
    const account = accounts[Number(index)]
    if (account === undefined) return response.end("0")
    const call = callOf(Number(id))
    const wait = account.admit(call, performance.now())
    if (wait === undefined) return setTimeout(() => response.end(String(tokensOf(call))), 40 + (call.id % 20))
    return response.writeHead(429, { "retry-after": String(Math.ceil(wait / 1000)), "retry-after-ms": wait }).end()
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async [Symbol.asyncDispose]() {
      server.close().closeAllConnections()
      await once(server, "close")
    },
  }
}
