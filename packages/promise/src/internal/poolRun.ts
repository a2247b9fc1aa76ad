/** The calls by which a promise gets a pool's room. Each throws for a bad option, and then if its signal has aborted. */
import {
  check,
  Hold,
  offer,
  type Permit as CorePermit,
  plainRun,
  PromiseTask,
  runOptionNames,
  type RunSettings,
  runSettings,
  specimenKeeper,
  submit as submitTask,
  warnOfExtra,
} from "@millrace/core/private"
import type * as Context from "effect/Context"
import * as Exit from "effect/Exit"
import { constVoid } from "effect/Function"
import type { Task } from "../types.ts"
import { Call, cancelOnAbort, type Reject, type Resolve } from "./call.ts"
import { futureView } from "./futureView.ts"
import { PooledContext, type Shared } from "./poolContext.ts"
import { rejectWith } from "./rejection.ts"
import { errorOf, root } from "./runtime.ts"
import { signalOf, throwIfAborted, unwatch, watch, type Watcher } from "./signals.ts"
import { fromPromise } from "./task.ts"
import type { Future } from "./types/future.ts"
import type { Permit, Pool, PoolContext, RunOptions } from "./types/pool.ts"

/** A view of a pool: the pool itself, or `context.pool`, whose calls are made on behalf of a running task. */
export interface View<W> {
  readonly shared: Shared<W>
  readonly context: Context.Context<never>
  /** The current task of that context. */
  readonly parent: CorePermit | undefined
}

const runNames: ReadonlyArray<string> = /* @__PURE__ */ runOptionNames.concat("signal")

const settingsOf = (options: RunOptions | undefined): RunSettings => {
  throwIfAborted(signalOf(options))
  return runSettings(options, "", runNames)
}

class PoolCall extends Call {
  private readonly shared: Shared<unknown>
  /** Cleared when it is called. */
  private task: Task<unknown, never> | undefined

  constructor({ context, shared }: View<unknown>, task: Task<unknown, never>) {
    super(context)
    this.work = ownTask
    this.shared = shared
    this.task = task
  }

  callTask(): unknown {
    const task = this.task!
    this.task = undefined
    return task(new PooledContext(this, this.shared) as never)
  }
}

/** The work of every `PoolCall`, so that a waiting task needs no closure. */
const ownTask: PromiseTask<unknown> = /* @__PURE__ */ new PromiseTask((execution) => (execution as PoolCall).callTask())

export const keepTaskSpecimens: () => void = /* @__PURE__ */ specimenKeeper<void>(() => {
  // No real pool, since a private field cannot be emptied.
  const shared = {} as Shared<unknown>
  const unused = new PoolCall({ context: root, shared, parent: undefined }, constVoid).asSpecimen()
  return [unused, new PooledContext(unused, shared)]
})

/** Gives the view's `run`. It does without `limitArguments`, which would cost every task a call. */
export const runner = <W>(view: View<W>): Pool<W>["run"] => {
  const run = <A>(task: Task<A, PoolContext<W>>, options?: RunOptions, extra?: unknown): Promise<A> => {
    let settings = plainRun
    if (options !== undefined || extra !== undefined || typeof task !== "function") {
      try {
        if (extra !== undefined) warnOfExtra("pool.run", 2, [task, options, extra], true)
        check.callable("task", task)
        settings = settingsOf(options)
      } catch (error) {
        return Promise.reject(error)
      }
    }
    const call = new PoolCall(view, task)
    const promise = call.promise<A>()
    const { core } = view.shared
    try {
      const permit = core.enter(call, settings)
      if (options !== undefined) call.until(options.signal).limitBy(settings)
      core.offer(permit, view.parent, true)
    } catch (error) {
      return Promise.reject(error)
    }
    return promise
  }
  return run
}

export const submit = <A, W>(view: View<W>, task: Task<A, PoolContext<W>>, options?: RunOptions): Promise<Future<A>> =>
  new Promise((resolve, reject) => {
    const { context, shared } = view
    check.callable("task", task)
    const settings = settingsOf(options)
    const signal = options?.signal
    const work = fromPromise((execution) =>
      // An earlier listener of the same signal may have freed this slot, before ours was called.
      signal?.aborted ? execution.stop(signal.reason) : task(new PooledContext(execution, shared)),
    )
    submitTask(undefined, shared.core, work, context, settings, {
      onCreated: (future) => cancelOnAbort(future, signal),
      onAdmitted: (future, refusal) =>
        refusal?._tag === "Failure"
          ? rejectWith(resolve, reject, errorOf(refusal.cause), signal)
          : resolve(futureView(future, context) as Future<A>),
    })
  })

class HeldPermit<W> extends PooledContext<W> implements Permit<W> {
  readonly #hold: Hold

  constructor(hold: Hold, shared: Shared<W>) {
    super(hold, shared)
    this.#hold = hold
  }

  get release(): () => void {
    const hold = this.#hold
    return function (this: unknown, ...args: Array<unknown>) {
      // Other libraries take an error here. With us that is `fail`.
      if (args.length > 0) warnOfExtra("permit.release", 0, args, this instanceof HeldPermit)
      hold.release(Exit.void)
    }
  }

  get fail(): (error: unknown) => void {
    return (error) => this.#hold.release(Exit.fail(error))
  }

  [Symbol.dispose](): void {
    this.release()
  }
}

/** Hands itself to a promise, as a permit. */
class Acquisition<W> extends Hold implements Watcher {
  private readonly shared: Shared<W>
  private readonly callersSignal: AbortSignal | undefined
  private readonly resolve: Resolve
  private readonly reject: Reject

  constructor(view: View<W>, signal: AbortSignal | undefined, resolve: Resolve, reject: Reject) {
    super(view.context)
    this.shared = view.shared
    this.callersSignal = signal
    this.resolve = resolve
    this.reject = reject
  }

  abort(reason: unknown): void {
    this.stop(reason)
  }

  protected override onStarting(): void {
    // An earlier listener of the same signal may have freed this slot, before ours was called.
    if (this.callersSignal?.aborted) this.abort(this.callersSignal.reason)
  }

  protected override onGranted(): void {
    this.resolve(new HeldPermit(this, this.shared) as never)
  }

  protected override onSettled(exit: Exit.Exit<unknown, unknown>): void {
    const signal = this.callersSignal
    if (signal !== undefined) unwatch(signal, this)
    if (exit._tag === "Failure" && !this.granted)
      rejectWith(this.resolve as never, this.reject, errorOf(exit.cause), signal)
  }
}

export const acquire = <W>(view: View<W>, options?: RunOptions): Promise<Permit<W>> =>
  new Promise((resolve, reject) => {
    const settings = settingsOf(options)
    const signal = options?.signal
    const hold = new Acquisition(view, signal, resolve, reject)
    const permit = view.shared.core.enter(hold, settings)
    if (signal !== undefined && !hold.ended) watch(signal, hold)
    offer(permit, Exit.void, true)
  })
