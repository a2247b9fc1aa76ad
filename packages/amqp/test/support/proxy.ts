import { once } from "node:events"
import { type AddressInfo, connect, createServer, type Socket } from "node:net"
import { onTestFinished } from "vitest"

/** Stands between a client and the node, as a network that the test can break. */
export interface Proxy {
  readonly url: string
  /** How many clients have tried to connect. */
  accepted(): number
  /** How many clients are connected. */
  open(): number
  lostBytes(): number
  /** The first bytes that the node has sent: 64 KiB, or all that there are. */
  startOfReplies(): Buffer
  /** Drops every connection. */
  cut(): void
  /** Drops every connection, and each new one until `restore`. */
  refuse(): void
  /** Keeps the connections and takes new ones, but loses every byte until `restore`. */
  silence(): void
  restore(): void
}

/** Starts a proxy that ends with the test, after the clients that were opened through it. */
export const startProxy = async (port: number): Promise<Proxy> => {
  const clients = new Set<Socket>()
  let accepted = 0
  let lostBytes = 0
  let replies = Buffer.of()
  let mode: "pass" | "refuse" | "silence" = "pass"

  const forward = (from: Socket, to: Socket): void => {
    from.on("data", (bytes) => (mode === "pass" ? to.write(bytes) : (lostBytes += bytes.length)))
    from.on("close", () => to.destroy())
    from.on("error", () => {})
  }
  const server = createServer({ noDelay: true }, (client) => {
    accepted++
    if (mode === "refuse") return void client.destroy()
    const node = connect({ port, host: "127.0.0.1", noDelay: true })
    clients.add(client.on("close", () => clients.delete(client)))
    forward(client, node)
    forward(node, client)
    node.on("data", (bytes) => replies.length < 65_536 && (replies = Buffer.concat([replies, bytes])))
  })
  await once(server.listen(0, "127.0.0.1"), "listening")

  const cut = (): void => clients.forEach((client) => client.destroy())
  onTestFinished(async () => {
    cut()
    await once(server.close(), "close")
  })
  return {
    url: `amqp://guest:guest@127.0.0.1:${(server.address() as AddressInfo).port}`,
    accepted: () => accepted,
    lostBytes: () => lostBytes,
    startOfReplies: () => replies,
    open: () => clients.size,
    cut,
    refuse() {
      mode = "refuse"
      cut()
    },
    silence: () => void (mode = "silence"),
    restore: () => void (mode = "pass"),
  }
}
