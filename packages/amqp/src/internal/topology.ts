/**
 * The queues and the exchange of format version 1. RabbitMQ refuses a declaration that differs from the one that it has
 * stored, so a change to a durable name or argument here would lock users out of their queues.
 */
import type { Channel } from "amqplib"
import * as Effect from "effect/Effect"
import { hasProperty } from "effect/Predicate"
import { type ConnectionFailed, TopologyClash } from "../Errors.ts"
import type { Connection } from "./connection.ts"
import type { Fault } from "./recovery.ts"
import type { Settings } from "./settings.ts"

export const requestQueue = ({ name }: Settings): string => `${name}.requests`
export const deadQueue = ({ name }: Settings): string => `${name}.dead`
export const controlExchange = ({ name }: Settings): string => `${name}.control`

const resourceLocked = 405
const preconditionFailed = 406

const isClash = ({ cause }: ConnectionFailed): boolean =>
  hasProperty(cause, "code") && (cause.code === preconditionFailed || cause.code === resourceLocked)

/** Declares what the whole fleet shares. */
export const declareFleet = (
  settings: Settings,
  connection: Connection,
  channel: Channel,
): Effect.Effect<void, Fault> => {
  const declare = (kind: TopologyClash["kind"], resource: string, request: () => Promise<unknown>) =>
    Effect.mapError(connection.call(request), (error) =>
      isClash(error) ? new TopologyClash({ kind, resource, reason: error.reason }) : error,
    )
  const quorumQueue = (name: string, more: object) =>
    declare("queue", name, () =>
      channel.assertQueue(name, { durable: true, arguments: { "x-queue-type": "quorum", ...more } }),
    )
  const exchange = controlExchange(settings)
  return Effect.all(
    [
      // Reading a dead letter counts as a delivery, and without a limit of its own RabbitMQ 4 drops it after 20.
      quorumQueue(deadQueue(settings), { "x-delivery-limit": 2 ** 31 - 1 }),
      quorumQueue(requestQueue(settings), {
        // RabbitMQ counts the deliveries after the first.
        "x-delivery-limit": settings.maxDeliveries - 1,
        "x-dead-letter-exchange": "",
        "x-dead-letter-routing-key": deadQueue(settings),
        // By default a dead letter can be lost on its way. The safe strategy works only with this overflow.
        "x-dead-letter-strategy": "at-least-once",
        "x-overflow": "reject-publish",
      }),
      declare("exchange", exchange, () => channel.assertExchange(exchange, "fanout", { durable: true })),
    ],
    { discard: true },
  )
}

/** Declares one server's queue of control messages, which ends with its connection, and drops its oldest when full. */
export const declareControlQueue = (
  settings: Settings,
  connection: Connection,
  channel: Channel,
): Effect.Effect<string, ConnectionFailed> =>
  connection.call(async () => {
    const queue = `${controlExchange(settings)}.${crypto.randomUUID()}`
    const bounded = { "x-queue-type": "classic", "x-max-length": 10_000, "x-overflow": "drop-head" }
    await channel.assertQueue(queue, { durable: false, exclusive: true, autoDelete: true, arguments: bounded })
    await channel.bindQueue(queue, controlExchange(settings), "")
    return queue
  })
