/** What quotas, `each`, records of tasks and the keys of a batch's `Map` do to the types. */
import type { Cancelled, Closed, CostTooHigh, Future, MissingResult, PoolFull, StoreUnavailable } from "@millrace/core"
import {
  Batcher,
  Flow,
  KvCache,
  Loop,
  QuotaStore,
  type RetriesExhausted,
  Retry,
  TaskPool,
  type TimeoutError,
} from "@millrace/core"
import { Effect, type Exit, type HashMap, pipe } from "effect"
import { expectTypeOf } from "vitest"
import { connect, type Is, lookUp, lookUpAll, pool, task } from "./fixtures.ts"

export const pools = Effect.gen(function* () {
  const quoted = yield* TaskPool.make({ size: 1, quotas: [{ limit: 1 }], coolDown: { after: Retry.after } })
  expectTypeOf(quoted).toEqualTypeOf<TaskPool.TaskPool<undefined, Closed | CostTooHigh>>()
  expectTypeOf(TaskPool.submit(quoted, task)).toEqualTypeOf<
    Is<Future.Future<string, "down" | Closed | CostTooHigh>, Closed | CostTooHigh, "Db">
  >()
  expectTypeOf(Retry.run(task, { pool: quoted })).toEqualTypeOf<
    Is<string, RetriesExhausted<"down"> | Closed | Cancelled | CostTooHigh, "Db">
  >()
  expectTypeOf(yield* TaskPool.make({ size: 1, queuePerKey: 1, whenFull: "reject" })).toEqualTypeOf<
    TaskPool.TaskPool<undefined, Closed | PoolFull>
  >()
  expectTypeOf(yield* TaskPool.make({ name: "api", size: 1, store: yield* QuotaStore.memory })).toEqualTypeOf<
    TaskPool.TaskPool<undefined, Closed | StoreUnavailable>
  >()
  expectTypeOf(yield* TaskPool.make({ size: 1, queuePerKey: 1 })).toEqualTypeOf<TaskPool.TaskPool<undefined>>()
  expectTypeOf(yield* KvCache.make({ load: lookUp, loadTimeout: 1, ttl: (text) => text.length })).toEqualTypeOf<
    KvCache.KvCache<number, string, "down" | TimeoutError>
  >()
})

type Ends = "down" | Closed | Cancelled
expectTypeOf(Flow.map([1], lookUp, { pool, each: (id) => ({ key: id.toFixed() }) })).toEqualTypeOf<
  Is<Array<string>, Ends, "Db">
>()
expectTypeOf(pipe([1], Flow.forEach(lookUp, { pool, each: (id) => ({ runTimeout: id }) }))).toEqualTypeOf<
  Is<void, Ends | TimeoutError, "Db">
>()
expectTypeOf(Flow.times(1, lookUp, { pool, each: (index) => ({ priority: index }) })).toEqualTypeOf<
  Is<Array<string>, Ends, "Db">
>()
expectTypeOf(Loop.consume([1], lookUp, { pool, each: (id) => (id > 0 ? { priority: id } : undefined) })).toEqualTypeOf<
  Is<void, Ends, "Db">
>()
expectTypeOf(Flow.race([task], { pool, each: { queueTimeout: 1 } })).toEqualTypeOf<
  Is<string, Ends | TimeoutError, "Db">
>()
expectTypeOf(Retry.run(task, { pool, each: { queueTimeout: 1 } })).toEqualTypeOf<
  Is<string, RetriesExhausted<"down" | TimeoutError> | Closed | Cancelled, "Db">
>()
void Retry.run(task, { each: { runTimeout: 1 }, retryIf: (error) => error === "down" || error._tag === "TimeoutError" })
// @ts-expect-error -- the items are numbers
void Flow.map([1], lookUp, { pool, each: (name: string) => ({ key: name }) })

type Link = { readonly socket: number }
type Both = Is<{ name: string; link: Link }, "down" | "refused", "Db" | "Net">
expectTypeOf(Flow.all({ name: task, link: connect })).toEqualTypeOf<Both>()
expectTypeOf(Flow.all({ name: task, link: connect }, { concurrency: "unbounded" })).toEqualTypeOf<Both>()
expectTypeOf(pipe({ name: task, link: connect }, Flow.all({}))).toEqualTypeOf<Both>()
expectTypeOf(Flow.allSettled({ name: task, link: connect })).toEqualTypeOf<
  Is<{ name: Exit.Exit<string, "down">; link: Exit.Exit<Link, "refused"> }, never, "Db" | "Net">
>()
declare const tasks: Record<string, typeof task>
expectTypeOf(Flow.all(tasks)).toEqualTypeOf<Is<Record<string, string>, "down", "Db">>()
expectTypeOf(Flow.all({}, { concurrency: 1 })).toEqualTypeOf<Is<{}>>()
// @ts-expect-error -- only `all` and `allSettled` take a record
void Flow.race({ name: task })

type User = { readonly id: number }
declare const byText: (ids: Array<number>) => Is<Map<string, string>>
declare const hashedByText: (ids: Array<number>) => Is<HashMap.HashMap<string, string>>
declare const byUserId: (users: Array<User>) => Is<Map<number, string>>
// @ts-expect-error -- the keys are numbers
void Batcher.make({ run: byText })
// @ts-expect-error -- the keys are numbers
void Batcher.make({ run: hashedByText })
// @ts-expect-error -- the keys are numbers
void Batcher.named("users", { run: byText })
// @ts-expect-error -- the keys are numbers
void KvCache.make({ loadMany: byText })
// @ts-expect-error -- without `key`, the keys are the users
void Batcher.make({ run: byUserId })
// @ts-expect-error -- `key` gives strings
void Batcher.make({ run: byUserId, key: (user) => `${user.id}` })

declare const keyed: Batcher.Options<User, string, never, never, never, number>
export const keys = Effect.gen(function* () {
  type Users = Batcher.Batcher<User, string, MissingResult>
  expectTypeOf(yield* Batcher.make({ run: byUserId, key: (user) => user.id })).toEqualTypeOf<Users>()
  expectTypeOf(yield* Batcher.make(keyed)).toEqualTypeOf<Users>()
  expectTypeOf(yield* Batcher.make({ run: (ids: Array<1 | 2>) => lookUpAll(ids) })).toEqualTypeOf<
    Batcher.Batcher<1 | 2, string, "down" | MissingResult>
  >()
})
