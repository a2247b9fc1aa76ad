import {
  type AmqpBroker,
  amqpBroker,
  type AmqpBrokerOptions,
  type AmqpEvent,
  ConnectionFailed,
  TopologyClash,
} from "@millrace/amqp/promise"
import { createServer, type Handler, type MemoryBroker } from "@millrace/promise"
import { expectTypeOf } from "vitest"

declare const url: string
declare const handler: Handler
const broker = await amqpBroker({ url, name: "a", tls: { ca: "pem" } })

expectTypeOf(createServer({ broker, slots: 1, handler }).broker).toEqualTypeOf<AmqpBroker>()
// Code that was written for the memory broker takes this one.
expectTypeOf(broker).toExtend<MemoryBroker>()
expectTypeOf(amqpBroker({ url, name: "a" })).toExtend<MemoryBroker>()

declare const event: AmqpEvent
if (event.type === "disconnected") expectTypeOf(event.retryIn).toEqualTypeOf<number>()

declare const error: unknown
if (error instanceof ConnectionFailed) expectTypeOf(error.address).toEqualTypeOf<string>()
if (error instanceof TopologyClash) expectTypeOf(error.kind).toEqualTypeOf<"queue" | "exchange">()

// @ts-expect-error -- times are milliseconds in this form
void amqpBroker({ url, name: "a", publishTimeout: "1 minute" })
// @ts-expect-error -- misspelt
void amqpBroker({ url, name: "a", maxDeliverys: 1 })
// @ts-expect-error -- misspelt
void broker.replayDeadLetters({ limit: 1, were: Boolean })
// @ts-expect-error -- misspelt
void broker.discardDeadLetters({ where: Boolean, limt: 1 })

declare const options: AmqpBrokerOptions
expectTypeOf(await amqpBroker(options)).toEqualTypeOf<AmqpBroker>()
