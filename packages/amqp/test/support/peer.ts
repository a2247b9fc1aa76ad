import { once } from "node:events"
import { createRequire } from "node:module"
import { type AddressInfo, createServer, type Socket } from "node:net"
import { dirname, join } from "node:path"
import { onTestFinished } from "vitest"

// amqplib's codec is not among its exports.
const require = createRequire(import.meta.url)
const defs = require(join(dirname(require.resolve("amqplib")), "lib/defs.js"))
const frames = require(join(dirname(require.resolve("amqplib")), "lib/frame.js"))

interface Consumer {
  readonly socket: Socket
  readonly channel: number
  readonly consumerTag: string
  delivered: number
}

const send = (socket: Socket, channel: number, method: string, fields: object = {}): void =>
  void socket.write(defs.encodeMethod(defs[method], channel, fields))

/**
 * A stand-in for a version of RabbitMQ that is not installed. It agrees to every call, stores nothing, and delivers or
 * cancels when the test says so. It ends with the test.
 */
export const startPeer = async (version: string) => {
  /** The consumers of the request queue, oldest first. */
  const consumers: Array<Consumer> = []
  const published: Array<{ readonly queue: string; readonly headers: any; readonly size: number }> = []
  const settlements: Array<string> = []
  const sockets = new Set<Socket>()
  let queueExists = true
  let looks = 0

  const serve = (socket: Socket): void => {
    let unread = Buffer.of()
    let greeted = false
    let publishes = 0
    let routingKey = ""

    const answer = (channel: number, method: string, fields: any): void => {
      const reply = (name: string, more?: object) => send(socket, channel, name, more)
      switch (method) {
        case "ConnectionStartOk":
          return reply("ConnectionTune", { channelMax: 0, frameMax: 131_072, heartbeat: 0 })
        case "ConnectionTuneOk":
        case "ChannelCloseOk":
        case "BasicCancelOk":
          return
        case "ChannelOpen":
          return reply("ChannelOpenOk", { channelId: Buffer.of() })
        case "QueueDeclare":
          if (fields.passive) looks++
          if (fields.passive && !queueExists) {
            return reply("ChannelClose", { replyCode: 404, replyText: "NOT_FOUND", classId: 50, methodId: 10 })
          }
          if (fields.queue.endsWith(".requests")) queueExists = true
          return reply("QueueDeclareOk", { queue: fields.queue, messageCount: 0, consumerCount: 0 })
        case "BasicConsume": {
          const consumerTag = fields.consumerTag || "control"
          if (fields.queue.endsWith(".requests")) consumers.push({ socket, channel, consumerTag, delivered: 0 })
          return reply("BasicConsumeOk", { consumerTag })
        }
        case "BasicPublish":
          return void (routingKey = fields.routingKey)
        case "BasicAck":
        case "BasicNack":
          return void settlements.push(method)
        default:
          return reply(`${method}Ok`, fields)
      }
    }

    socket.on("data", (bytes) => {
      unread = Buffer.concat([unread, bytes])
      if (!greeted) {
        greeted = true
        unread = unread.subarray(frames.PROTOCOL_HEADER.length)
        const offer = { mechanisms: Buffer.from("PLAIN"), locales: Buffer.from("en_US") }
        send(socket, 0, "ConnectionStart", { serverProperties: { version }, ...offer })
      }
      for (let frame = frames.parseFrame(unread, 0); frame; frame = frames.parseFrame(unread, 0)) {
        unread = frame.rest
        const { channel, fields, id, size } = frames.decodeFrame(frame)
        if (id === defs.BasicProperties) {
          published.push({ queue: routingKey, headers: fields.headers, size })
          send(socket, channel, "BasicAck", { deliveryTag: ++publishes })
        } else if (id !== undefined) answer(channel, defs.info(id).name, fields)
      }
    })
    sockets.add(socket.on("error", () => {}))
  }

  const server = createServer({ noDelay: true }, serve)
  await once(server.listen(0, "127.0.0.1"), "listening")
  onTestFinished(async () => {
    for (const socket of sockets) socket.destroy()
    await once(server.close(), "close")
  })

  const cancel = (): void => {
    const { channel, consumerTag, socket } = consumers.at(-1)!
    send(socket, channel, "BasicCancel", { consumerTag, nowait: true })
  }
  return {
    url: `amqp://127.0.0.1:${(server.address() as AddressInfo).port}`,
    consumers,
    published,
    settlements,
    /** How often a client has asked whether a queue exists. */
    looks: () => looks,
    /** Sends an empty request to the newest consumer. */
    deliver(headers: object = {}, redelivered = false): void {
      const consumer = consumers.at(-1)!
      const { channel, consumerTag, socket } = consumer
      const route = { exchange: "", routingKey: "requests" }
      send(socket, channel, "BasicDeliver", { consumerTag, deliveryTag: ++consumer.delivered, redelivered, ...route })
      socket.write(defs.encodeProperties(defs.BasicProperties, channel, 0, { headers }))
    },
    /** As RabbitMQ 4.3 does at a consumer time-out: it cancels the consumer, and leaves the channel open. */
    timeOut: cancel,
    deleteQueue(): void {
      queueExists = false
      cancel()
    },
  }
}
