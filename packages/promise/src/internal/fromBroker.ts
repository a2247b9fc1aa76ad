import type * as Core from "@millrace/core/Broker"
import { brokerBehind, canDelay, check, convertReject, delayMark, fieldsOf } from "@millrace/core/private"
import * as Effect from "effect/Effect"
import type { Broker, Delivery } from "../broker.ts"
import { fromPromise } from "./task.ts"

/** A user's broker may reject with anything. That keeps its identity, and only ever reaches the Promise form. */
const untyped = <A, R>(effect: Effect.Effect<A, unknown, R>): Effect.Effect<A, never, R> =>
  effect as Effect.Effect<A, never, R>

const checkMethods = <O>(option: string, value: O, ...names: Array<keyof O & string>): void => {
  check.record(option, value)
  for (const name of names) check.callable(`${option}.${name}`, value[name])
}

export const fromDelivery = (delivery: Delivery): Core.Delivery => {
  checkMethods("delivery", delivery, "ack", "reject")
  return {
    ...fieldsOf(delivery),
    signal: delivery.signal,
    ack: untyped(fromPromise(() => delivery.ack())),
    reject: convertReject(delivery, (reject) => untyped(fromPromise(reject))),
  }
}

/** A broker for core. Interrupting a publication does not wait for it, so a slow broker holds no slot. */
export const fromBroker = (broker: Broker): Core.Broker => {
  if (broker instanceof Promise && !("consume" in broker)) check.refuse("broker", "a broker (await it first)", broker)
  checkMethods("broker", broker, "publishRequest", "publishControl", "consume")
  const publish = (send: () => Promise<void>): Effect.Effect<void> =>
    untyped(Effect.tryPromise({ try: async () => send(), catch: (error) => error }))
  const consume: Core.Broker["consume"] = (consumer) => {
    const subscribe = fromPromise(() =>
      broker.consume({
        prefetch: consumer.prefetch,
        onRequest: (delivery) => consumer.onRequest(fromDelivery(delivery)),
        onControl: (delivery) => consumer.onControl(fromDelivery(delivery)),
        onError: (error) => consumer.onError(error),
      }),
    )
    return untyped(Effect.asVoid(Effect.acquireRelease(subscribe, (made) => untyped(fromPromise(() => made.cancel())))))
  }
  const original = brokerBehind(broker)
  return {
    ...(canDelay(broker) && delayMark),
    publishRequest: (message) => publish(() => broker.publishRequest(message)),
    publishControl: (message) => publish(() => broker.publishControl(message)),
    consume: original === undefined ? consume : (consumer) => original.consume(consumer),
  }
}
