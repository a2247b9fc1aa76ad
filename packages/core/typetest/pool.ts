import type { Cancelled, Closed, Future, PoolFull, TimeoutError } from "@millrace/core"
import { Sizer, TaskPool } from "@millrace/core"
import { Effect, type Scope } from "effect"
import { expectTypeOf } from "vitest"

declare const task: Effect.Effect<number, "mine", "service">
declare const connect: Effect.Effect<{ readonly socket: 1 }, "refused", "network" | Scope.Scope>
declare const read: Effect.Effect<number, "down", "config">
declare const maybe: number | undefined

type Run<E> = Effect.Effect<number, "mine" | Cancelled | E, "service">

export const check = Effect.gen(function* () {
  const plain = yield* TaskPool.make(4)
  expectTypeOf(TaskPool.run(plain, task)).toEqualTypeOf<Run<Closed>>()
  expectTypeOf(TaskPool.run(plain, task, { priority: 1, key: "a" })).toEqualTypeOf<Run<Closed>>()
  expectTypeOf(TaskPool.run(plain, task, { runTimeout: 1 })).toEqualTypeOf<Run<Closed | TimeoutError>>()
  expectTypeOf(TaskPool.run(plain, task, { timeout: maybe })).toEqualTypeOf<Run<Closed | TimeoutError>>()
  expectTypeOf(plain.pipe(TaskPool.run(task))).toEqualTypeOf<Run<Closed>>()
  expectTypeOf(TaskPool.submit(plain, task)).toEqualTypeOf<
    Effect.Effect<Future.Future<number, "mine" | Closed>, Closed, "service">
  >()

  const unbounded = yield* TaskPool.make({ size: 4, whenFull: "reject" })
  const waiting = yield* TaskPool.make({ size: 4, queue: 2 })
  const rejecting = yield* TaskPool.make({ size: 4, queue: 2, whenFull: "reject" })
  const lenient = yield* TaskPool.make({ size: 4, whenClosed: "callerRuns" })
  expectTypeOf(TaskPool.run(unbounded, task)).toEqualTypeOf<Run<Closed>>()
  expectTypeOf(TaskPool.run(waiting, task)).toEqualTypeOf<Run<Closed>>()
  expectTypeOf(TaskPool.run(rejecting, task)).toEqualTypeOf<Run<Closed | PoolFull>>()
  expectTypeOf(TaskPool.run(lenient, task)).toEqualTypeOf<Run<never>>()

  const making = TaskPool.make({ size: Sizer.every(100, read), worker: { create: connect } })
  expectTypeOf<Effect.Services<typeof making>>().toEqualTypeOf<"network" | "config" | Scope.Scope>()
  const used = TaskPool.run(yield* making, ({ socket }) => Effect.succeed(socket))
  expectTypeOf(used).toEqualTypeOf<Effect.Effect<1, "refused" | Closed | Cancelled>>()
})
