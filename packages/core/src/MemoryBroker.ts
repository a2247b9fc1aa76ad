/** A broker inside the process, which behaves as a real one does. */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { Broker } from "./Broker.ts"
import { Exchange } from "./internal/broker/exchange.ts"
import type { Message } from "./shapes/server.ts"

/** A broker that keeps its messages in memory. */
export interface MemoryBroker extends Broker {
  /** The requests that were rejected, oldest first. Reading leaves them where they are. */
  readonly deadLetters: Effect.Effect<ReadonlyArray<Message>>
  /** Queues every dead letter as a request again, and gives their number. */
  readonly replayDeadLetters: Effect.Effect<number>
}

/** Makes a broker. Closing the scope drops its queued requests, and its unsettled deliveries are lost. */
export const make: Effect.Effect<MemoryBroker, never, Scope.Scope> = /* @__PURE__ */ Effect.gen(function* () {
  const exchange = new Exchange(yield* Effect.context())
  yield* Effect.addFinalizer(() => Effect.sync(() => exchange.close()))
  return exchange.broker
})

/** Provides a memory broker as the application's `Broker`. */
export const layer: Layer.Layer<Broker> = /* @__PURE__ */ Layer.effect(Broker, make)
