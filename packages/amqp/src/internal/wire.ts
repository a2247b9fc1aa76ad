/** Messages as they travel, in format version 1: the headers are AMQP's header table, and the body is AMQP's body. */
import { check, checkMessage, checkProperties, copyProperties, deathHeaders, fieldsOf } from "@millrace/core/private"
import type { Message } from "@millrace/core/Shapes"
import type { Message as Received, Options } from "amqplib"
import { isUint8Array } from "node:util/types"

/** A message that is ready to publish, and shares nothing with its sender. */
export interface Packet {
  readonly content: Buffer
  readonly properties: Options.Publish
}

/** Which attempt a request is at. It is absent for the first. RabbitMQ 4 would not carry a count in `x-death` over. */
export const attemptHeader = "x-millrace-attempt"

/** The deliveries that a request had lost before it was copied, which starts RabbitMQ's own count afresh. */
export const lostHeader = "x-millrace-lost"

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
  // Tagged, or amqplib would take a "!" among its own keys for a tag.
  return Object.prototype.toString.call(value) === "[object Object]"
    ? { "!": "table", value: table(path, value as object, depth + 1) }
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
export const routingHeaders = ["CC", "BCC"]

/** Throws for a message that AMQP cannot carry. */
export const packetOf = (message: Message): Packet => {
  const headers = table("message.headers", checkMessage("message", message).headers, 0)
  for (const name of routingHeaders) {
    if (name in headers) check.refuse(`message.headers.${name}`, "absent, as RabbitMQ routes by it", headers[name])
  }
  return { content: Buffer.from(message.body), properties: { ...checkProperties(message), headers } as Options.Publish }
}

const readTable = (fields: object): Record<string, unknown> =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, readField(value)]))

const readField = (value: unknown): unknown => {
  if (typeof value !== "object" || value === null) return value
  if (isUint8Array(value)) return Buffer.from(value)
  if (Array.isArray(value)) return value.map(readField)
  // amqplib wraps a table that has a "!" of its own.
  return readTable("!" in value && value["!"] === "table" && "value" in value ? (value.value as object) : value)
}

/** A header that any producer may have set. What is no count is taken as none. */
const countIn = ({ properties }: Received, header: string): number => {
  const value: unknown = properties.headers?.[header]
  return Number.isSafeInteger(value) ? Math.max(value as number, 0) : 0
}

export const attemptOf = (message: Received): number => countIn(message, attemptHeader) || 1

/**
 * How many deliveries of a request have ended without a settlement. From RabbitMQ 4.3 on, `x-delivery-count` leaves
 * out those that timed out. On a first delivery either header can only be the producer's.
 */
export const lostDeliveries = (message: Received): number =>
  countIn(message, lostHeader) +
  (message.fields.redelivered
    ? Math.max(countIn(message, "x-delivery-count"), countIn(message, "x-acquired-count"))
    : 0)

/**
 * A copy, since a job may change or transfer what it is given, and the original may have to be handed back. Our counts
 * are left out, so that a job which passes its headers on to a new request does not pass them on too.
 */
export const messageOf = ({ content, properties }: Received, attempt?: number): Message => {
  const { [attemptHeader]: _attempt, [lostHeader]: _lost, ...headers } = properties.headers ?? {}
  return fieldsOf({
    headers: readTable(headers),
    body: Buffer.from(content),
    attempt,
    properties: copyProperties(properties),
  })
}

export const deadLetterOf = (letter: Received): Message =>
  messageOf(letter, countIn(letter, deathHeaders.attempts) || attemptOf(letter))
