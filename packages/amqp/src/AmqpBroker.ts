/** A broker on RabbitMQ, which makes a fleet of the slot servers that share its name. */
import { Broker } from "@millrace/core/Broker"
import type { Closed } from "@millrace/core/Errors"
import type { ConsumeFailed, PublishFailed } from "@millrace/core/ServerErrors"
import type { Message } from "@millrace/core/Shapes"
import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Redacted from "effect/Redacted"
import type * as Scope from "effect/Scope"
import type { ConnectionFailed, TopologyClash } from "./Errors.ts"
import { openBroker } from "./internal/broker.ts"
import type { SharedOptions } from "./shapes.ts"

/** A broker that keeps its requests in RabbitMQ, and restores its connections by itself. */
export interface AmqpBroker extends Broker {
  /** The requests that were rejected or ran out of deliveries, in no set order. Reading leaves them where they are. */
  readonly deadLetters: Effect.Effect<ReadonlyArray<Message>, ConsumeFailed | Closed>
  /** Queues the present dead letters as requests again, each with all its deliveries, and gives their number. */
  readonly replayDeadLetters: Effect.Effect<number, ConsumeFailed | PublishFailed | Closed>
}

/** Where the broker is, and how long to wait for it. */
export interface Options extends SharedOptions {
  /** `amqp://user:password@host:port/vhost`, or `amqps:` for TLS. `?heartbeat=10` sets the heartbeat, in seconds. */
  readonly url: string | Redacted.Redacted
  /** The limit on opening a connection, and on each step of closing one. The default is 10 seconds. */
  readonly connectTimeout?: Duration.Input | undefined
  /** The limit on a publish, waiting for a connection or for flow control included. The default is 30 seconds. */
  readonly publishTimeout?: Duration.Input | undefined
}

/**
 * Connects, and declares the fleet's queues. This first attempt is not repeated; a connection that is lost later is
 * restored for as long as the scope is open. Closing the scope cancels the consumers, hands back what they have not
 * settled, and waits for acks and publishes to reach RabbitMQ.
 */
export const make: (options: Options) => Effect.Effect<AmqpBroker, ConnectionFailed | TopologyClash, Scope.Scope> =
  openBroker

/** Provides a broker on RabbitMQ as the application's `Broker`. */
export const layer = (options: Options): Layer.Layer<Broker, ConnectionFailed | TopologyClash> =>
  Layer.effect(Broker, make(options))
