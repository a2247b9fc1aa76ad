import {
  type Ambient,
  attemptIn,
  captureAmbient,
  check,
  type Execution,
  isRecord,
  Join,
  misuse,
  type PromiseTask,
  specimenKeeper,
} from "@millrace/core/private"
import type * as TaskPool from "@millrace/core/TaskPool"
import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type { Stop, Task, TaskContext } from "../types.ts"
import { Call, call } from "./call.ts"
import { withoutMisspelt } from "./misspelt.ts"
import { PooledContext, type Shared } from "./poolContext.ts"
import { isPool, viewOf } from "./poolView.ts"
import { root } from "./runtime.ts"
import { signalOf, throwIfAborted } from "./signals.ts"
import { BaseContext, fromPromise } from "./task.ts"
import type { Pool } from "./types/pool.ts"

export interface PlacementOptions extends Stop {
  readonly pool?: Pool<unknown> | undefined
  readonly join?: boolean | undefined
  readonly retry?: unknown
}

/** What core takes of the options `O`. */
export type CoreOptions<O> = Omit<O, "pool" | "signal" | "join"> & {
  readonly pool: TaskPool.TaskPool<unknown, unknown> | undefined
}

type AnyEffect = Effect.Effect<unknown, unknown>

const keepSpecimens = /* @__PURE__ */ specimenKeeper<void>(() => {
  const unused = new Call(root).asSpecimen()
  return [unused, new Placement(), Object.assign(new BaseContext(unused), { attempt: 1, index: 0 })]
})

/** Where the tasks of one call run: its options in core's form, its services, and its tasks as effects. */
export class Placement<O extends PlacementOptions> {
  readonly context: Context.Context<never>
  readonly signal: AbortSignal | undefined
  private readonly shared: Shared<unknown> | undefined
  private readonly given: O
  private readonly retries: boolean
  private adapted: CoreOptions<O> | undefined = undefined
  /** Each task starts afresh from the caller's stores, whatever the one before did with `enterWith`. */
  readonly ambient: Ambient = captureAmbient()

  /** Throws for a bad `pool`, `signal` or `join`. */
  constructor(options: O = {} as O) {
    const { join, pool } = check.record("options", options)
    if (isPool(options))
      throw misuse(new TypeError("options must be an object such as { pool }, but got the pool itself"))
    const view = pool === undefined ? undefined : viewOf(pool)
    const context = view?.context ?? root
    this.shared = view?.shared
    this.signal = signalOf(options)
    this.context = check.flag("join", join) ? Context.add(context, Join, true) : context
    this.given = options
    this.retries = options.retry !== undefined
  }

  /** Read it after `tasks` or `shape`, which adapt its `each`. */
  get options(): CoreOptions<O> {
    const { given, shared, signal } = this
    const isCore = (shared ?? given.join ?? signal) === undefined
    return (this.adapted ??= withoutMisspelt(
      isCore ? given : { ...given, pool: shared?.core, signal: undefined, join: undefined },
    ) as never)
  }

  /** Throws if the signal has aborted: an earlier listener of it may have freed a slot, before ours was called. */
  contextOf(execution: Execution): TaskContext {
    throwIfAborted(this.signal)
    return this.shared === undefined ? new BaseContext(execution) : new PooledContext(execution, this.shared)
  }

  /** A task whose context also has the fields of `extra`. */
  task<A>(task: Task<A, never>, extra?: object, name = "task"): PromiseTask<A> {
    check.callable(name, task)
    return fromPromise((execution) =>
      this.ambient.runInAsyncScope(task, undefined, Object.assign(this.contextOf(execution), extra) as never),
    )
  }

  /** As `task`, for a flow, whose context also has `attempt`. */
  attempted<A>(task: Task<A, never>, extra?: object, name = "task"): PromiseTask<A> {
    check.callable(name, task)
    return fromPromise((execution) =>
      this.ambient.runInAsyncScope(task, undefined, Object.assign(this.flowContextOf(execution), extra) as never),
    )
  }

  tasks(tasks: Iterable<unknown>): Array<AnyEffect> {
    if (typeof tasks?.[Symbol.iterator] !== "function") check.refuse("tasks", "an iterable of functions", tasks)
    return this.listForEach(tasks).map((task, index) =>
      this.attempted(task as Task<unknown, never>, undefined, `tasks[${index}]`),
    )
  }

  /** As `tasks`, for a list or a record. */
  shape(tasks: object): Array<AnyEffect> {
    if (!isRecord(tasks)) return this.tasks(tasks as Iterable<unknown>)
    const names = Object.keys(tasks)
    const list = this.listForEach(Object.values(tasks))
    const entries = names.map((name, index) => [name, this.attempted(list[index]!, undefined, `tasks.${name}`)])
    return Object.fromEntries(entries) as Array<AnyEffect>
  }

  /** A function of each item, whose context also has the item's `index`. */
  each<I, A>(
    f: (item: I, context: never) => A | PromiseLike<A>,
  ): (item: I, index: number) => Effect.Effect<A, unknown> {
    check.callable("fn", f)
    keepSpecimens()
    return (item, index) =>
      fromPromise((execution) => {
        const context: TaskContext & { index?: number } = this.flowContextOf(execution)
        context.index = index
        return this.ambient.runInAsyncScope(f, undefined, item, context as never)
      })
  }

  private flowContextOf(execution: Execution): TaskContext {
    const context: TaskContext & { attempt?: number } = this.contextOf(execution)
    context.attempt = this.retries ? attemptIn(execution.context) : 1
    return context
  }

  /** Lists the tasks, and has the option `each` see them in place of their effects. */
  private listForEach<T>(tasks: Iterable<T>): Array<T> {
    const list = Array.from(tasks)
    const { each } = this.options as { readonly each?: unknown }
    if (typeof each === "function") {
      this.adapted = { ...this.options, each: (_: unknown, index: number): unknown => each(list[index], index) }
    }
    return list
  }
}

/** Runs the effect that `build` makes, under the `signal` and `join` of `options`. Core applies the rest. */
export const callWith = <A, O extends PlacementOptions>(
  options: O | undefined,
  build: (placement: Placement<O>) => AnyEffect,
): Promise<A> => {
  try {
    const placement = new Placement(options)
    const { context, signal } = placement
    return call(build(placement), signal && { signal }, context) as Promise<A>
  } catch (error) {
    return Promise.reject(error)
  }
}
