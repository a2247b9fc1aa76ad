/** What a listener, a schedule or a sizer needs is part of the result's services. */
import { Batcher, Flow, KvCache, Loop, Retry, Sizer, SlotServer, TaskGroup, TaskPool } from "@millrace/core"
import { Effect, pipe, Schedule, type Scope } from "effect"
import { expectTypeOf } from "vitest"
import { connect, handler, log, lookUp, lookUpAll, servicesOf, task } from "./fixtures.ts"

declare const sizer: Sizer.Sizer<"Load">
const options = { onProgress: log, concurrency: sizer }

// Each is compared alone, since in a union one function's services would hide their absence from another's.
type Each<T extends ReadonlyArray<unknown>> = { [K in keyof T]: (services: T[K]) => void }[number]
declare const allSame: <const T extends ReadonlyArray<unknown>>(
  ...services: T
) => { union: T[number]; common: Each<T> extends (services: infer Common) => void ? Common : never }
type Are<R> = { union: [R]; common: [R] }

expectTypeOf(
  allSame(
    servicesOf(Flow.all([task], options)),
    servicesOf(Flow.allSettled([task], options)),
    servicesOf(Flow.race([task], options)),
    servicesOf(Flow.any([task], options)),
    servicesOf(Flow.take([task], 1, options)),
    servicesOf(Flow.last([task], 1, options)),
    servicesOf(Flow.quorum([task], 1, options)),
    servicesOf(Flow.hedge(task, { ...options, delay: 1 })),
    servicesOf(Flow.map([1], lookUp, options)),
    servicesOf(Flow.mapSettled([1], lookUp, options)),
    servicesOf(Flow.forEach([1], lookUp, options)),
    servicesOf(Flow.times(1, lookUp, options)),
    servicesOf(Flow.mapStream([1], lookUp, options)),
    servicesOf(Loop.consume([1], lookUp, options)),
    servicesOf(pipe([task], Flow.all(options))),
    servicesOf(pipe([task], Flow.allSettled(options))),
    servicesOf(pipe([task], Flow.race(options))),
    servicesOf(pipe([task], Flow.any(options))),
    servicesOf(pipe([task], Flow.take(1, options))),
    servicesOf(pipe([task], Flow.quorum(1, options))),
    servicesOf(pipe(task, Flow.hedge({ ...options, delay: 1 }))),
    servicesOf(pipe([1], Flow.map(lookUp, options))),
    servicesOf(pipe([1], Flow.mapSettled(lookUp, options))),
    servicesOf(pipe([1], Flow.forEach(lookUp, options))),
    servicesOf(pipe([1], Flow.mapStream(lookUp, options))),
    servicesOf(pipe([1], Loop.consume(lookUp, options))),
  ),
).toEqualTypeOf<Are<"Db" | "Log" | "Load">>()

const schedule = Schedule.tap(Schedule.recurs(1), () => Effect.ignore(log(1)))
expectTypeOf(
  allSame(
    servicesOf(Flow.series([task], { onProgress: ({ done }) => log(done) })),
    servicesOf(Flow.seriesSettled([task], { onProgress: ({ done }) => done > 1 && log(done) })),
    servicesOf(
      Flow.map([1], lookUp, { onProgress: async ({ done }) => done, concurrency: "unbounded" }).pipe(Effect.tap(log)),
    ),
    servicesOf(Retry.run(task, { onRetry: ({ error }) => log(error.length) })),
    servicesOf(Retry.run(task, { schedule })),
    servicesOf(task.pipe(Retry.run({ onRetry: ({ error }) => log(error.length) }))),
    servicesOf(task.pipe(Retry.run({ schedule }))),
  ),
).toEqualTypeOf<Are<"Db" | "Log">>()

expectTypeOf(
  allSame(
    servicesOf(TaskPool.make({ size: 1, onEvent: ({ type }) => log(type) })),
    servicesOf(TaskPool.named("io", { size: 1, onEvent: log })),
    servicesOf(SlotServer.make({ slots: 1, handler, onEvent: ({ type }) => log(type) })),
  ),
).toEqualTypeOf<Are<"Log" | Scope.Scope>>()

expectTypeOf(servicesOf(TaskPool.make({ size: sizer, onEvent: log, worker: { create: connect } }))).toEqualTypeOf<
  ["Load" | "Log" | "Net" | Scope.Scope]
>()
expectTypeOf(servicesOf(TaskGroup.make()({ concurrency: sizer }))).toEqualTypeOf<["Load" | Scope.Scope]>()
expectTypeOf(
  allSame(
    servicesOf(Batcher.make({ run: lookUpAll, concurrency: sizer })),
    servicesOf(Batcher.named("users", { run: lookUpAll, concurrency: sizer })),
    servicesOf(KvCache.make({ loadMany: lookUpAll, batch: { concurrency: sizer } })),
  ),
).toEqualTypeOf<Are<"Db" | "Load" | Scope.Scope>>()

// A listener that gives anything else needs nothing.
declare const seen: Array<unknown>
declare const unknownResult: () => unknown
expectTypeOf(
  allSame(
    servicesOf(Flow.all([task], { onProgress: (progress) => seen.push(progress) })),
    servicesOf(Flow.all([task], { onProgress: unknownResult })),
    servicesOf(Flow.all([task], { onProgress: () => Effect.callback(() => {}) })),
    servicesOf(Flow.all([task], JSON.parse("{}"))),
    servicesOf(Flow.all([task], { concurrency: JSON.parse("1") })),
    servicesOf(Flow.all([task], { onProgress: () => JSON.parse("1") })),
    servicesOf(Flow.all([task], { onProgress: () => Effect.fail("no") })),
    servicesOf(Flow.all([task], { concurrency: Sizer.every(1, () => 1) })),
    servicesOf(Retry.run(task, { onRetry: (info) => seen.push(info), schedule: Schedule.recurs(1) })),
  ),
).toEqualTypeOf<Are<"Db">>()
