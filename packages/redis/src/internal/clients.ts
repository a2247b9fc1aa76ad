/** The transports on `ioredis` and `redis`, each a single server or a cluster. Neither is imported. */
import { check } from "@millrace/core/private"
import type { Listener, Transport } from "./transport.ts"

interface Emitter {
  on(event: string, listener: (...args: Array<string>) => void): unknown
  off(event: string, listener: () => void): unknown
}

interface IoRedis extends Emitter {
  readonly status: string
  readonly isCluster?: boolean
  readonly stream?: { unref(): void }
  evalsha(...args: Array<string | number>): Promise<unknown>
  eval(...args: Array<string | number>): Promise<unknown>
  duplicate(...overrides: Array<object>): IoRedis
  subscribe(channel: string): Promise<unknown>
  unsubscribe(channel: string): Promise<unknown>
  disconnect(): void
}

interface NodeRedis extends Emitter {
  readonly isOpen: boolean
  readonly isReady?: boolean
  evalSha(digest: string, input: object): Promise<unknown>
  eval(script: string, input: object): Promise<unknown>
  duplicate(): NodeRedis
  connect(): Promise<unknown>
  subscribe(channel: string, listener: (text: string) => void): Promise<unknown>
  unsubscribe(channel: string): Promise<unknown>
  unref?(): void
  /** Version 4 has only the second. */
  destroy?(): unknown
  disconnect(): unknown
}

/** A second connection, since one that subscribes can do nothing else. It does not keep the process alive. */
interface Subscriber {
  subscribe(channel: string): Promise<unknown>
  unsubscribe(channel: string): Promise<unknown>
  close(): unknown
}

interface SubscriberEvents {
  message(channel: string, text: string): void
  restored(): void
  ended(): void
}

const ignore = (): void => {}

const quietly = (action: () => unknown): void => void (async () => action())().catch(ignore)

/** Keeps one subscriber for as long as any channel is wanted, and the application's client is open. */
const subscriptions = (client: Emitter, open: (events: SubscriberEvents) => Subscriber): Transport["subscribe"] => {
  const connect = () => {
    const listeners = new Map<string, Listener>()
    const ended = (): void => listeners.forEach((listener) => listener.ended())
    const subscriber = open({
      message: (channel, text) => listeners.get(channel)?.message(text),
      restored: () => listeners.forEach((listener) => listener.ready()),
      ended,
    })
    // A cluster of `redis` says "disconnect", and the others "end".
    const endings = ["end", "disconnect"]
    for (const event of endings) client.on(event, ended)
    const close = (): void => {
      for (const event of endings) client.off(event, ended)
      quietly(() => subscriber.close())
    }
    return { listeners, subscriber, close }
  }
  let current: ReturnType<typeof connect> | undefined

  return (channel, listener) => {
    const { close, listeners, subscriber } = (current ??= connect())
    const ifWanted = (call: () => void) => () => listeners.get(channel) === listener && call()
    listeners.set(channel, listener)
    subscriber.subscribe(channel).then(
      ifWanted(() => listener.ready()),
      ifWanted(() => listener.ended()),
    )
    return () => {
      listeners.delete(channel)
      if (listeners.size > 0) return quietly(() => subscriber.unsubscribe(channel))
      current = undefined
      close()
    }
  }
}

// Both clients would queue the command until they have reconnected, and so hide that Redis is down.
const disconnected = (): Promise<never> => Promise.reject(new Error("The client has lost its connection to Redis"))

const fromIoRedis = (client: IoRedis): Transport => ({
  evaluate: (command, script, keys, body) =>
    client.status === "reconnecting"
      ? disconnected()
      : client[command === "EVAL" ? "eval" : "evalsha"](script, keys.length, ...keys, body),
  subscribe: subscriptions(client, (events) => {
    const options = { enableOfflineQueue: true, lazyConnect: false }
    const subscriber = client.isCluster
      ? client.duplicate([], options)
      : client.duplicate({ ...options, autoResubscribe: true, disconnectTimeout: 0 })
    let connections = 0
    subscriber.on("error", ignore)
    subscriber.on("connect", () => subscriber.stream?.unref())
    subscriber.on("ready", () => connections++ > 0 && events.restored())
    subscriber.on("end", () => events.ended())
    subscriber.on("message", (channel, text) => events.message(channel!, text!))
    return {
      subscribe: (channel) => subscriber.subscribe(channel),
      unsubscribe: (channel) => subscriber.unsubscribe(channel),
      close: () => subscriber.disconnect(),
    }
  }),
})

const fromNodeRedis = (client: NodeRedis): Transport => {
  let wasReady = false
  return {
    evaluate(command, script, keys, body) {
      if (wasReady && client.isOpen && client.isReady === false) return disconnected()
      wasReady ||= client.isReady === true
      return client[command === "EVAL" ? "eval" : "evalSha"](script, { keys, arguments: [body] })
    },
    subscribe: subscriptions(client, (events) => {
      const subscriber = client.duplicate()
      let connections = 0
      subscriber.on("error", () => subscriber.isOpen || events.ended())
      subscriber.on("ready", () => connections++ > 0 && events.restored())
      subscriber.unref?.()
      const connected = subscriber.connect()
      const destroy = (): unknown => (subscriber.destroy ? subscriber.destroy() : subscriber.disconnect())
      return {
        subscribe: (channel) =>
          connected.then(() => subscriber.subscribe(channel, (text) => events.message(channel, text))),
        unsubscribe: (channel) => connected.then(() => subscriber.unsubscribe(channel)),
        close() {
          // A socket that is still connecting outlives the first call.
          quietly(() => connected.then(destroy))
          return destroy()
        },
      }
    }),
  }
}

const has = (value: unknown, ...methods: Array<string>): boolean =>
  methods.every((name) => typeof (value as Record<string, unknown> | null | undefined)?.[name] === "function")

export const fromClient = (client: unknown): Transport => {
  if (has(client, "duplicate", "on", "evalSha")) return fromNodeRedis(client as NodeRedis)
  if (has(client, "duplicate", "on", "evalsha")) return fromIoRedis(client as IoRedis)
  return check.refuse("client", "a client or a cluster of ioredis or of redis", client)
}
