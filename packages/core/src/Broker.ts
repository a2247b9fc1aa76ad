/** The service that slot servers consume from, and that clients publish to. */
import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Closed } from "./Errors.ts"
import type { AckFailed, ConsumeFailed, PublishFailed, RejectFailed } from "./ServerErrors.ts"
import type { Message } from "./shapes/server.ts"

/** A message that a broker has handed out. Settle it once, with `ack` or `reject`. */
export interface Delivery extends Message {
  /** The message is dealt with, and the broker forgets it. */
  readonly ack: Effect.Effect<void, AckFailed>
  /** With `requeue` the request is handed out again, however often that is asked. Without, it is a dead letter. */
  reject(requeue: boolean): Effect.Effect<void, RejectFailed>
  /** Aborted when the delivery is lost, after which it cannot be settled. Many deliveries may share one signal. */
  readonly signal?: AbortSignal | undefined
}

/** Who takes a broker's messages. Its functions return at once, and do not throw. */
export interface Consumer {
  /** The most requests that it holds unsettled. Control messages do not count. */
  readonly prefetch: number
  /** Takes a request, which no other consumer has. */
  onRequest(delivery: Delivery): void
  /** Takes a control message, as every other consumer does. It is never handed out again. */
  onControl(delivery: Delivery): void
  /** Told of trouble that no call can be failed with, such as a lost connection. */
  onError(error: unknown): void
}

/** Carries each request to one consumer, at least once, and each control message to all, at most once. */
export interface Broker {
  /** Queues a request, and waits until the broker has it. It stays queued while there is no consumer. */
  publishRequest(message: Message): Effect.Effect<void, PublishFailed | Closed>
  /** Sends a control message to those who are consuming now, if any. */
  publishControl(message: Message): Effect.Effect<void, PublishFailed | Closed>
  /**
   * Delivers to `consumer` until the scope closes, which does not wait for its unsettled requests. Those can still be
   * settled, and control messages go on until the last of them is.
   */
  consume(consumer: Consumer): Effect.Effect<void, ConsumeFailed | Closed, Scope.Scope>
}

/** The application's broker. A server that is given none in its options uses this one, if it is provided. */
export const Broker: Context.Service<Broker, Broker> = /* @__PURE__ */ Context.Service("@millrace/core/Broker")
