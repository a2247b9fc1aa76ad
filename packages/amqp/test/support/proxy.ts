import { once } from "node:events"
import { type AddressInfo, connect, createServer, type Socket } from "node:net"

/** Stands between a client and the node, as a network that the test can break. */
export interface Proxy extends AsyncDisposable {
  readonly url: string
  /** When each client connected, by `performance.now()`. */
  readonly arrivals: ReadonlyArray<number>
  /** How many clients are connected. */
  open(): number
  /** Drops every connection. */
  cut(): void
  /** Drops every connection, and each new one until `restore`. */
  refuse(): void
  /** Keeps the connections and takes new ones, but loses every byte until `restore`. */
  silence(): void
  restore(): void
}

export const startProxy = async (port: number): Promise<Proxy> => {
  const clients = new Set<Socket>()
  const arrivals: Array<number> = []
  let mode: "pass" | "refuse" | "silence" = "pass"

  const forward = (from: Socket, to: Socket): void => {
    from.on("data", (bytes) => mode === "pass" && to.write(bytes))
    from.on("close", () => to.destroy())
    from.on("error", () => {})
  }
  const server = createServer({ noDelay: true }, (client) => {
    arrivals.push(performance.now())
    if (mode === "refuse") return void client.destroy()
    const node = connect({ port, host: "127.0.0.1", noDelay: true })
    clients.add(client.on("close", () => clients.delete(client)))
    forward(client, node)
    forward(node, client)
  })
  await once(server.listen(0, "127.0.0.1"), "listening")

  const cut = (): void => clients.forEach((client) => client.destroy())
  return {
    url: `amqp://guest:guest@127.0.0.1:${(server.address() as AddressInfo).port}`,
    arrivals,
    open: () => clients.size,
    cut,
    refuse() {
      mode = "refuse"
      cut()
    },
    silence: () => void (mode = "silence"),
    restore: () => void (mode = "pass"),
    async [Symbol.asyncDispose]() {
      cut()
      await once(server.close(), "close")
    },
  }
}
