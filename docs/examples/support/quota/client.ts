import { Agent, get, type IncomingMessage } from "node:http"
import { text } from "node:stream/consumers"
import type { Call } from "./limits.ts"

/** How many requests a client has under way at once. */
export const concurrency = 32

/** Makes a call, and gives the tokens that it really cost. */
export type Send = (call: Call, signal?: AbortSignal) => Promise<number>

export interface Setup {
  readonly send: Send
  /** The API's window, and a margin for the time that a request takes to get there. */
  readonly per: number
  /** The port of a Redis on loopback, if several processes share the limits. */
  readonly redisPort: number | undefined
}

/** Gives the function that makes one call within the limits, and tries again after a 429. */
export type Limiter = (setup: Setup) => Promise<(call: Call) => Promise<unknown>>

export class TooManyRequests extends Error {
  readonly status = 429
  readonly headers: IncomingMessage["headers"]

  constructor({ headers }: IncomingMessage) {
    super("429 Too Many Requests")
    this.headers = headers
  }
}

/** Opens its connections first, so that the first requests take no longer to arrive than the later ones. */
export const connect = async (account: string): Promise<Send> => {
  const agent = new Agent({ keepAlive: true })
  const request = async (path: number | string, signal?: AbortSignal): Promise<number> => {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      get(`${account}/${path}`, { agent, signal }, resolve).on("error", reject)
    })
    const body = await text(response)
    if (response.statusCode === 429) throw new TooManyRequests(response)
    return Number(body)
  }
  for (let pass = 0; pass < 4; pass++) await Promise.all(Array.from({ length: concurrency }, () => request("ping")))
  return ({ id }, signal) => request(id, signal)
}
