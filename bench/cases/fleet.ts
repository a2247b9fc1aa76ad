import { connect } from "amqplib"
import assert from "node:assert/strict"
import { rabbitMissing, startRabbit } from "../../docs/examples/support/rabbit.ts"
import type { Contender, Row } from "../row.ts"

const prefetch = 64

/** A client that is connected. From `start` on, it calls `onJob` for each request and then acks it. */
interface Worker {
  start(onJob: (body: Uint8Array) => void): Promise<unknown>
  close(): Promise<unknown>
}

/** Fills a new request queue, and times how long the contender takes to work through it. */
const draining = (
  name: string,
  role: Contender["role"],
  open: (url: string, fleet: string) => Promise<Worker>,
): Contender => ({
  name,
  role,
  async prepare(size) {
    const [url, fleet] = [process.env.BENCH_AMQP_URL!, `bench-${process.pid}`]
    // Every contender gets the very same queue, as millrace declares it.
    await (await (await import("@millrace/amqp/promise")).amqpBroker({ url, name: fleet })).close()
    const connection = await connect(url)
    const channel = await connection.createConfirmChannel()
    for (let n = 0; n < size; n++) {
      channel.sendToQueue(`${fleet}.requests`, Buffer.from(String(n)), { persistent: true })
      if (n % 1000 === 999) await channel.waitForConfirms()
    }
    await channel.waitForConfirms()

    const worker = await open(url, fleet)
    const bodies: Array<Uint8Array> = []
    return {
      run: () =>
        new Promise<void>((resolve, reject) => {
          worker.start((body) => bodies.push(body) === size && resolve()).catch(reject)
        }),
      async check() {
        await worker.close()
        assert.equal(new Set(bodies.map((body) => Buffer.from(body).toString())).size, size)
        assert.equal(bodies.length, size)
      },
      async close() {
        await channel.deleteQueue(`${fleet}.requests`)
        await channel.deleteQueue(`${fleet}.dead`)
        await connection.close()
      },
    }
  },
})

export const rows: ReadonlyArray<Row> = [
  {
    id: "fleet",
    title: `30,000 trivial requests from a quorum queue, prefetch ${prefetch}`,
    size: 30_000,
    warmUp: 3000,
    atMost: 1 / 0.8,
    async setUp() {
      if (rabbitMissing !== undefined) return { skip: rabbitMissing }
      const rabbit = await startRabbit()
      return { env: { BENCH_AMQP_URL: rabbit.url }, tearDown: () => rabbit.stop() }
    },
    contenders: [
      draining("millrace", "ours", async (url, name) => {
        const { createServer } = await import("@millrace/promise")
        const broker = await (await import("@millrace/amqp/promise")).amqpBroker({ url, name })
        let server: ReturnType<typeof createServer<typeof broker>>
        return {
          start(onJob) {
            server = createServer({
              broker,
              slots: prefetch,
              handler: ({ body }) => ({ id: "job", run: () => onJob(body) }),
            })
            return server.ready()
          },
          close: () => server.close().then(() => broker.close()),
        }
      }),
      draining("amqplib", "peer", async (url, name) => {
        const connection = await connect(url, { noDelay: true })
        const channel = await connection.createChannel()
        await channel.prefetch(prefetch)
        return {
          start: (onJob) =>
            channel.consume(`${name}.requests`, (message) => {
              onJob(message!.content)
              channel.ack(message!)
            }),
          close: () => channel.close().then(() => connection.close()),
        }
      }),
    ],
  },
]
