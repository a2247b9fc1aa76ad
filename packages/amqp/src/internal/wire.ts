/** Messages as they travel, in format version 1: the headers are AMQP's header table, and the body is AMQP's body. */
import { check, checkMessage, copyHeaders } from "@millrace/core/Adapter"
import type { Message } from "@millrace/core/Shapes"
import type { Message as Received, Options } from "amqplib"
import { isUint8Array } from "node:util/types"

/** A message that is ready to publish, and shares nothing with its sender. */
export interface Packet {
  readonly content: Buffer
  readonly properties: Options.Publish
}

const deepest = 32
const fieldTypes =
  "text, a finite number, a 64-bit integer, a boolean, null, bytes, or an array or plain object of those"

// What AMQP cannot hold, amqplib would send as an empty table, or RabbitMQ would answer by closing the connection.
const field = (path: string, value: unknown, depth: number): unknown => {
  if (typeof value === "string" || typeof value === "boolean" || value === null || Number.isFinite(value)) return value
  if (typeof value === "bigint" && BigInt.asIntN(64, value) === value) return { "!": "int64", value }
  if (isUint8Array(value)) return Buffer.from(value)
  if (depth > deepest) return check.refuse("message.headers", `nested at most ${deepest} deep`, value)
  if (Array.isArray(value)) return Array.from(value, (item, index) => field(`${path}[${index}]`, item, depth + 1))
  return Object.prototype.toString.call(value) === "[object Object]"
    ? table(path, value as object, depth + 1)
    : check.refuse(path, fieldTypes, value, "number")
}

const table = (path: string, fields: object, depth: number): Record<string, unknown> =>
  Object.fromEntries(
    Object.entries(fields)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) =>
        Buffer.byteLength(key) > 255
          ? check.refuse(`a name in ${path}`, "at most 255 bytes", key, "string")
          : [key, field(`${path}.${key}`, value, depth)],
      ),
  )

/** RabbitMQ sends a copy to each queue that these name. */
const routingHeaders = ["CC", "BCC"]

/** Throws for a message that AMQP cannot carry. */
export const packetOf = (message: Message): Packet => {
  const headers = table("message.headers", checkMessage("message", message).headers, 0)
  for (const name of routingHeaders) {
    if (name in headers) check.refuse(`message.headers.${name}`, "absent, as RabbitMQ routes by it", headers[name])
  }
  return { content: Buffer.from(message.body), properties: { headers } }
}

/** A copy, since a job may change or transfer what it is given, and the original may have to be handed back. */
export const messageOf = ({ content, properties }: Received): Message => ({
  headers: copyHeaders(properties.headers ?? {}),
  body: Buffer.from(content),
})

const pastDeliveries = /^x-(?:delivery-count|acquired-count|death|(?:first|last)-death-(?:queue|reason|exchange))$/

/**
 * A received request as a new one, without RabbitMQ's notes on its past. It keeps the properties that its producer gave
 * it, except `user-id`, which RabbitMQ accepts only from that user.
 */
export const packetAgain = ({ content, properties }: Received): Packet => {
  const headers = Object.entries(properties.headers ?? {}).filter(
    ([name]) => !pastDeliveries.test(name) && !routingHeaders.includes(name),
  )
  const { userId: _, ...kept } = properties
  return { content, properties: { ...kept, headers: Object.fromEntries(headers) } }
}
