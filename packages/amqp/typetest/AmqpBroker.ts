import { AmqpBroker, type AmqpEvent, type ConnectionFailed, type TopologyClash } from "@millrace/amqp"
import type { Broker, Closed, ConsumeFailed, PublishFailed } from "@millrace/core"
import { Effect, Layer, pipe, Redacted, type Scope } from "effect"
import { expectTypeOf } from "vitest"

declare const url: string
declare const broker: AmqpBroker.AmqpBroker
type Fault = ConnectionFailed | TopologyClash

expectTypeOf(AmqpBroker.make({ url: Redacted.make(url), name: "a", publishTimeout: "1 minute" })).toEqualTypeOf<
  Effect.Effect<AmqpBroker.AmqpBroker, Fault, Scope.Scope>
>()
expectTypeOf(AmqpBroker.layer({ url, name: "a" })).toEqualTypeOf<Layer.Layer<Broker.Broker, Fault>>()
expectTypeOf(broker).toExtend<Broker.Broker>()
type Replaying = Effect.Effect<number, ConsumeFailed | PublishFailed | Closed>
expectTypeOf(broker.replayDeadLetters).toExtend<Replaying>()
expectTypeOf(Effect.andThen(Effect.void, broker.replayDeadLetters)).toEqualTypeOf<Replaying>()
expectTypeOf(broker.replayDeadLetters({ limit: 1 })).toEqualTypeOf<Replaying>()
// @ts-expect-error -- discarding needs a predicate
void broker.discardDeadLetters({})

// @ts-expect-error -- a fleet needs a name
void AmqpBroker.make({ url })
// @ts-expect-error -- misspelt
void AmqpBroker.make({ url, name: "a", maxDeliverys: 1 })
// @ts-expect-error -- misspelt
void AmqpBroker.layer({ url, name: "a", maxDeliverys: 1 })
// @ts-expect-error -- misspelt
void broker.replayDeadLetters({ limit: 1, were: Boolean })
// @ts-expect-error -- misspelt
void broker.discardDeadLetters({ where: Boolean, limt: 1 })

// What a listener needs is part of the services, also inside another call.
type Made<R = never> = Effect.Effect<AmqpBroker.AmqpBroker, Fault, R | Scope.Scope>
declare const log: (value: unknown) => Effect.Effect<void, "unlogged", "Log">
declare const events: Array<AmqpEvent>
expectTypeOf(AmqpBroker.make({ url, name: "a", onEvent: ({ type }) => log(type) })).toEqualTypeOf<Made<"Log">>()
expectTypeOf(AmqpBroker.make({ url, name: "a", onEvent: (event) => events.push(event) })).toEqualTypeOf<Made>()
const nested = Effect.all([AmqpBroker.make({ url, name: "a" })])
expectTypeOf(nested).toEqualTypeOf<Effect.Effect<[AmqpBroker.AmqpBroker], Fault, Scope.Scope>>()
const quiet = Layer.mergeAll(AmqpBroker.layer({ url, name: "a" }))
expectTypeOf(quiet).toEqualTypeOf<Layer.Layer<Broker.Broker, Fault>>()
const logged = Layer.mergeAll(AmqpBroker.layer({ url, name: "a", onEvent: (event) => log(event) }))
expectTypeOf(logged).toEqualTypeOf<Layer.Layer<Broker.Broker, Fault, "Log">>()

// An options type on a variable.
declare const plain: AmqpBroker.Options
declare const logging: AmqpBroker.Options<"Log">
expectTypeOf(AmqpBroker.make(plain)).toEqualTypeOf<Made>()
expectTypeOf(AmqpBroker.make(logging)).toEqualTypeOf<Made<"Log">>()
export const piped: Made = pipe(plain, AmqpBroker.make)
export const configured: Made = Effect.flatMap(Effect.succeed(plain), AmqpBroker.make)
export const generic = <O extends AmqpBroker.Options>(options: O): Made => AmqpBroker.make(options)
export const parameter: Parameters<typeof AmqpBroker.make>[0] = plain
