import { type AmqpBroker, amqpBroker, type AmqpBrokerOptions, type AmqpEvent } from "@millrace/amqp/promise"
import {
  type Broker,
  createServer,
  type Delivery,
  jsonMessage,
  type Message,
  type ServerOptions,
} from "@millrace/promise"
import { type ConfirmChannel, connect } from "amqplib"
import { onTestFinished } from "vitest"
import { setTimeout as sleep } from "node:timers/promises"
import { freshName } from "./node.ts"

export const valueOf = ({ body }: Message): unknown => JSON.parse(new TextDecoder().decode(body))

export const range = (length: number): Array<number> => Array.from({ length }, (_, index) => index)

/** Waits for a state of the real broker, which announces none. */
export const until = async <A>(read: () => A | Promise<A>): Promise<NonNullable<A>> => {
  const deadline = performance.now() + 150_000
  while (performance.now() < deadline) {
    const value = await read()
    if (value) return value
    await sleep(20)
  }
  throw new Error(`Still not true: ${read.toString()}`)
}

export const rejection = (promise: Promise<unknown>): Promise<any> =>
  promise.then(
    () => Promise.reject(new Error("It should have failed")),
    (error: unknown) => error,
  )

/** A broker that closes with the test, in a new fleet unless `name` is given. */
export const open = async (
  options: Omit<AmqpBrokerOptions, "name"> & { readonly name?: string },
): Promise<AmqpBroker & { readonly name: string; readonly events: Array<AmqpEvent> }> => {
  const events: Array<AmqpEvent> = []
  const name = options.name ?? freshName()
  const broker = await amqpBroker({ onEvent: (event) => void events.push(event), ...options, name })
  onTestFinished(() => broker.close())
  return { ...broker, name, events }
}

export const publishAll = (broker: Broker, values: ReadonlyArray<unknown>): Promise<unknown> =>
  Promise.all(values.map((value) => broker.publishRequest(jsonMessage(value))))

/** A server that closes with the test, and the errors that it has reported. */
export const serve = async (broker: Broker, options: Omit<ServerOptions, "broker" | "onEvent">) => {
  const errors: Array<any> = []
  const server = createServer({ ...options, broker, onEvent: (e) => e.type === "error" && errors.push(e.error) })
  onTestFinished(() => server.close({ grace: 0 }))
  await server.ready()
  return { ...server, errors }
}

/** Consumes, and leaves the settling to the test. */
export const subscribe = async (broker: Broker, prefetch = 1) => {
  const requests: Array<Delivery> = []
  const controls: Array<Delivery> = []
  const errors: Array<any> = []
  const subscription = await broker.consume({
    prefetch,
    onRequest: (delivery) => requests.push(delivery),
    onControl: (delivery) => controls.push(delivery),
    onError: (error) => errors.push(error),
  })
  return {
    requests,
    controls,
    errors,
    request: () => until(() => requests.shift()),
    control: () => until(() => controls.shift()),
    cancel: () => subscription.cancel(),
  }
}

/** A channel of bare amqplib, as another program would have. */
export const bare = async (url: string): Promise<ConfirmChannel> => {
  const connection = await connect(url, { noDelay: true })
  onTestFinished(() => connection.close().catch(() => {}))
  return (await connection.on("error", () => {}).createConfirmChannel()).on("error", () => {})
}

/** Takes all that waits in a queue. A get is answered in turn, so it misses nothing that the queue has been sent. */
export const drain = async (channel: ConfirmChannel, queue: string): Promise<Array<Message>> => {
  const messages: Array<Message> = []
  for (let got = await channel.get(queue); got; got = await channel.get(queue)) {
    messages.push({ headers: got.properties.headers ?? {}, body: got.content })
    channel.ack(got)
  }
  return messages
}

/** How many messages wait in a queue, or `undefined` if there is no such queue. */
export const countIn = async (url: string, queue: string): Promise<number | undefined> => {
  const connection = await connect(url, { noDelay: true })
  const channel = (await connection.createChannel()).on("error", () => {})
  const count = await channel.checkQueue(queue).then(
    ({ messageCount }) => messageCount,
    () => undefined,
  )
  await connection.close()
  return count
}
