/** Every options type can annotate a variable. The errors are then all of ours that such options could produce. */
import type { AllFailed, Cancelled, Closed, CostTooHigh, MissingResult, PoolFull } from "@millrace/core"
import type { RetriesExhausted, StoreUnavailable, TasksFailed, TimeoutError } from "@millrace/core"
import { Batcher, Flow, Future, KvCache, Loop, Retry, SingleFlight, Sizer, SlotServer } from "@millrace/core"
import { TaskGroup, TaskPool } from "@millrace/core"
import { Effect, type Scope, type Stream } from "effect"
import { expectTypeOf } from "vitest"
import { batcher, cache, connect, flight, future, group, handler, type Is, log } from "./fixtures.ts"
import { lookUp, lookUpAll, pool, servicesOf, task } from "./fixtures.ts"

type Refusal = Closed | PoolFull | CostTooHigh | StoreUnavailable
type Failure = "down" | Refusal | Cancelled | TimeoutError
type Timed = Is<string, "down" | Closed | Cancelled | TimeoutError>

/** As the parameter of a user's function: the value is not narrowed to what it was made from. */
declare const given: <O>(options: NoInfer<O>) => O

declare const connections: TaskPool.TaskPool<number, "refused">
const flow = given<Flow.Options>({ concurrency: 2, pool: connections })
expectTypeOf(Flow.map([1], lookUp, flow)).toEqualTypeOf<Is<Array<string>, Failure, "Db">>()
expectTypeOf(Flow.all([task], { ...flow, timeout: 1 })).toEqualTypeOf<Is<[string], Failure, "Db">>()
expectTypeOf(Loop.consume([1], lookUp, flow)).toEqualTypeOf<Is<void, Failure, "Db">>()
expectTypeOf(Flow.series([task], given<Flow.SeriesOptions>({ pool }))).toEqualTypeOf<Is<[string], Failure, "Db">>()
expectTypeOf(Flow.mapStream([1], lookUp, given<Flow.StreamOptions>({}))).toEqualTypeOf<
  Stream.Stream<string, Failure, "Db">
>()
expectTypeOf(Flow.hedge(task, given<Flow.HedgeOptions>({ delay: 1 }))).toEqualTypeOf<
  Is<string, AllFailed<Failure> | TimeoutError, "Db">
>()
expectTypeOf(servicesOf(Flow.all([task], given<Flow.Options<unknown, "Log">>({ onProgress: log })))).toEqualTypeOf<
  ["Db" | "Log"]
>()
expectTypeOf(Flow.race([task], { pool: connections } satisfies Flow.Options)).toEqualTypeOf<
  Is<string, "down" | "refused" | Cancelled, "Db">
>()
declare const unknownPool: TaskPool.TaskPool<unknown, unknown>
expectTypeOf(Flow.race([task], { pool: unknownPool })).toEqualTypeOf<Is<string, unknown, "Db">>()
declare const either: { timeout: number } | { concurrency: number } | undefined
expectTypeOf(Flow.race([task], either)).toEqualTypeOf<Is<string, "down" | TimeoutError, "Db">>()

type Attempt = Exclude<Failure, Closed | Cancelled | CostTooHigh>
type Retried = Is<string, Failure | RetriesExhausted<Attempt>, "Db">
const retry = given<Retry.Options<"down">>({ attempts: 2, retryIf: (error) => error.length > 0 })
expectTypeOf(Retry.run(task, given<Retry.Options>({ attempts: 2, pool }))).toEqualTypeOf<Retried>()
expectTypeOf(Retry.run(task, retry)).toEqualTypeOf<Retried>()
expectTypeOf(task.pipe(Retry.run(retry))).toEqualTypeOf<Retried>()
expectTypeOf(servicesOf(Retry.run(task, given<Retry.Options<"down", "Log">>({ onRetry: log })))).toEqualTypeOf<
  ["Db" | "Log"]
>()
// @ts-expect-error -- with this limit, `retryIf` also gets a TimeoutError
void Retry.run(task, { attemptTimeout: 1, retryIf: (error: "down") => error.length > 0 })
void Retry.exponential(given<Retry.ExponentialOptions>({ factor: 2 }))
void Retry.makeBudget(given<Retry.BudgetOptions>({ ratio: 1 }))
void Sizer.demand(given<Sizer.DemandOptions>({ interval: "1 second" }))

expectTypeOf(Loop.repeat(task, given<Loop.RepeatOptions>({}))).toEqualTypeOf<Is<void, "down" | TimeoutError, "Db">>()
expectTypeOf(Future.wait(future, given<Future.Options>({}))).toEqualTypeOf<
  Is<string, "down" | Cancelled | TimeoutError>
>()
expectTypeOf(TaskPool.run(pool, future, given<TaskPool.RunOptions>({}))).toEqualTypeOf<Timed>()
expectTypeOf(Batcher.load(batcher, 1, given<Batcher.LoadOptions>({}))).toEqualTypeOf<Timed>()
expectTypeOf(KvCache.fetch(cache, 1, given<KvCache.FetchOptions>({}))).toEqualTypeOf<Timed>()
expectTypeOf(SingleFlight.run(flight, 1, future, given<SingleFlight.RunOptions>({}))).toEqualTypeOf<Timed>()
expectTypeOf(TaskGroup.wait(group, given<TaskGroup.WaitOptions>({}))).toEqualTypeOf<
  Is<Array<string>, "down" | Cancelled | TimeoutError>
>()
void KvCache.set(cache, 1, "a", given<KvCache.SetOptions>({ ttl: 1 }))
void Batcher.configure(batcher, given<Batcher.Limits>({ concurrency: "unbounded" }))
void Batcher.close(batcher, given<Batcher.CloseOptions>({}))
void TaskPool.close(pool, given<TaskPool.CloseOptions>({}))

export const made = Effect.gen(function* () {
  expectTypeOf(yield* TaskPool.make(given<TaskPool.Options>({ size: 1 }))).toEqualTypeOf<
    TaskPool.TaskPool<undefined, Closed | PoolFull>
  >()
  const worker = given<TaskPool.WorkerOptions<object, "refused", "Net">>({ create: connect })
  expectTypeOf(yield* TaskPool.make({ size: 1, worker })).toEqualTypeOf<TaskPool.TaskPool<object, "refused" | Closed>>()
  const tasks = yield* TaskGroup.make<string, "down">()(given<TaskGroup.Options>({ pool }))
  expectTypeOf(TaskGroup.wait(tasks)).toEqualTypeOf<Is<Array<string>, Failure | TasksFailed<Failure>>>()

  const batching = given<Batcher.Options<number, string, "down", "Db">>({ run: lookUpAll })
  expectTypeOf(yield* Batcher.make(batching)).toEqualTypeOf<Batcher.Batcher<number, string, "down" | MissingResult>>()
  const caching = given<KvCache.Options<number, string, "down", "Db">>({ load: lookUp })
  expectTypeOf(yield* KvCache.make(caching)).toEqualTypeOf<KvCache.KvCache<number, string, "down" | MissingResult>>()
  const batch = given<KvCache.BatchOptions>({ concurrency: "unbounded" })
  expectTypeOf(yield* KvCache.make({ loadMany: lookUpAll, batch })).toEqualTypeOf<
    KvCache.KvCache<number, string, "down" | MissingResult>
  >()
  yield* SlotServer.make(given<SlotServer.Options>({ slots: 1, handler }))
})
expectTypeOf(servicesOf(made)).toEqualTypeOf<["Db" | "Net" | Scope.Scope]>()
