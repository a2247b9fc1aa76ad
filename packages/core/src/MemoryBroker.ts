/** A broker inside the process, which behaves as a real one does. */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { Broker } from "./Broker.ts"
import { type MemoryBroker, MemoryQueues } from "./internal/broker/memoryQueues.ts"

export type { MemoryBroker } from "./internal/broker/memoryQueues.ts"

/** Makes a broker. Closing the scope drops its queued requests, and its unsettled deliveries are lost. */
export const make: Effect.Effect<MemoryBroker, never, Scope.Scope> = /* @__PURE__ */ Effect.gen(function* () {
  const queues = new MemoryQueues(yield* Effect.context())
  yield* Effect.addFinalizer(() => Effect.sync(() => queues.close()))
  return queues.broker
})

/** Provides a memory broker as the application's `Broker`. */
export const layer: Layer.Layer<Broker> = /* @__PURE__ */ Layer.effect(Broker, make)
