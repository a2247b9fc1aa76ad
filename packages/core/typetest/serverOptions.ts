/** The slot server and what goes with it: misspelt options, annotated ones, and calls inside other calls. */
import type { Broker, Closed, ConsumeFailed, Job, MemoryBroker, ServerEvent } from "@millrace/core"
import { Divisible, Router, SlotServer } from "@millrace/core"
import { Effect, Schema, type Scope } from "effect"
import { expectTypeOf } from "vitest"
import { type Is, log, lookUp, server } from "./fixtures.ts"

declare const broker: Broker.Broker
declare const memory: MemoryBroker.MemoryBroker
declare const job: Job.Job
const handler = () => job
const combine = (parts: ReadonlyArray<string>) => parts.join()
const work = Divisible.make({ work: lookUp, combine })

// @ts-expect-error -- misspelt
void SlotServer.make({ slots: 1, handler, redelivery: { attempts: 2, dely: 1 } })
// @ts-expect-error -- misspelt
void SlotServer.close(server, { grace: 1, timout: 1 })
// @ts-expect-error -- misspelt
void SlotServer.close({ grace: 1, timout: 1 })
// @ts-expect-error -- misspelt
void Router.make({ header: "type", routes: { handler }, fallbak: handler })
// @ts-expect-error -- misspelt
void Router.json(Schema.String, handler, { maxBodySize: 1, strct: true })
// @ts-expect-error -- misspelt
void Divisible.make({ work: lookUp, combine, shar: 1 })
// @ts-expect-error -- misspelt
void Divisible.make({ work: lookUp, combine, share: { name: "a", broker, offerEvry: 1 } })
// @ts-expect-error -- misspelt
void Divisible.job(work, { id: "a", pieces: [1], onresult: log })
// @ts-expect-error -- misspelt
void Divisible.job({ id: "a", pieces: [1], onresult: log })
// @ts-expect-error -- misspelt
void memory.replayDeadLetters({ limit: 1, were: Boolean })
// @ts-expect-error -- misspelt
void memory.discardDeadLetters({ where: Boolean, limt: 1 })

type Made<R = never> = Is<[SlotServer.SlotServer], ConsumeFailed | Closed, R | Scope.Scope>

const routed = Effect.all([
  SlotServer.make({
    slots: 1,
    handler: Router.make({ header: "type", routes: { text: Router.json(Schema.String, () => job) } }),
  }),
])
expectTypeOf(routed).toEqualTypeOf<Made>()
const divided = Effect.all([
  SlotServer.make({
    slots: 1,
    handler: Divisible.handler(work, () => Divisible.job(work, { id: "a", pieces: [1], onResult: log })),
  }),
])
expectTypeOf(divided).toEqualTypeOf<Made<"Db" | "Log">>()
const heard = Effect.all([SlotServer.make({ slots: 1, handler, onEvent: (event: ServerEvent) => log(event) })])
expectTypeOf(heard).toEqualTypeOf<Made<"Log">>()

declare const serving: SlotServer.Options<"Db">
declare const closing: SlotServer.CloseOptions
declare const routing: Router.Options<{ text: Job.Handler<"Db"> }, Job.Handler<"Log">>
declare const parsing: Router.JsonOptions
declare const dividing: Divisible.Options<number, string, boolean, "down", "Db">
declare const share: Divisible.ShareOptions
declare const pieces: Divisible.JobOptions<number, string, "unlogged", "Log">
expectTypeOf(Effect.all([SlotServer.make(serving)])).toEqualTypeOf<Made<"Db">>()
expectTypeOf(SlotServer.close(server, closing)).toEqualTypeOf<Is<void>>()
expectTypeOf(Router.make(routing)).toEqualTypeOf<Job.Handler<"Db" | "Log">>()
expectTypeOf(Router.json(Schema.String, handler, parsing)).toEqualTypeOf<Job.Handler>()
expectTypeOf(Divisible.make({ ...dividing, share })).toEqualTypeOf<Divisible.Divisible<number, boolean, "down", "Db">>()
expectTypeOf(Divisible.job(work, pieces)).toEqualTypeOf<Job.Job<string, "down" | "unlogged", "Db" | "Log">>()
