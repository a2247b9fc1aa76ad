/** The copies by which a received request is handed back, delayed, replayed or made a dead letter. */
import { deathHeaders, describeDeath, type Failure } from "@millrace/core/private"
import type { Message as Received } from "amqplib"
import { exactHeaders } from "./exactHeaders.ts"
import { attemptHeader, attemptOf, lostHeader, type Packet, routingHeaders } from "./wire.ts"

const rabbitNotes = /^x-(?:delivery-count|acquired-count|death|(?:first|last)-death-(?:queue|reason|exchange))$/
const dropped = new Set([...routingHeaders, attemptHeader, lostHeader, ...Object.values(deathHeaders)])

/**
 * A received request as a new one, with `notes` in place of RabbitMQ's and ours on its past. It keeps the properties
 * that its producer gave it, except `user-id`, which RabbitMQ accepts only from that user.
 */
export const freshCopy = (message: Received, notes: object = {}): Packet => {
  const headers = Object.entries(exactHeaders(message)).filter(
    ([name]) => !rabbitNotes.test(name) && !dropped.has(name),
  )
  const { userId: _, ...kept } = message.properties
  return { content: message.content, properties: { ...kept, headers: { ...Object.fromEntries(headers), ...notes } } }
}

/** What a request has used up. */
export interface Counts {
  readonly attempt: number
  /** Its deliveries that ended without a settlement. */
  readonly lost: number
}

export const countedCopy = (message: Received, { attempt, lost }: Counts): Packet =>
  freshCopy(message, { ...(attempt > 1 && { [attemptHeader]: attempt }), ...(lost > 0 && { [lostHeader]: lost }) })

/** A producer's `expiration` would end a delay early, and delete a dead letter. RabbitMQ drops it from those too. */
export const withoutExpiration = ({ content, properties }: Packet): Packet => {
  const { expiration: _, ...kept } = properties
  return { content, properties: kept }
}

/** Why a request is a dead letter: the error of its last attempt, or too many lost deliveries. */
export type Death = Failure | "delivery_limit"

/** It has the notes that RabbitMQ would have added, so that a reader need not know who moved it. */
export const deadCopy = (message: Received, queue: string, death: Death, now: number): Packet => {
  const [reason, failure] = death === "delivery_limit" ? [death, undefined] : ["rejected", death]
  const { exchange, routingKey } = message.fields
  const entry = {
    count: { "!": "int64", value: 1 },
    reason,
    queue,
    time: { "!": "timestamp", value: Math.floor(now / 1000) },
    exchange,
    "routing-keys": [routingKey],
    "original-expiration": message.properties.expiration as string | undefined,
  }
  return withoutExpiration(
    freshCopy(message, {
      "x-death": [entry],
      "x-first-death-reason": reason,
      "x-first-death-queue": queue,
      "x-first-death-exchange": exchange,
      ...describeDeath(attemptOf(message), failure),
    }),
  )
}
