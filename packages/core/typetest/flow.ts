import type { AllFailed, Cancelled, Closed, RetriesExhausted, TasksFailed, TimeoutError } from "@millrace/core"
import { Flow, Loop, Retry, TaskGroup, type TaskPool } from "@millrace/core"
import { Effect, type Exit, type Stream } from "effect"
import { expectTypeOf } from "vitest"

declare const a: Effect.Effect<number, "a">
declare const b: Effect.Effect<string, "b", "service">
declare const pool: TaskPool.TaskPool
declare const lines: Stream.Stream<string, "io", "files">

type Is<A, E, R = never> = Effect.Effect<A, E, R>

expectTypeOf(Flow.all([a, b])).toEqualTypeOf<Is<[number, string], "a" | "b", "service">>()
expectTypeOf(Flow.all(new Set([a]), { concurrency: 2 })).toEqualTypeOf<Is<Array<number>, "a">>()
expectTypeOf(Flow.all([a], { pool, timeout: 1 })).toEqualTypeOf<Is<[number], "a" | Closed | Cancelled | TimeoutError>>()
expectTypeOf(Flow.allSettled([a, b], { taskTimeout: 1 })).toEqualTypeOf<
  Is<[Exit.Exit<number, "a" | TimeoutError>, Exit.Exit<string, "b" | TimeoutError>], never, "service">
>()
expectTypeOf(Flow.race([a, b])).toEqualTypeOf<Is<number | string, "a" | "b", "service">>()
expectTypeOf(Flow.any([a], { timeout: 1 })).toEqualTypeOf<Is<number, AllFailed<"a"> | TimeoutError>>()
expectTypeOf(Flow.quorum([a], 1)).toEqualTypeOf<Is<Array<number>, TasksFailed<"a">>>()
expectTypeOf(Flow.hedge(a, { delay: 1 })).toEqualTypeOf<Is<number, AllFailed<"a">>>()
expectTypeOf(Flow.map(lines, () => a)).toEqualTypeOf<Is<Array<number>, "a" | "io", "files">>()
expectTypeOf(Flow.mapStream([1], () => b)).toEqualTypeOf<Stream.Stream<string, "b", "service">>()
expectTypeOf(
  Flow.waterfall(true, [() => a, (n) => Effect.as(b, n.toFixed()), (s) => Effect.succeed([s])]),
).toEqualTypeOf<Is<Array<string>, "a" | "b", "service">>()
// @ts-expect-error -- the second step is given a number
export const misfit = Flow.waterfall(true, [() => a, (text: string) => Effect.succeed(text)])

expectTypeOf(Retry.run(a)).toEqualTypeOf<Is<number, RetriesExhausted<"a">>>()
expectTypeOf(Retry.run(a, { attempts: 2, delay: (_, error) => error.length })).toEqualTypeOf<
  Is<number, RetriesExhausted<"a">>
>()
expectTypeOf(Retry.run(a, { retryIf: (error) => error === "a" })).toEqualTypeOf<
  Is<number, RetriesExhausted<"a"> | "a">
>()
expectTypeOf(Retry.run(a, { attemptTimeout: 1, pool })).toEqualTypeOf<
  Is<number, RetriesExhausted<"a" | TimeoutError> | Closed | Cancelled>
>()
expectTypeOf(a.pipe(Retry.run({ timeout: "1 second" }))).toEqualTypeOf<
  Is<number, RetriesExhausted<"a"> | TimeoutError>
>()

expectTypeOf(Loop.repeat(a, { every: 1 })).toEqualTypeOf<Is<void, "a">>()
expectTypeOf(Loop.until(a, (n) => n === 1)).toEqualTypeOf<Is<1, "a">>()
expectTypeOf(a.pipe(Loop.until((n) => n > 0))).toEqualTypeOf<Is<number, "a">>()
expectTypeOf(Loop.until(a, (n) => n > 0, { timeout: 1 })).toEqualTypeOf<Is<number, "a" | TimeoutError>>()

export const groups = Effect.gen(function* () {
  const plain = yield* TaskGroup.make<number, "a">()({ concurrency: 2 })
  const collecting = yield* TaskGroup.make<number, "a">()({ onError: "collect", timeout: 5 })
  expectTypeOf(TaskGroup.wait(plain)).toEqualTypeOf<Is<Array<number>, "a" | Cancelled>>()
  expectTypeOf(TaskGroup.wait(collecting)).toEqualTypeOf<
    Is<Array<number>, TasksFailed<"a" | Cancelled | TimeoutError> | Cancelled | TimeoutError>
  >()
  yield* TaskGroup.configure(collecting, { concurrency: 3, timeout: 9 })
  yield* plain.pipe(TaskGroup.add(a))
  // @ts-expect-error -- the group's tasks give numbers
  yield* TaskGroup.add(plain, b)
  // @ts-expect-error -- the group's errors do not include a time-out
  yield* TaskGroup.configure(plain, { timeout: 1 })
})
