import { AmqpBroker, type ConnectionFailed, type TopologyClash } from "@millrace/amqp"
import type { Broker, Closed, ConsumeFailed, PublishFailed } from "@millrace/core"
import { type Effect, type Layer, Redacted, type Scope } from "effect"
import { expectTypeOf } from "vitest"

declare const url: string
declare const broker: AmqpBroker.AmqpBroker
type Fault = ConnectionFailed | TopologyClash

expectTypeOf(AmqpBroker.make({ url: Redacted.make(url), name: "a", publishTimeout: "1 minute" })).toEqualTypeOf<
  Effect.Effect<AmqpBroker.AmqpBroker, Fault, Scope.Scope>
>()
expectTypeOf(AmqpBroker.layer({ url, name: "a" })).toEqualTypeOf<Layer.Layer<Broker.Broker, Fault>>()
expectTypeOf(broker).toExtend<Broker.Broker>()
expectTypeOf(broker.replayDeadLetters).toEqualTypeOf<Effect.Effect<number, ConsumeFailed | PublishFailed | Closed>>()

// @ts-expect-error -- a fleet needs a name
void AmqpBroker.make({ url })
