// A local HTTP server whose pages fail, stall and answer 429 at random, and what a client can measure of it.
import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"

/** An answer other than 200. */
export class HttpError extends Error {
  /** The milliseconds that the server asked the client to wait, if it did. */
  readonly retryAfter: number | undefined

  constructor(response: Response) {
    super(`HTTP ${response.status}`)
    const seconds = response.headers.get("retry-after")
    this.retryAfter = seconds === null ? undefined : 1000 * Number(seconds)
  }
}

export interface FlakySite extends AsyncDisposable {
  /** Fetches a page. It settles only when the request is over. */
  get(page: number, signal: AbortSignal): Promise<string>
  /** Checks a crawl, and prints its figures. */
  summarise(label: string, pages: ReadonlyArray<{ readonly body: string; readonly ms: number }>): void
}

export const pageCount = 2000

export const startSite = async (limit: number): Promise<FlakySite> => {
  const server = createServer((request, response) => {
    const luck = Math.random()
    if (luck < 0.03) response.writeHead(500).end()
    else if (luck < 0.04) request.socket.destroy()
    else if (luck < 0.045) response.writeHead(429, { "retry-after": "0" }).end()
    else if (luck >= 0.065) response.end(`page ${request.url!.slice(1)}`)
    // The other requests get no answer at all.
  }).listen(0, "127.0.0.1")
  await once(server, "listening")
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  let open = 0
  let mostOpen = 0

  return {
    async get(page, signal) {
      mostOpen = Math.max(mostOpen, ++open)
      try {
        const response = await fetch(`${origin}/${page}`, { signal })
        const body = await response.text()
        if (!response.ok) throw new HttpError(response)
        return body
      } finally {
        open--
      }
    },
    summarise(label, pages) {
      const right = pages.length === pageCount && pages.every(({ body }, page) => body === `page ${page}`)
      const p99 = pages.map(({ ms }) => ms).toSorted((a, b) => a - b)[Math.floor(0.99 * pages.length)]!
      console.log(
        `${label}: every page once: ${right}; within the limit: ${mostOpen <= limit}; p99 ${p99.toFixed(0)} ms`,
      )
      mostOpen = 0
    },
    [Symbol.asyncDispose]() {
      server.closeAllConnections()
      return server[Symbol.asyncDispose]()
    },
  }
}
