import { AmqpBroker, type ConnectionFailed, type TopologyClash } from "@millrace/amqp"
import type { Broker, Closed, ConsumeFailed, PublishFailed } from "@millrace/core"
import { Effect, type Layer, Redacted, type Scope } from "effect"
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
