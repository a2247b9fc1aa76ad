import type { Cancelled, Closed, Future, PoolFull, Sizer, TimeoutError } from "@millrace/core"
import { TaskPool } from "@millrace/core"
import { type ThreadCrashed, ThreadPool } from "@millrace/threads"
import { type Cause, type Effect, Schema, type Scope } from "effect"
import { expectTypeOf } from "vitest"
import type { Work } from "./work.ts"

class NotFound extends Schema.TaggedError<NotFound>()("NotFound", { id: Schema.String }) {}

type Made<E, R = never> = Effect.Effect<ThreadPool.ThreadPool<Work, E>, never, R | Scope.Scope>
type Always = Closed | ThreadCrashed | Cause.UnknownError
type Ran<A, E = never> = Effect.Effect<A, Always | Cancelled | E>

declare const module: URL
declare const size: Sizer.Sizer<"Config">
declare const pool: ThreadPool.ThreadPool<Work>

expectTypeOf(ThreadPool.make<Work>({ module })).toEqualTypeOf<Made<Closed>>()
expectTypeOf(ThreadPool.make<Work>({ module, queue: 1 })).toEqualTypeOf<Made<Closed>>()
expectTypeOf(ThreadPool.make<Work>({ module, whenFull: "reject" })).toEqualTypeOf<Made<Closed>>()
expectTypeOf(ThreadPool.make<Work>({ module, queue: 1, whenFull: "reject" })).toEqualTypeOf<Made<Closed | PoolFull>>()
expectTypeOf(ThreadPool.make<Work>({ module, whenClosed: "callerRuns" })).toEqualTypeOf<Made<never>>()
expectTypeOf(ThreadPool.make<Work, "Config">({ module, size })).toEqualTypeOf<Made<Closed, "Config">>()

expectTypeOf(ThreadPool.run(pool, "add", [1, 2])).toEqualTypeOf<Ran<number>>()
expectTypeOf(ThreadPool.run(pool, "greet", ["Ada"], { priority: 1 })).toEqualTypeOf<Ran<string>>()
expectTypeOf(ThreadPool.run(pool, "add", [1, 2], { timeout: "1 second" })).toEqualTypeOf<Ran<number, TimeoutError>>()
expectTypeOf(ThreadPool.run(pool, "add", [1, 2], { error: NotFound })).toEqualTypeOf<Ran<number, NotFound>>()
expectTypeOf(pool.pipe(ThreadPool.run("add", [1, 2]))).toEqualTypeOf<Ran<number>>()
expectTypeOf(ThreadPool.wrap(pool, "greet", { error: NotFound })("Ada")).toEqualTypeOf<Ran<string, NotFound>>()
expectTypeOf(ThreadPool.submit(pool, "add", [1, 2])).toEqualTypeOf<
  Effect.Effect<Future.Future<number, Always>, Closed>
>()
expectTypeOf(TaskPool.resize(pool, 2)).toEqualTypeOf<Effect.Effect<void>>()

declare const plain: TaskPool.TaskPool
// @ts-expect-error -- it has no threads
void ThreadPool.run(plain, "add", [1, 2])
// @ts-expect-error -- not exported
void ThreadPool.run(pool, "subtract", [1, 2])
// @ts-expect-error -- an argument has the wrong type
void ThreadPool.run(pool, "add", [1, "2"])
// @ts-expect-error -- the same, in a pipe
void pool.pipe(ThreadPool.run("add", [1, "2"]))
