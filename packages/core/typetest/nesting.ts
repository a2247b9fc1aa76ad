/** Our calls keep their types inside a call that expects `Effect<any, any, any>`, and still see a real expected type. */
import type { AllFailed, Cancelled, Closed, ConsumeFailed, MissingResult, RetriesExhausted } from "@millrace/core"
import { Batcher, Flow, Future, KvCache, Loop, Retry, SingleFlight, Sizer, SlotServer } from "@millrace/core"
import { TaskGroup, TaskPool, type TasksFailed, type TimeoutError } from "@millrace/core"
import { Data, Effect, type Exit, pipe, type Scope, Stream } from "effect"
import { expectTypeOf } from "vitest"
import { batcher, cache, connect, flight, future, group, handler, ids, type Is } from "./fixtures.ts"
import { lookUp, lookUpAll, pool, servicesOf, task } from "./fixtures.ts"

type Outcome<E = "down"> = Exit.Exit<string, E>
type Repeated<A, N, Built extends Array<A> = []> = Built["length"] extends N ? Built : Repeated<A, N, [...Built, A]>
type Ends = Closed | Cancelled

const lists = Effect.all([
  Flow.map([1], lookUp),
  Flow.times(1, lookUp),
  Flow.all(new Set([task])),
  Flow.series(new Set([task])),
  Flow.take([task], 1),
  Flow.last([task], 1),
  pipe([1], Flow.map(lookUp)),
  pipe(new Set([task]), Flow.all()),
  pipe(new Set([task]), Flow.series()),
  pipe([task], Flow.take(1)),
])
expectTypeOf(Effect.map(lists, (all) => all.flat()[0]!)).toEqualTypeOf<Is<string, "down", "Db">>()

const outcomes = Effect.all([
  Flow.mapSettled([1], lookUp),
  Flow.allSettled(new Set([task])),
  Flow.seriesSettled([task]),
  pipe([1], Flow.mapSettled(lookUp)),
  pipe(new Set([task]), Flow.allSettled()),
  pipe([task], Flow.seriesSettled()),
])
expectTypeOf(Effect.map(outcomes, (all) => all.flat()[0]!)).toEqualTypeOf<Is<Outcome, never, "Db">>()

const values = Effect.all([
  Flow.race([task]),
  Flow.waterfall(1, [lookUp]),
  Loop.until(task, (text) => text.length > 0),
  pipe([task], Flow.race()),
  task.pipe(Loop.until((text) => text.length > 0)),
])
expectTypeOf(values).toEqualTypeOf<Is<Repeated<string, 5>, "down", "Db">>()

const loops = Effect.all([
  Flow.forEach([1], lookUp),
  Loop.consume([1], lookUp),
  Loop.repeat(task),
  pipe([1], Flow.forEach(lookUp)),
  pipe([1], Loop.consume(lookUp)),
  task.pipe(Loop.repeat()),
])
expectTypeOf(loops).toEqualTypeOf<Is<Repeated<void, 6>, "down", "Db">>()

const tolerant = Effect.all([Flow.any([task]), Flow.hedge(task, { delay: 1 }), Flow.quorum([task], 1)])
expectTypeOf(tolerant).toEqualTypeOf<
  Is<[string, string, Array<string>], AllFailed<"down"> | TasksFailed<"down">, "Db">
>()

const retries = Effect.all([Retry.run(task), Retry.run(task, { attempts: 2 }), task.pipe(Retry.run({ attempts: 2 }))])
expectTypeOf(retries).toEqualTypeOf<Is<[string, string, string], RetriesExhausted<"down">, "Db">>()

const streams = Stream.mergeAll([Flow.mapStream([1], lookUp)], { concurrency: 1 })
expectTypeOf(streams).toEqualTypeOf<Stream.Stream<string, "down", "Db">>()
// oxlint-disable-next-line no-explicit-any -- it stands for the constraints in Effect's own signatures
declare const anyStream: <T extends Stream.Stream<any, any, any>>(self: T) => T
const stream = anyStream(Flow.mapStream([1], lookUp))
expectTypeOf(stream).toEqualTypeOf<Stream.Stream<string, "down", "Db">>()

const calls = Effect.all([
  TaskPool.run(pool, task),
  TaskPool.wrap(pool, lookUp)(1),
  Future.wait(future),
  Batcher.load(batcher, 1),
  KvCache.fetch(cache, 1),
  SingleFlight.run(flight, 1, task),
  pool.pipe(TaskPool.run(task)),
  batcher.pipe(Batcher.load(1)),
  cache.pipe(KvCache.fetch(1)),
  flight.pipe(SingleFlight.run(1, task)),
])
expectTypeOf(calls).toEqualTypeOf<Is<Repeated<string, 10>, "down" | Ends, "Db">>()

const many = Effect.all([
  Batcher.loadMany(batcher, [1]),
  KvCache.fetchMany(cache, [1]),
  TaskGroup.wait(group),
  TaskGroup.settle(group),
])
type Cancellable = Array<Outcome<"down" | Cancelled>>
expectTypeOf(many).toEqualTypeOf<Is<[Cancellable, Map<number, string>, Array<string>, Cancellable], "down" | Ends>>()

const futures = Effect.all({
  started: Future.start(task),
  detached: Future.startDetached(task),
  loaded: Batcher.submit(batcher, 1),
  submitted: TaskPool.submit(pool, task),
  added: TaskGroup.add(group, task),
})
type Later<E = never> = Future.Future<string, "down" | E>
expectTypeOf(futures).toEqualTypeOf<
  Is<
    { started: Later; detached: Later; loaded: Later; submitted: Later<Closed>; added: Later<Cancelled> },
    Closed,
    "Db" | Scope.Scope
  >
>()

const pools = Effect.all([
  TaskPool.make(8),
  TaskPool.make({ size: Sizer.every(1, () => 1) }),
  TaskPool.named("io", 8),
  TaskPool.make({ size: 1, worker: { create: connect } }),
])
type Plain = TaskPool.TaskPool<undefined>
expectTypeOf(pools).toEqualTypeOf<
  Is<
    [Plain, Plain, Plain, TaskPool.TaskPool<{ readonly socket: number }, "refused" | Closed>],
    never,
    "Net" | Scope.Scope
  >
>()

const makers = Effect.all({
  batcher: Batcher.make({ run: lookUpAll }),
  named: Batcher.named("users", { run: lookUpAll }),
  bare: KvCache.make<number, string>(),
  one: KvCache.make({ load: lookUp }),
  many: KvCache.make({ loadMany: lookUpAll }),
  flight: SingleFlight.make(),
  group: TaskGroup.make<string, "down">()(),
  server: SlotServer.make({ slots: 1, handler }),
})
expectTypeOf(makers).toEqualTypeOf<
  Is<
    {
      batcher: Batcher.Batcher<number, string, "down" | MissingResult>
      named: Batcher.Batcher<number, string, "down" | MissingResult>
      bare: KvCache.KvCache<number, string>
      one: KvCache.KvCache<number, string, "down">
      many: KvCache.KvCache<number, string, "down" | MissingResult>
      flight: SingleFlight.SingleFlight
      group: TaskGroup.TaskGroup<string, "down">
      server: SlotServer.SlotServer
    },
    ConsumeFailed | Closed,
    "Db" | Scope.Scope
  >
>()

const limited = Effect.all([
  KvCache.make({ load: lookUp, loadTimeout: 1 }),
  KvCache.make({ loadMany: lookUpAll, loadTimeout: 1 }),
  KvCache.make<number, string, "down", "Db">({ load: (id) => lookUp(id), loadTimeout: 1 }),
])
type Limited<E = never> = KvCache.KvCache<number, string, "down" | TimeoutError | E>
expectTypeOf(limited).toEqualTypeOf<Is<[Limited, Limited<MissingResult>, Limited], never, "Db" | Scope.Scope>>()
expectTypeOf(servicesOf(Effect.all([KvCache.make({ loadTimeout: 1 })]))).toEqualTypeOf<[Scope.Scope]>()

const untyped = Effect.all([KvCache.make({ maxSize: 1 }), Batcher.named("users")])
expectTypeOf(untyped).toEqualTypeOf<
  Is<[KvCache.KvCache<unknown, unknown>, Batcher.Batcher<unknown, unknown, unknown>], never, Scope.Scope>
>()

// A source's errors arrive as a plain union, which can be taken apart.
class Torn extends Data.TaggedError("Torn") {}
class Lost extends Data.TaggedError("Lost") {}
declare const pages: Stream.Stream<number, Torn | Lost>
const caught = Effect.catchTag(Flow.forEach(pages, lookUp), "Torn", () => Effect.void)
expectTypeOf(caught).toEqualTypeOf<Is<void, "down" | Lost, "Db">>()
expectTypeOf(Effect.all([Flow.forEach(ids, lookUp)])).toEqualTypeOf<Is<[void], "down" | "io", "Db" | "Files">>()

// An expected type still reaches the callbacks, and the type arguments that nothing else gives.
type Row = { readonly kind: "row" }
declare const row: Is<Row>
type Made<A> = Is<A, never, Scope.Scope>
export const rows: Is<Array<Row>, "no"> = Flow.map([1], (id) =>
  id > 0 ? Effect.succeed({ kind: "row" }) : Effect.fail("no"),
)
export const workers: Made<TaskPool.TaskPool<Row>> = TaskPool.make({
  size: 1,
  worker: { create: Effect.succeed({ kind: "row" }) },
})
export const bare: Made<KvCache.KvCache<number, Row>> = KvCache.make({ maxSize: 1 })
export const failing: Made<KvCache.KvCache<number, Row, "no">> = KvCache.make({
  load: () => Effect.andThen(Effect.fail("no"), row),
})
export const found: Made<Batcher.Batcher<number, Row, "no">> = Batcher.named("rows")
export const loader: Made<Batcher.Batcher<number, Row, MissingResult>> = Batcher.make({
  run: (keys) => Effect.succeed(keys.map((key) => (key.toFixed(), { kind: "row" }))),
})

// Generic code gets its own type parameters back.
export const overStream = <E, R>(
  source: Stream.Stream<number, E, R>,
): Is<Array<string>, E | "down", Exclude<R, Scope.Scope> | "Db"> => Effect.scoped(Flow.map(source, lookUp))
export const withOptions = <O extends Flow.Options>(
  options: O,
): Is<Array<string>, Flow.TaskError<"down", O> | TimeoutError, "Db"> => Flow.map([1], lookUp, options)
export const withWorker = <W, E, R>(
  create: Is<W, E, R>,
): Is<TaskPool.TaskPool<W, E | Closed>, never, R | Scope.Scope> => TaskPool.make({ size: 1, worker: { create } })
export const onPool = <W, E>(on: TaskPool.TaskPool<W, E>): Is<Array<string>, E | "down" | Cancelled, "Db"> =>
  Flow.map([1], lookUp, { pool: on })
export const batcherOf = <I, A, E>(
  run: (inputs: Array<I>) => Is<Map<I, A>, E>,
): Made<Batcher.Batcher<I, A, E | MissingResult>> => Batcher.make({ run })
