/** A broker inside the process, which behaves as a real one does. */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { Broker } from "./Broker.ts"
import { Exchange, type MemoryBroker } from "./internal/broker/exchange.ts"

export type { MemoryBroker } from "./internal/broker/exchange.ts"

/** Makes a broker. Closing the scope drops its queued requests, and its unsettled deliveries are lost. */
export const make: Effect.Effect<MemoryBroker, never, Scope.Scope> = /* @__PURE__ */ Effect.gen(function* () {
  const exchange = new Exchange(yield* Effect.context())
  yield* Effect.addFinalizer(() => Effect.sync(() => exchange.close()))
  return exchange.broker
})

/** Provides a memory broker as the application's `Broker`. */
export const layer: Layer.Layer<Broker> = /* @__PURE__ */ Layer.effect(Broker, make)
