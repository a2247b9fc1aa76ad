import {
  type Ambient,
  captureAmbient,
  currentEntry,
  descend,
  Entry,
  type Runner,
  type RunSettings,
  type StopStatus,
} from "@millrace/core/private"
import type { Outcome } from "@millrace/core/Shapes"
import type * as Context from "effect/Context"
import type * as Exit from "effect/Exit"
import type { Task } from "../types.ts"
import { PooledContext, type Shared } from "./poolContext.ts"
import { rejectWith } from "./rejection.ts"
import { errorOf, root } from "./runtime.ts"
import { unwatch, watch, type Watcher } from "./signals.ts"
import { isThenable, Run } from "./task.ts"
import type { PoolContext } from "./types/pool.ts"

/** One `pool.run`. A promise needs no fiber, so this runs the task for the pool itself. */
export class PromiseRunner<A, W> extends Run implements Runner, Watcher {
  isStopping = false
  private readonly shared: Shared<W>
  private readonly entry: Entry
  private readonly callerSignal: AbortSignal | undefined
  /** Cleared when it is called. */
  private task: Task<A, PoolContext<W>> | undefined
  /** Cleared when the caller has been answered. */
  private resolve: ((value: A | PromiseLike<A>) => void) | undefined
  private readonly reject: (error: unknown) => void
  private ambient: Ambient | undefined = undefined

  constructor(
    shared: Shared<W>,
    context: Context.Context<never>,
    task: Task<A, PoolContext<W>>,
    settings: RunSettings,
    signal: AbortSignal | undefined,
    resolve: (value: A | PromiseLike<A>) => void,
    reject: (error: unknown) => void,
  ) {
    super(context)
    this.shared = shared
    this.entry = new Entry(shared.core, this, settings, true)
    this.callerSignal = signal
    this.task = task
    this.resolve = resolve
    this.reject = reject
  }

  /** Throws for a bad cost. */
  offer(): void {
    const { context, entry, shared } = this
    shared.core.take(entry)
    if (this.callerSignal !== undefined) watch(this.callerSignal, this)
    shared.core.offer(entry, context === root ? undefined : currentEntry(context))
  }

  willWait(): void {
    this.ambient ??= captureAmbient()
  }

  /* oxlint-disable typescript/unbound-method -- each is passed with its `this` */
  start(): void {
    if (this.ambient === undefined) this.enter()
    else this.ambient.runInAsyncScope(this.enter, this)
  }

  private enter(): void {
    descend(this.invoke, this, undefined)
  }
  /* oxlint-enable typescript/unbound-method */

  abort(reason: unknown): void {
    this.stop(reason, "cancelled")
  }

  /** The caller is answered at once. A running task keeps its slot until its promise settles. */
  stop(reason: unknown, status: StopStatus): void {
    if (this.resolve === undefined || this.isStopping) return
    if (this.task !== undefined) return this.finish(status, reason)
    this.isStopping = true
    this.shared.core.stopping(this.entry)
    descend((why) => this.abortSignal(why), undefined, reason)
    this.shared.core.settle(this.entry, status, reason)
    this.answer(status, reason)
  }

  end(status: Outcome, exit: Exit.Exit<never, unknown>): void {
    this.finish(status, errorOf((exit as Exit.Failure<never, unknown>).cause))
  }

  abandon(): void {
    this.finish("cancelled", undefined)
  }

  private invoke(): void {
    const { callerSignal, entry, task } = this
    if (task === undefined) return
    // An earlier listener of the same signal may have freed this slot, before ours was called.
    if (callerSignal?.aborted) return this.abort(callerSignal.reason)
    this.task = this.ambient = undefined
    let result: A | PromiseLike<A>
    try {
      result = task(new PooledContext(this, entry, this.shared))
      if (isThenable(result)) {
        // A native promise calls back exactly once, whatever a foreign thenable does.
        return void Promise.resolve(result).then(
          (value) => this.finish("succeeded", value),
          (error: unknown) => this.finish("failed", error),
        )
      }
    } catch (error) {
      return this.finish("failed", error)
    }
    this.finish("succeeded", result)
  }

  private finish(status: Outcome, result: unknown): void {
    const { entry } = this
    const { core } = this.shared
    if (entry.runner !== this) return
    this.task = undefined
    core.end(entry, status, status === "succeeded" ? undefined : result)
    this.answer(status, result)
    core.proceedAfter(entry)
  }

  private answer(status: Outcome, result: unknown): void {
    const { resolve } = this
    if (resolve === undefined) return
    this.resolve = undefined
    if (this.callerSignal !== undefined) unwatch(this.callerSignal, this)
    if (status === "succeeded") resolve(result as A)
    else rejectWith(resolve, this.reject, result, this.callerSignal)
  }
}
