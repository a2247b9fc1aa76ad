import {
  type Broker,
  createServer,
  type Divisible,
  divisible,
  type Job,
  jsonRoute,
  type MemoryBroker,
  type SlotStatus,
} from "@millrace/promise"
import { Schema } from "effect"
import { expectTypeOf } from "vitest"

const job: Job = { id: "a", run() {} }

// A broker, a delivery and a job need these members and no others.
const own: Broker = {
  async publishRequest() {},
  async publishControl() {},
  async close() {},
  async consume(consumer) {
    consumer.onRequest({ headers: {}, body: new Uint8Array(), async ack() {}, async reject() {} })
    return { async cancel() {} }
  },
}

expectTypeOf(createServer({ slots: 1, handler: async () => job }).broker).toEqualTypeOf<MemoryBroker>()
expectTypeOf(createServer({ slots: 1, handler: () => job, broker: own }).broker).toEqualTypeOf<Broker>()
createServer({
  slots: 1,
  // @ts-expect-error a job needs an id
  handler: () => ({ run() {} }),
  onEvent: (event) => event.type === "jobStopped" && expectTypeOf(event.status).toEqualTypeOf<SlotStatus>(),
})

jsonRoute(
  Schema.toStandardSchemaV1(Schema.FiniteFromString),
  (body) => (expectTypeOf(body).toEqualTypeOf<number>(), job),
)
jsonRoute(
  async (value) => String(value),
  (body) => (expectTypeOf(body).toEqualTypeOf<string>(), job),
)

const lengths = divisible({ work: async (word: string) => word.length, combine: (all) => all.includes(1) })
expectTypeOf(lengths).toEqualTypeOf<Divisible<string, boolean>>()
expectTypeOf(lengths.job({ id: "a", pieces: ["x"] })).toEqualTypeOf<Job<boolean>>()
// @ts-expect-error the pieces are strings
lengths.job({ id: "a", pieces: [1] })
