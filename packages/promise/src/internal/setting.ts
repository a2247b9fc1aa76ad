import { check, Join } from "@millrace/core/Adapter"
import type * as TaskPool from "@millrace/core/TaskPool"
import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type { Pool } from "../pool.ts"
import type { Stop, Task, TaskContext } from "../types.ts"
import { call } from "./call.ts"
import { isPool, type Shared, viewOf } from "./poolView.ts"
import { PooledContext } from "./poolWork.ts"
import { BaseContext, fromPromise, PromiseWork, type Run } from "./promiseWork.ts"
import { root } from "./runtime.ts"

export interface Placement extends Stop {
  readonly pool?: Pool<unknown> | undefined
  readonly join?: boolean | undefined
}

/** What core takes of the options `O`. The time limit on the whole goes with the signal, in `call`. */
export type CoreOptions<O> = Omit<O, "pool" | "timeout"> & {
  readonly pool: TaskPool.TaskPool<unknown, unknown> | undefined
  readonly timeout: undefined
  readonly signal?: AbortSignal | undefined
}

class ItemWork<I, A> extends PromiseWork<A> {
  private readonly setting: Setting<Placement>
  private readonly f: (item: I, context: never) => A | PromiseLike<A>
  private readonly item: I
  private readonly index: number

  constructor(setting: Setting<Placement>, f: ItemWork<I, A>["f"], item: I, index: number) {
    super()
    this.setting = setting
    this.f = f
    this.item = item
    this.index = index
  }

  protected invoke(run: Run): A | PromiseLike<A> {
    const context: TaskContext & { index?: number } = this.setting.contextOf(run)
    context.index = this.index
    const f = this.f
    return f(this.item, context as never)
  }
}

/** Where the tasks of one call run: its options in core's form, its services, and its tasks as effects. */
export class Setting<O extends Placement> {
  readonly options: CoreOptions<O>
  readonly context: Context.Context<never>
  private readonly shared: Shared<unknown> | undefined

  /** Throws for a bad `pool` or `join`. */
  constructor(options: O = {} as O) {
    const { join, pool } = check.record("options", options)
    if (isPool(options)) throw new TypeError("options must be an object such as { pool }, but got the pool itself")
    const view = pool === undefined ? undefined : viewOf(pool)
    const context = view?.context ?? root
    this.shared = view?.shared
    this.context = check.flag("join", join) ? Context.add(context, Join, true) : context
    this.options = { ...options, pool: view?.shared.core, timeout: undefined }
  }

  /** Throws if the signal has aborted: an earlier listener of it may have freed a slot, before ours was called. */
  contextOf(run: Run): TaskContext {
    if (this.options.signal?.aborted) throw this.options.signal.reason
    return this.shared === undefined ? new BaseContext(run) : new PooledContext(run, this.shared)
  }

  /** A task whose context also has the fields of `extra`. */
  task<A>(task: Task<A, never>, extra?: object, name = "task"): Effect.Effect<A, unknown> {
    check.callable(name, task)
    return fromPromise((run) => task(Object.assign(this.contextOf(run), extra) as never))
  }

  tasks(tasks: Iterable<Task<unknown, never>>): Array<Effect.Effect<unknown, unknown>> {
    if (typeof tasks?.[Symbol.iterator] !== "function") check.refuse("tasks", "an iterable of functions", tasks)
    return Array.from(tasks, (task, index) =>
      this.task(typeof task === "function" ? task : check.callable(`tasks[${index}]`, task)),
    )
  }

  /** A function of each item, whose context also has the item's `index`. */
  each<I, A>(f: ItemWork<I, A>["f"]): (item: I, index: number) => Effect.Effect<A, unknown> {
    check.callable("fn", f)
    return (item, index) => new ItemWork(this, f, item, index)
  }
}

/** Runs the effect that `build` makes, under the `signal`, `timeout`, `pool` and `join` of `options`. */
export const callWith = <A, O extends Placement>(
  options: O | undefined,
  build: (setting: Setting<O>) => Effect.Effect<unknown, unknown>,
): Promise<A> => {
  try {
    const setting = new Setting(options)
    return call(build(setting), options, setting.context) as Promise<A>
  } catch (error) {
    return Promise.reject(error)
  }
}
