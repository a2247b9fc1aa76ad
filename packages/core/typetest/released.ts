/** Programs that compile against the first release, and that a stricter signature could easily break. */
import { Batcher, Flow, KvCache, Retry, SingleFlight, TaskGroup, TaskPool } from "@millrace/core"
import { Context, Effect, type Exit, HashMap, Layer, pipe, Schedule, type Scope, Stream } from "effect"

type Is<A, E = never, R = never> = Effect.Effect<A, E, R>
type Made<A, R = never> = Is<A, never, R | Scope.Scope>
type User = { readonly id: number }
declare const pool: TaskPool.TaskPool
declare const task: Is<string, "down">

// Options that are generic, partly annotated, or of type `any`.
export const run = <O extends TaskPool.RunOptions>(options: O): Is<string, unknown> => TaskPool.run(pool, task, options)
export const retry = <O extends Retry.Options>(options: O): Is<string, unknown> => Retry.run(task, options)
export const make = <O extends TaskPool.Options>(options: O): Made<TaskPool.TaskPool<unknown, unknown>> =>
  TaskPool.make(options)
export const group = <O extends TaskGroup.Options>(options: O): Made<TaskGroup.TaskGroup<string, never, O>> =>
  TaskGroup.make<string>()(options)
export const workers = <W, E, R>(options: TaskPool.Options<W, E, R>): Made<TaskPool.TaskPool<W, unknown>, R> =>
  TaskPool.make(options)
export const cache = <K, V, E, R>(options: KvCache.Options<K, V, E, R>): Made<KvCache.KvCache<K, V, unknown>, R> =>
  KvCache.make(options)
export const batcher = <I, A, K>(options: Batcher.Options<I, A, never, never, never, K>) => Batcher.make(options)
export const untimed = (options: Omit<Flow.Options, "pool" | "timeout" | "taskTimeout">): Is<[string], "down"> =>
  Flow.all([task], options)
export const parsed: Is<unknown, unknown, Scope.Scope> = Effect.all([
  Flow.all([task], JSON.parse("{}")),
  Retry.run(task, JSON.parse("{}")),
  TaskPool.make(JSON.parse("1")),
])

// Explicit type arguments.
export const explicitPool: Made<TaskPool.TaskPool<number>> = TaskPool.make<number>({
  size: 1,
  worker: { create: Effect.succeed(1), validate: (worker) => worker > 0 },
})
export const explicitMap: Is<Array<string>, "down"> = Flow.map<number, string, "down", never>([1], () => task, {
  concurrency: 1,
})
void Batcher.make<number, string>({ run: (ids) => Effect.succeed(ids.map(String)) })
void Retry.run<string, "down", never>(task, { attempts: 1 })

// Our functions as values, and in pipes.
export const piped: Made<TaskPool.TaskPool<undefined>> = pipe(3, TaskPool.make)
export const noOptions: Is<[string], "down"> = pipe([task] as const, Flow.all({}))
export const fromStream: Is<Array<string>, "down"> = Stream.make(1).pipe(
  Flow.map((id) => Effect.as(task, id.toFixed())),
)

// Generic tasks.
export const all = <A, E, R>(tasks: Array<Is<A, E, R>>): Is<Array<A>, E, R> => Flow.all(tasks, { concurrency: 2 })
export const settled = <A, E, R>(tasks: Iterable<Is<A, E, R>>): Is<Array<Exit.Exit<A, E>>, never, R> =>
  Flow.allSettled(tasks)
export const logged = <A, E, R>(self: Is<A, E, R>): Is<A, unknown, R> =>
  Retry.run(self, { onRetry: ({ error }) => Effect.log(error), schedule: Schedule.recurs(2) })
void Retry.run(task, { attemptTimeout: 1, pool, retryIf: (error) => error === "down" || error._tag === "TimeoutError" })

// A batch's keys.
void Batcher.make({ run: (ids: Array<number>) => Effect.as(Effect.log(ids), new Map()) })
void Batcher.make({
  key: (user: User) => user.id,
  run: (users) => Effect.succeed(HashMap.fromIterable(users.map(({ id }) => [id, ""] as const))),
})
export const widerKeys = <I extends string>(load: (inputs: Array<I>) => Is<Map<string, number>>) =>
  Batcher.make({ run: load })
export const anyKeys = <I, K>(key: (input: I) => K, load: (inputs: Array<I>) => Is<Map<K, number>>) =>
  Batcher.make({ run: load, key })

// Type arguments that come from the expected type.
class Counts extends Context.Service<Counts, KvCache.KvCache<string, number>>()("Counts") {}
class Names extends Context.Service<Names, Batcher.Batcher<number, string, unknown>>()("Names") {}
export const counts: Layer.Layer<Counts> = Layer.effect(Counts, KvCache.make({ maxSize: 1 }))
export const names: Layer.Layer<Names> = Layer.effect(
  Names,
  Batcher.make({ run: (ids) => Effect.succeed(ids.map((id) => id.toFixed())) }),
)
export const empty = <K, V>(): Made<KvCache.KvCache<K, V>> => KvCache.make({ maxSize: 1 })
export const flight: Made<SingleFlight.SingleFlight<number>> = SingleFlight.make()
