import { check } from "@millrace/core/Adapter"
import type * as Context from "effect/Context"
import * as Redacted from "effect/Redacted"
import { unescape } from "node:querystring"
import type { ConnectionOptions } from "node:tls"
import type { Options } from "../AmqpBroker.ts"
import type { AmqpEvent } from "../shapes.ts"
import { listener } from "./listener.ts"

/** The options, checked and with their defaults. */
export interface Settings {
  readonly url: URL
  /** The part of the URL that may be shown. */
  readonly address: string
  readonly name: string
  readonly maxDeliveries: number
  readonly connectTimeout: number
  readonly publishTimeout: number
  readonly tls: ConnectionOptions | undefined
  readonly emit: (event: AmqpEvent) => void
  readonly context: Context.Context<never>
}

// Unlike every other refusal, these do not show the string that they got: it may hold a password.
const refuseUrl = (got: string): never => {
  throw new RangeError(`url must be like "amqp://user:password@host:5672/vhost", but got ${got}`)
}

const checkUrl = (option: unknown): URL => {
  const text = check.text("url", Redacted.isRedacted(option) ? Redacted.value(option) : option)
  const url = URL.canParse(text) ? new URL(text) : undefined
  // A "/", "?" or "#" in a password ends the host early, so that the user would be taken for the host.
  if (url === undefined || `${url.pathname}${url.search}${url.hash}`.includes("@")) {
    return refuseUrl('a string that is not such a URL (percent-encode any of "/?#@" in its parts)')
  }
  if (url.protocol !== "amqp:" && url.protocol !== "amqps:") refuseUrl('a scheme other than "amqp" or "amqps"')
  if (url.hostname === "") refuseUrl("no host")
  const heartbeat = url.searchParams.get("heartbeat") ?? "0"
  return /^\d+$/.test(heartbeat) && Number(heartbeat) <= 0xffff
    ? url
    : refuseUrl("a heartbeat that is not a whole number of seconds up to 65535")
}

// AMQP allows a name 255 bytes, of which our suffixes need up to 45.
const checkName = (option: unknown): string => {
  const name = check.text("name", option)
  return Buffer.byteLength(name) > 200 || `${name}.`.startsWith("amq.") || /\p{Cc}/u.test(name)
    ? check.refuse("name", 'up to 200 bytes of printable text, outside RabbitMQ\'s own "amq."', name, "string")
    : name
}

/** Throws for a bad option. */
export const settingsOf = (options: Options, context: Context.Context<never>): Settings => {
  if (typeof options === "string") throw new TypeError("options must be an object with url and name, but got a string")
  const url = checkUrl(check.record("options", options).url)
  if (options.tls !== undefined && url.protocol !== "amqps:") {
    throw new RangeError('tls needs a url that starts with "amqps:", but got one with "amqp:", which is not encrypted')
  }
  return {
    url,
    address: `${url.protocol}//${url.host}${url.pathname}`,
    name: checkName(options.name),
    maxDeliveries: check.between(
      "maxDeliveries",
      check.integer("maxDeliveries", options.maxDeliveries ?? 10, 1),
      1,
      2 ** 31,
    ),
    connectTimeout: check.period("connectTimeout", options.connectTimeout, 10_000),
    publishTimeout: check.period("publishTimeout", options.publishTimeout, 30_000),
    tls: options.tls === undefined ? undefined : check.record("tls", options.tls),
    emit: listener(context, check.optionalCallable("onEvent", options.onEvent) ?? (() => {})),
    context,
  }
}

/** The URL's user and password, if it has any. amqplib would decode their UTF-8 as Latin-1. */
export const loginOf = ({ password, username }: URL): readonly [string, string] | undefined =>
  username === "" && password === "" ? undefined : [unescape(username), unescape(password)]
