import {
  type Broker,
  type Closed,
  type ConsumeFailed,
  Divisible,
  type Job,
  Message,
  type PublishFailed,
  Router,
  SlotServer,
} from "@millrace/core"
import { Context, Effect, pipe, Schema, type Scope } from "effect"
import { expectTypeOf } from "vitest"

class Db extends Context.Service<Db, string>()("Db") {}
class Mail extends Context.Service<Mail, string>()("Mail") {}
type Made<R> = Effect.Effect<SlotServer.SlotServer, ConsumeFailed | Closed, R | Scope.Scope>

const plain = { id: "a", run: Effect.void }
const mailing = { id: "a", run: Mail.use(Effect.succeed) }

// A server needs what its handler and its jobs need.
expectTypeOf(SlotServer.make({ slots: 1, handler: () => plain })).toEqualTypeOf<Made<never>>()
expectTypeOf(SlotServer.make({ slots: 1, handler: () => Db.useSync(() => mailing) })).toEqualTypeOf<Made<Db | Mail>>()
// @ts-expect-error a job's run is an effect
void SlotServer.make({ slots: 1, handler: () => ({ id: "a", run: async () => {} }) })

declare const server: SlotServer.SlotServer
declare const delivery: Broker.Delivery
expectTypeOf(server.pipe(SlotServer.request(delivery))).toEqualTypeOf<Effect.Effect<void>>()
expectTypeOf(server.pipe(SlotServer.close({ grace: "1 second" }))).toEqualTypeOf<Effect.Effect<void>>()
expectTypeOf(server.broker.publishRequest(Message.json(1))).toEqualTypeOf<Effect.Effect<void, PublishFailed | Closed>>()

// A router needs what any of its routes needs, and a body has its schema's decoded type.
const numbers = Router.json(Schema.FiniteFromString, (body) => (expectTypeOf(body).toEqualTypeOf<number>(), plain))
expectTypeOf(
  Router.make({ header: "type", routes: { numbers, inline: Router.json(Schema.String, () => plain) } }),
).toEqualTypeOf<Job.Handler>()
expectTypeOf(
  Router.make({
    header: "type",
    routes: { a: Router.json(Schema.String, () => mailing) },
    fallback: () => Db.useSync(() => plain),
  }),
).toEqualTypeOf<Job.Handler<Db | Mail>>()

const lengths = Divisible.make({
  work: (word: string) => Effect.andThen(Db, word === "" ? Effect.fail("empty" as const) : Effect.succeed(word.length)),
  combine: (all) => all.includes(1),
})
expectTypeOf(lengths).toEqualTypeOf<Divisible.Divisible<string, boolean, "empty", Db>>()
expectTypeOf(Divisible.job(lengths, { id: "a", pieces: ["x"] })).toEqualTypeOf<Job.Job<boolean, "empty", Db>>()
expectTypeOf(
  Divisible.job(lengths, { id: "a", pieces: [], onResult: (whole) => Mail.use(() => Effect.fail(whole)) }),
).toEqualTypeOf<Job.Job<boolean, "empty" | boolean, Db | Mail>>()
expectTypeOf(pipe(lengths, Divisible.job({ id: "a", pieces: ["x"] }))).toEqualTypeOf<Job.Job<boolean, "empty", Db>>()
expectTypeOf(Divisible.handler(lengths, () => mailing)).toEqualTypeOf<Job.Handler<never, Db | Mail>>()
expectTypeOf(lengths.pipe(Divisible.handler(() => plain))).toEqualTypeOf<Job.Handler<never, Db>>()
// @ts-expect-error the pieces are strings
Divisible.job(lengths, { id: "a", pieces: [1] })
