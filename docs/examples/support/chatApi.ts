// A stand-in for a language model's API, on loopback. It answers its first request with 429.
import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { text } from "node:stream/consumers"

let requests = 0

const server = createServer(async (request, response) => {
  const prompt = await text(request)
  if (requests++ === 0) response.writeHead(429, { "retry-after-ms": 50 }).end()
  else response.end(JSON.stringify({ answer: prompt.toUpperCase(), tokens: 10 * prompt.length }))
})
await once(server.listen(0, "127.0.0.1").unref(), "listening")

export const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
