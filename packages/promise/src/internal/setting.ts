import { type Ambient, captureAmbient, check, currentEntry, isRecord, Join } from "@millrace/core/private"
import type * as TaskPool from "@millrace/core/TaskPool"
import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type { Stop, Task, TaskContext } from "../types.ts"
import { call } from "./call.ts"
import { PooledContext, type Shared } from "./poolContext.ts"
import { isPool, viewOf } from "./poolView.ts"
import { root } from "./runtime.ts"
import { signalOf, throwIfAborted } from "./signals.ts"
import { BaseContext, fromPromise, type Run } from "./task.ts"
import type { Pool } from "./types/pool.ts"

export interface Placement extends Stop {
  readonly pool?: Pool<unknown> | undefined
  readonly join?: boolean | undefined
}

/** What core takes of the options `O`. */
export type CoreOptions<O> = Omit<O, "pool" | "signal" | "join"> & {
  readonly pool: TaskPool.TaskPool<unknown, unknown> | undefined
}

type AnyEffect = Effect.Effect<unknown, unknown>

/** Where the tasks of one call run: its options in core's form, its services, and its tasks as effects. */
export class Setting<O extends Placement> {
  readonly options: CoreOptions<O>
  readonly context: Context.Context<never>
  readonly signal: AbortSignal | undefined
  private readonly shared: Shared<unknown> | undefined
  /** Each task starts afresh from the caller's stores, whatever the one before did with `enterWith`. */
  private readonly ambient: Ambient = captureAmbient()

  /** Throws for a bad `pool`, `signal` or `join`. */
  constructor(options: O = {} as O) {
    const { join, pool } = check.record("options", options)
    if (isPool(options)) throw new TypeError("options must be an object such as { pool }, but got the pool itself")
    const view = pool === undefined ? undefined : viewOf(pool)
    const context = view?.context ?? root
    this.shared = view?.shared
    this.signal = signalOf(options)
    this.context = check.flag("join", join) ? Context.add(context, Join, true) : context
    const isCore = (pool ?? join ?? this.signal) === undefined
    this.options = (
      isCore ? options : { ...options, pool: view?.shared.core, signal: undefined, join: undefined }
    ) as never
  }

  /** Throws if the signal has aborted: an earlier listener of it may have freed a slot, before ours was called. */
  contextOf(run: Run): TaskContext {
    throwIfAborted(this.signal)
    return this.shared === undefined
      ? new BaseContext(run)
      : new PooledContext(run, currentEntry(run.context)!, this.shared)
  }

  /** A task whose context also has the fields of `extra`. */
  task<A>(task: Task<A, never>, extra?: object, name = "task"): Effect.Effect<A, unknown> {
    check.callable(name, task)
    return fromPromise((run) =>
      this.ambient.runInAsyncScope(task, undefined, Object.assign(this.contextOf(run), extra) as never),
    )
  }

  tasks(tasks: Iterable<unknown>): Array<AnyEffect> {
    if (typeof tasks?.[Symbol.iterator] !== "function") check.refuse("tasks", "an iterable of functions", tasks)
    return Array.from(tasks, (task, index) => this.task(task as Task<unknown, never>, undefined, `tasks[${index}]`))
  }

  /** As `tasks`, for a list or a record. */
  shape(tasks: object): Array<AnyEffect> {
    if (!isRecord(tasks)) return this.tasks(tasks as Iterable<unknown>)
    const entries = Object.entries(tasks).map(([name, task]) => [name, this.task(task, undefined, `tasks.${name}`)])
    return Object.fromEntries(entries) as Array<AnyEffect>
  }

  /** A function of each item, whose context also has the item's `index`. */
  each<I, A>(
    f: (item: I, context: never) => A | PromiseLike<A>,
  ): (item: I, index: number) => Effect.Effect<A, unknown> {
    check.callable("fn", f)
    return (item, index) =>
      fromPromise((run) => {
        const context: TaskContext & { index?: number } = this.contextOf(run)
        context.index = index
        return this.ambient.runInAsyncScope(f, undefined, item, context as never)
      })
  }
}

/** Runs the effect that `build` makes, under the `signal` and `join` of `options`. Core applies the rest. */
export const callWith = <A, O extends Placement>(
  options: O | undefined,
  build: (setting: Setting<O>) => AnyEffect,
): Promise<A> => {
  try {
    const setting = new Setting(options)
    const { context, signal } = setting
    return call(build(setting), signal && { signal }, context) as Promise<A>
  } catch (error) {
    return Promise.reject(error)
  }
}
