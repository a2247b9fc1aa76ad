import type { Consumer } from "../../Broker.ts"
import { InvalidHeaders } from "../../ServerErrors.ts"
import type { Message, MessageProperties } from "../../shapes/server.ts"
import * as check from "../base/check.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"

/** Also true of bytes from another realm, as under some test runners. */
export const isBytes = (value: unknown): value is Uint8Array =>
  value instanceof Uint8Array || Object.prototype.toString.call(value) === "[object Uint8Array]"

/** Gives the message, and throws a `TypeError` for anything that is not one. */
export const checkMessage = <M extends Message>(option: string, message: M): M => {
  check.record(`${option}.headers`, check.record(option, message).headers)
  return isBytes(message.body) ? message : check.refuse(`${option}.body`, "a Uint8Array", message.body)
}

export const jsonMessage = (value: unknown, headers: Message["headers"] = {}): Message => ({
  headers: check.record("headers", headers),
  body: new TextEncoder().encode(JSON.stringify(value) ?? check.refuse("value", "something that JSON can hold", value)),
})

const textProperties = ["contentType", "contentEncoding", "correlationId", "replyTo", "messageId", "type"] as const

/** A copy of the properties that a `Message` has, or `undefined` if none is set. */
export const copyProperties = (from: MessageProperties | undefined): MessageProperties | undefined => {
  if (from === undefined || from === null) return undefined
  let copy: Record<string, unknown> | undefined
  for (const name of textProperties) if (from[name] !== undefined) (copy ??= {})[name] = from[name]
  if (from.timestamp !== undefined) (copy ??= {}).timestamp = from.timestamp
  return copy
}

/** As `copyProperties`, for a message that is to be published. Throws for what AMQP could not carry. */
export const checkProperties = ({ properties }: Message): MessageProperties | undefined => {
  if (properties === undefined) return undefined
  warnOfUnknown(check.record("message.properties", properties), [...textProperties, "timestamp"], "message.properties.")
  for (const name of textProperties) {
    const text = properties[name]
    if (text === undefined || (typeof text === "string" && new TextEncoder().encode(text).length <= 255)) continue
    check.refuse(`message.properties.${name}`, "a string of at most 255 bytes", text, "string")
  }
  const { timestamp = 0 } = properties
  if (!Number.isSafeInteger(timestamp) || timestamp < 0) {
    check.refuse("message.properties.timestamp", "a whole number of seconds since the epoch", timestamp, "number")
  }
  return copyProperties(properties)
}

/** A message's own fields, without any other that the object has. Nothing is copied. */
export const fieldsOf = ({ attempt, body, headers, properties }: Message): Message => ({
  headers,
  body,
  ...(attempt !== undefined && { attempt }),
  ...(properties !== undefined && { properties }),
})

const copyField = (value: unknown, copies: Map<unknown, object>): unknown => {
  if (typeof value !== "object" || value === null) return value
  // Not `value.slice()`, which for a `Buffer` is a view.
  if (isBytes(value)) return Uint8Array.prototype.slice.call(value)
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return value
  if (copies.has(value)) return copies.get(value)
  const copy = (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>
  copies.set(value, copy)
  for (const key of Object.keys(copy)) copy[key] = copyField(copy[key], copies)
  return copy
}

/** A copy that shares no bytes, array or plain object, so that no change to it alters what is delivered again. */
export const copyHeaders = (headers: Message["headers"]): Message["headers"] => {
  const copy = { ...headers }
  for (const key in copy) if (typeof copy[key] === "object") copy[key] = copyField(copy[key], new Map())
  return copy
}

const find = (headers: Message["headers"], name: string): unknown => {
  const exact = Object.hasOwn(headers, name) ? headers[name] : undefined
  if (exact !== undefined && exact !== null) return exact
  for (const key of Object.keys(headers)) {
    if (key.length === name.length && key !== name && key.toLowerCase() === name.toLowerCase()) return headers[key]
  }
  return undefined
}

/** A header as text, whatever the letter case of its name. The error is returned, not thrown. */
export const readHeader = (headers: Message["headers"], name: string): string | undefined | InvalidHeaders => {
  const value = find(headers, name)
  if (typeof value === "string") return value
  if (value === undefined || value === null) return undefined
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean") return String(value)
  if (isBytes(value)) return new TextDecoder().decode(value)
  return new InvalidHeaders({ header: name, reason: `it must be text, a number or bytes, but is ${check.show(value)}` })
}

/** Gives the consumer, of either form, and throws for a bad one. */
export const checkConsumer = <C extends Record<keyof Consumer, unknown>>(consumer: C): C => {
  check.integer("prefetch", check.record("consumer", consumer).prefetch, 1)
  for (const name of ["onRequest", "onControl", "onError"] as const) check.callable(name, consumer[name])
  return consumer
}
