/** Runs effects under a limit, with a queue, priorities, keys, a rate limit and workers. */
import * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { dual } from "effect/Function"
import type { Pipeable } from "effect/Pipeable"
import type * as Scope from "effect/Scope"
import type { Covariant } from "effect/Types"
import type { Cancelled, Closed, PoolFull } from "./Errors.ts"
import type { Future } from "./Future.ts"
import * as check from "./internal/check.ts"
import { EqualMap } from "./internal/keyMap.ts"
import type { Timed } from "./internal/limits.ts"
import { attachMetrics } from "./internal/pool/metrics.ts"
import { statsOf } from "./internal/pool/monitor.ts"
import type { Options, RunOptions } from "./internal/pool/options.ts"
import { Pool, poolOf, type TypeId } from "./internal/pool/pool.ts"
import type { PoolTask } from "./internal/pool/poolTask.ts"
import { type AnyOptions, poolSettings, runSettings } from "./internal/pool/settings.ts"
import type { Issuer } from "./internal/pool/tickets.ts"
import { Registry } from "./internal/registry.ts"
import { acquireShared } from "./internal/shared.ts"
import type { Observer } from "./internal/task.ts"
import { launch, work } from "./internal/work.ts"
import type { PoolStats, WhenClosed, WhenFull } from "./shapes/pool.ts"

export type { Options, RunOptions, WorkerOptions } from "./internal/pool/options.ts"

/** A pool whose tasks get a worker `W`. `E` is how the pool itself can fail a task, given its options. */
export interface TaskPool<out W = unknown, out E = Closed> extends Pipeable {
  readonly [TypeId]: typeof TypeId
  readonly "~types"?: Covariant<{ readonly worker: W; readonly error: E }>
  /** The name in its options. */
  readonly name: string | undefined
}

/** What a pool runs: an effect, or a function from the pool's worker to one. */
export type Task<A, E = never, R = never, W = undefined> =
  | Effect.Effect<A, E, R>
  | ((worker: W) => Effect.Effect<A, E, R>)

/** The errors with which a pool that has these options can turn a task away. */
export type Refusal<Queue, Full, After> =
  | (Queue extends number ? (Full extends "reject" ? PoolFull : never) : never)
  | (After extends "callerRuns" ? never : Closed)

/** The options that decide a pool's `Refusal`, each with its exact type. */
export interface Policies<Queue, Full, After> {
  readonly queue?: Queue
  readonly whenFull?: Full
  readonly whenClosed?: After
}

/** Whether a value is a `TaskPool`. */
export const isTaskPool = (value: unknown): value is TaskPool<unknown, unknown> => value instanceof Pool

/**
 * Makes a pool from its size or its options. Closing the scope closes the pool: tasks get `grace`, the rest are
 * cancelled, and the scope waits until they have stopped and the workers are released.
 */
export const make = <
  W = undefined,
  E = never,
  R = never,
  RSizer = never,
  Queue extends number | undefined = undefined,
  Full extends WhenFull | undefined = undefined,
  After extends WhenClosed | undefined = undefined,
>(
  options: number | (Options<W, E, R, RSizer> & Policies<Queue, Full, After>),
): Effect.Effect<TaskPool<W, E | Refusal<Queue, Full, After>>, never, R | RSizer | Scope.Scope> =>
  acquire((context) => open(options, context))

/**
 * The one pool of this name in the process: made if options are given and it does not exist, and otherwise found.
 * It runs in its first caller's context, and closes with the last scope that asked for it. It is a defect to ask for
 * a missing pool by name alone, or for an existing one with other options.
 */
export const named: {
  (name: string): Effect.Effect<TaskPool<unknown, Closed | PoolFull>, never, Scope.Scope>
  <
    W = undefined,
    E = never,
    R = never,
    RSizer = never,
    Queue extends number | undefined = undefined,
    Full extends WhenFull | undefined = undefined,
    After extends WhenClosed | undefined = undefined,
  >(
    name: string,
    options: number | (Omit<Options<W, E, R, RSizer>, "name"> & Policies<Queue, Full, After>),
  ): Effect.Effect<TaskPool<W, E | Refusal<Queue, Full, After>>, never, R | RSizer | Scope.Scope>
} = (name: string, input?: number | AnyOptions) =>
  acquire<never, never, never>((context) => {
    const options = typeof input === "number" ? { size: input } : input
    return (names ??= new Registry("pool")).get(name, options, (forget) => {
      const pool = open({ ...options!, name }, context)
      pool.onClose = forget
      return pool
    })
  })

/**
 * Runs a task and waits for its result. It runs in the caller's context, on a fiber of its own. If the caller is
 * interrupted or a time limit passes, the task leaves the queue, or is interrupted and waited for. It fails with
 * `Cancelled` if the pool drops it, is cleared, or runs out of grace.
 */
export const run: {
  <A, E, R, W, O extends RunOptions = {}>(
    task: Task<A, E, R, W>,
    options?: O,
  ): <EPool>(self: TaskPool<W, EPool>) => Effect.Effect<A, E | EPool | Cancelled | Timed<O>, R>
  <W, EPool, A, E, R, O extends RunOptions = {}>(
    self: TaskPool<W, EPool>,
    task: Task<A, E, R, NoInfer<W>>,
    options?: O,
  ): Effect.Effect<A, E | EPool | Cancelled | Timed<O>, R>
} = /* @__PURE__ */ dual(
  (args) => isTaskPool(args[0]),
  (self: AnyPool, task: AnyTask, options?: RunOptions) =>
    work<unknown, unknown, unknown>((host) =>
      offer(self, task, host.context, options, true, { onSettled: (exit) => host.done(exit) }),
    ),
)

/**
 * Waits only until the task is admitted, and gives its future: this is how a producer gets backpressure. From then on
 * the task belongs to the pool. A dropped task gives a cancelled future. Under `callerRuns` this waits for the result.
 */
export const submit: {
  <A, E, R, W, O extends RunOptions = {}>(
    task: Task<A, E, R, W>,
    options?: O,
  ): <EPool>(self: TaskPool<W, EPool>) => Effect.Effect<Future<A, E | EPool | Timed<O>>, Refused<EPool> | Timed<O>, R>
  <W, EPool, A, E, R, O extends RunOptions = {}>(
    self: TaskPool<W, EPool>,
    task: Task<A, E, R, NoInfer<W>>,
    options?: O,
  ): Effect.Effect<Future<A, E | EPool | Timed<O>>, Refused<EPool> | Timed<O>, R>
} = /* @__PURE__ */ dual(
  (args) => isTaskPool(args[0]),
  (self: AnyPool, task: AnyTask, options?: RunOptions) =>
    work<unknown, unknown, unknown>((host) =>
      offer(self, task, host.context, options, false, {
        onAdmitted: (future, refusal) => host.done(refusal ?? Exit.succeed(future)),
      }),
    ),
)

/** Turns a function into one whose every call is `run` on the pool. `f` is called once the call has its slot. */
export const wrap: {
  <Args extends ReadonlyArray<unknown>, A, E, R, O extends RunOptions = {}>(
    f: (...args: Args) => Effect.Effect<A, E, R>,
    options?: O,
  ): <W, EPool>(self: TaskPool<W, EPool>) => (...args: Args) => Effect.Effect<A, E | EPool | Cancelled | Timed<O>, R>
  <W, EPool, Args extends ReadonlyArray<unknown>, A, E, R, O extends RunOptions = {}>(
    self: TaskPool<W, EPool>,
    f: (...args: Args) => Effect.Effect<A, E, R>,
    options?: O,
  ): (...args: Args) => Effect.Effect<A, E | EPool | Cancelled | Timed<O>, R>
} = /* @__PURE__ */ dual(
  (args) => isTaskPool(args[0]),
  (self: AnyPool, f: (...args: Array<unknown>) => Effect.Effect<unknown, unknown, unknown>, options?: RunOptions) =>
    (...args: Array<unknown>) =>
      run(self, () => f(...args), options),
)

/** Sets the size, also to 0. Shrinking interrupts nothing. Under a sizer, it holds until the next decision. */
export const resize: {
  (size: number): (self: AnyPool) => Effect.Effect<void>
  (self: AnyPool, size: number): Effect.Effect<void>
} = /* @__PURE__ */ dual(2, (self: AnyPool, size: number) => Effect.sync(() => poolOf(self).resize(size)))

/** Asks the pool's sizer for a decision now, and waits for it. Does nothing for a pool of fixed size. */
export const adjust = (self: AnyPool): Effect.Effect<void> =>
  Effect.suspend(() => poolOf(self).sizing?.adjust() ?? Effect.void)

/** Starts no more tasks until `resume` or `close`. Running tasks go on, and new ones are queued. */
export const pause = (self: AnyPool): Effect.Effect<void> => Effect.sync(() => poolOf(self).setPaused(true))

/** Undoes `pause`. */
export const resume = (self: AnyPool): Effect.Effect<void> => Effect.sync(() => poolOf(self).setPaused(false))

/** Cancels every task that has not started, those that wait for room included, and gives their number. */
export const clear = (self: AnyPool): Effect.Effect<number> => Effect.sync(() => poolOf(self).clear())

/** Waits until no task is waiting or running. From a task, it waits for all but that task and its ancestors. */
export const idle = (self: AnyPool): Effect.Effect<void> => Effect.suspend(() => poolOf(self).drained(false))

/**
 * Stops accepting tasks, resumes a paused pool, and waits until the accepted tasks have ended and the workers are
 * released. After `grace` (default: no limit) the rest are cancelled. From a task, it spares that task and its
 * ancestors, and does not wait for them.
 */
export const close: {
  (options?: CloseOptions): (self: AnyPool) => Effect.Effect<void>
  (self: AnyPool, options?: CloseOptions): Effect.Effect<void>
} = /* @__PURE__ */ dual(
  (args) => isTaskPool(args[0]),
  (self: AnyPool, options: CloseOptions = {}) =>
    Effect.withFiber((fiber) => {
      const pool = poolOf(self)
      pool.shut(check.millis("grace", check.record("options", options).grace, Infinity), fiber.context)
      return pool.drained(true)
    }),
)

/** How `close` treats accepted tasks. */
export interface CloseOptions {
  /** How long they may go on. Default: until they end. */
  readonly grace?: Duration.Input | undefined
}

/** The pool's levels, totals and recent rates. */
export const stats = (self: AnyPool): Effect.Effect<PoolStats> => Effect.sync(() => statsOf(poolOf(self)))

/**
 * `make` outside a fiber. The caller must close the pool, it has no metrics, and its keys compare as in a `Map`.
 * Throws for a bad option.
 */
export const makeUnsafe = <W = undefined, E = never, R = never>(
  options: number | Options<W, E, R>,
  context: Context.Context<Exclude<R, Scope.Scope>>,
): TaskPool<W, E | Closed | PoolFull> => new Pool(poolSettings(options), context) as TaskPool<W, never>

/**
 * `run` and `submit` outside a fiber. The observer is told of each step, perhaps before this returns; if it has
 * `onSettled`, the caller counts as waiting for the task. Throws for a bad option.
 */
export const offerUnsafe = <W, EPool, A, E, R, O extends RunOptions = {}>(
  self: TaskPool<W, EPool>,
  task: Task<A, E, R, NoInfer<W>>,
  context: Context.Context<R>,
  options: O | undefined,
  observer: Observer<A, E | EPool | Timed<O>>,
): Future<A, E | EPool | Timed<O>> =>
  offer<A, E | EPool | Timed<O>>(self, task, context, options, observer.onSettled !== undefined, observer)

/**
 * Behind a long backlog, queues a task that has no options in very little memory, and gives the promise of its result.
 * The issuer turns `ticket` into the task when its turn is near. Otherwise gives nothing: call `offerUnsafe`.
 */
export const parkUnsafe = <T>(self: AnyPool, ticket: T, issuer: Issuer<T>): Promise<unknown> | undefined => {
  const pool = poolOf(self)
  return pool.takesTickets ? pool.tickets.add(ticket, issuer) : undefined
}

/** `close` with no grace outside a fiber, without waiting. `reason` replaces `Cancelled` as the tasks' error. */
export const abortUnsafe = (self: AnyPool, reason: unknown): void => poolOf(self).shut(0, Context.empty(), reason)

type AnyPool = TaskPool<unknown, unknown>
type AnyTask = Task<unknown, unknown, unknown, unknown>
type Refused<EPool> = Extract<EPool, Closed | PoolFull>

let names: Registry<Pool> | undefined

const open = (options: number | AnyOptions, context: Context.Context<never>): Pool => {
  const pool = new Pool(poolSettings(options), context, new EqualMap())
  if (pool.name !== undefined) attachMetrics(pool, pool.name)
  return pool
}

const acquire = <W, E, R>(
  find: (context: Context.Context<R>) => Pool,
): Effect.Effect<TaskPool<W, E>, never, R | Scope.Scope> =>
  acquireShared(find, (pool) => {
    pool.onClose?.()
    return close(pool as AnyPool, { grace: pool.settings.grace })
  }) as Effect.Effect<TaskPool<W, E>, never, R | Scope.Scope>

const offer = <A, E>(
  self: AnyPool,
  task: Task<A, E, unknown, never>,
  context: Context.Context<never>,
  options: RunOptions | undefined,
  awaited: boolean,
  observer: Observer<A, E>,
): PoolTask<A, E> => {
  const effect = Effect.isEffect(task)
    ? (task as Effect.Effect<A, E, unknown>)
    : typeof task === "function"
      ? work<A, E, unknown>((host) =>
          launch(
            Effect.suspend(() => task(host.worker as never)),
            host,
          ),
        )
      : check.refuse("task", "an effect, or a function from the worker to one", task)
  return poolOf(self).offer(effect, context, runSettings(options), awaited, observer)
}
