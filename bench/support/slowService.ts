// An HTTP service with a slow tail and a limit on its capacity. It stops work whose connection has closed.
import { once } from "node:events"
import { createServer, type ServerResponse } from "node:http"
import type { AddressInfo } from "node:net"

/** How many requests it works on at once. Any more get a 503. */
export const capacity = 16

const [usualMs, slowMs, slowShare] = [20, 1000, 0.05]

/** The time that one request held a place. */
export interface Work {
  readonly call: number
  readonly from: number
  readonly to: number
}

/** Milliseconds on a clock that all processes of the machine share. */
export const now = (): number => Number(process.hrtime.bigint()) / 1e6

/** The same for every contender, and independent between the requests of one call. */
const isSlow = (call: number, request: number): boolean => {
  let hash = Math.imul(call * 16 + request + 1, 0x9e3779b1)
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b)
  return ((hash ^ (hash >>> 13)) >>> 0) / 2 ** 32 < slowShare
}

/** `/<n>` answers twice `n`. `/work` gives the work done since it was last asked, and starts afresh. */
export const startSlowService = async (): Promise<{ readonly url: string; stop(this: void): Promise<void> }> => {
  const requests = new Map<number, number>()
  const work: Array<Work> = []
  let busy = 0

  const serve = (call: number, response: ServerResponse): void => {
    const [from, request] = [now(), requests.get(call) ?? 0]
    requests.set(call, request + 1)
    busy++
    const timer = setTimeout(() => response.end(String(call * 2)), isSlow(call, request) ? slowMs : usualMs)
    response.once("close", () => {
      clearTimeout(timer)
      busy--
      work.push({ call, from, to: now() })
    })
  }

  const server = createServer(({ url = "" }, response) => {
    if (url === "/work") {
      requests.clear()
      response.end(JSON.stringify(work.splice(0)))
    } else if (busy >= capacity) response.writeHead(503).end()
    else serve(Number(url.slice(1)), response)
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async stop() {
      server.close().closeAllConnections()
      await once(server, "close")
    },
  }
}
