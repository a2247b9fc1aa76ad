import { check, type Listener, warnOfUnknown } from "@millrace/core/private"
import type * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import type * as Redacted from "effect/Redacted"
import type { ConnectionOptions } from "node:tls"
import type { AmqpEvent, SharedOptions } from "../shapes.ts"
import { listener } from "./listener.ts"
import { checkNodes, Nodes } from "./nodes.ts"

/** Where the broker is, and how long to wait for it. `R` is what `onEvent` needs. */
export interface Options<R = never> extends Omit<SharedOptions, "onEvent"> {
  /**
   * `amqp://user:password@host:port/vhost`, or `amqps:` for TLS. Of several nodes the first that answers is used, and
   * the next when that is lost. `?heartbeat=10` lowers the heartbeat to 10 seconds; it cannot raise RabbitMQ's.
   */
  readonly url: string | Redacted.Redacted | ReadonlyArray<string | Redacted.Redacted>
  /** The limit on opening a connection to one node, and on each step of closing one. The default is 10 seconds. */
  readonly connectTimeout?: Duration.Input | undefined
  /** The limit on a publish, waiting for a connection or for flow control included. The default is 30 seconds. */
  readonly publishTimeout?: Duration.Input | undefined
  /** Told when a connection opens, is lost or is blocked. An effect that it gives is run. A failure harms nothing. */
  readonly onEvent?: Listener<AmqpEvent, R> | undefined
}

/** The options, checked and with their defaults. */
export interface Settings {
  readonly nodes: Nodes
  readonly name: string
  readonly maxDeliveries: number
  /** `undefined` for the default of the node's version. */
  readonly maxBodySize: number | undefined
  readonly connectTimeout: number
  readonly publishTimeout: number
  readonly tls: ConnectionOptions | undefined
  readonly emit: (event: AmqpEvent) => void
  readonly context: Context.Context<never>
}

// AMQP allows a name 255 bytes, of which our suffixes need up to 45.
const checkName = (option: unknown): string => {
  const name = check.text("name", option)
  return Buffer.byteLength(name) > 200 || `${name}.`.startsWith("amq.") || /\p{Cc}/u.test(name)
    ? check.refuse("name", 'up to 200 bytes of printable text, outside RabbitMQ\'s own "amq."', name, "string")
    : name
}

const names = ["url", "name", "maxDeliveries", "maxBodySize", "connectTimeout", "publishTimeout", "tls", "onEvent"]

/** Throws for a bad option. */
export const settingsOf = (options: Options<unknown>, context: Context.Context<never>): Settings => {
  if (typeof options === "string") throw new TypeError("options must be an object with url and name, but got a string")
  const nodes = checkNodes(check.record("options", options).url)
  warnOfUnknown(options, names)
  if (options.tls !== undefined && nodes.some(({ url }) => url.protocol !== "amqps:")) {
    throw new RangeError('tls needs a url that starts with "amqps:", but got one with "amqp:", which is not encrypted')
  }
  return {
    nodes: new Nodes(nodes),
    name: checkName(options.name),
    maxDeliveries: check.between(
      "maxDeliveries",
      check.integer("maxDeliveries", options.maxDeliveries ?? 10, 1),
      1,
      2 ** 31,
    ),
    maxBodySize: options.maxBodySize === undefined ? undefined : check.limit("maxBodySize", options.maxBodySize, 1),
    connectTimeout: check.period("connectTimeout", options.connectTimeout, 10_000),
    publishTimeout: check.period("publishTimeout", options.publishTimeout, 30_000),
    tls: options.tls === undefined ? undefined : check.record("tls", options.tls),
    emit: listener(context, check.optionalCallable("onEvent", options.onEvent) ?? (() => {})),
    context,
  }
}
