import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Outcome } from "../../shapes/task.ts"
import { type Ambient, captureAmbient } from "../base/ambient.ts"
import * as check from "../base/check.ts"
import { CurrentTask } from "../base/context.ts"
import type { AnyEffect, AnyExit, AnyFiber } from "../base/effects.ts"
import { report } from "../base/report.ts"
import { childContext, stopAndWait } from "../future/child.ts"
import { type AnyFuture, FiberFuture, type Owner, type StopStatus } from "../future/future.ts"
import { currentEntry, Entry, type Runner } from "./entry.ts"
import { claimBelow, link, unlink } from "./nesting.ts"
import type { Task } from "./options.ts"
import type { Pool } from "./pool.ts"
import type { RunSettings } from "./runSettings.ts"

export type AnyTask = Task<unknown, unknown, unknown, never>

export const checkTask = (task: AnyTask): AnyTask =>
  Effect.isEffect(task) || typeof task === "function"
    ? task
    : check.refuse("task", "an effect, or a function from the worker to one", task)

export const effectOf = (task: AnyTask, entry: Entry): AnyEffect =>
  Effect.isEffect(task) ? task : Effect.suspend(() => task(entry.worker?.value as never))

export const errorOf = (exit: AnyExit): unknown => (exit._tag === "Success" ? undefined : Cause.squash(exit.cause))

/** `waiter` has begun to wait for `entry`, and so lends to it. Gives what undoes that. */
export const attend = (waiter: Entry | undefined, entry: Entry): (() => void) | undefined => {
  if (waiter === undefined || waiter === entry || waiter.ended || entry.ended) return undefined
  link(waiter, entry)
  for (const pool of claimBelow(waiter, entry)) pool.dispatch()
  return () => unlink(waiter, entry)
}

/** Whoever offers a task, told of each step in order. These calls must not throw. */
export interface Offerer extends Omit<Owner<unknown, unknown>, "background" | "onAwaited" | "onStopping"> {
  /** Whether it waits for the result, and so lends what it holds. Default `false`. */
  readonly awaits?: boolean
  /** Whether the task starts uninterruptible. Default `false`. */
  readonly masked?: boolean
  /** Gives the future before anything can happen to it. */
  readonly onCreated?: ((future: AnyFuture, entry: Entry) => void) | undefined
  /** The pool has taken the task on, or else has turned it away for good with `refusal`. Called once. */
  readonly onAdmitted?: ((future: AnyFuture, refusal: Exit.Exit<never, unknown> | undefined) => void) | undefined
  /** The task is about to run. */
  readonly onStarted?: (() => void) | undefined
  /** The task has run up to its first wait, so one that is offered now starts after it. */
  readonly afterStart?: (() => void) | undefined
}

/** Runs a task as a future. Its fiber is made when it starts, since a parked fiber costs several times its record. */
class FutureRunner implements Runner, Owner<unknown, unknown> {
  readonly context: Context.Context<never>
  readonly background: boolean
  readonly future: AnyFuture
  readonly entry: Entry
  admit: (() => void) | undefined = undefined
  isStopping = false
  private readonly pool: Pool
  private readonly task: AnyTask
  private readonly offerer: Offerer
  private ambient: Ambient | undefined = undefined

  constructor(pool: Pool, task: AnyTask, context: Context.Context<never>, settings: RunSettings, offerer: Offerer) {
    this.pool = pool
    this.task = task
    this.context = context
    this.offerer = offerer
    // The pool keeps the process alive.
    this.background = true
    this.future = new FiberFuture(context, this)
    this.entry = new Entry(pool, this, settings, offerer.awaits === true)
    if (offerer.onAdmitted !== undefined) this.admit = () => this.announce(undefined)
  }

  willWait(): void {
    this.ambient ??= captureAmbient()
  }

  start(): void {
    // oxlint-disable-next-line typescript/unbound-method -- the second argument is its `this`
    if (this.ambient !== undefined) return this.ambient.runInAsyncScope(this.run, this)
    this.run()
  }

  stop(reason: unknown, status: StopStatus): void {
    this.future.stop(reason, status)
  }

  end(status: Outcome, exit: Exit.Exit<never, unknown>): void {
    this.future.end(status, exit)
  }

  abandon(): void {
    this.future.abandon()
  }

  onAwaited(waiter: Context.Context<never>): (() => void) | undefined {
    return attend(currentEntry(waiter), this.entry)
  }

  onStopping(): void {
    this.isStopping = true
    this.pool.stopping(this.entry)
  }

  onSettled(exit: AnyExit, status: Outcome): void {
    const { entry, future, offerer } = this
    if (future.ended) this.pool.end(entry, status, errorOf(exit))
    else this.pool.settle(entry, status, errorOf(exit))
    const taken = entry.admission === "accepted" || entry.started
    if (this.admit !== undefined) this.announce(taken ? undefined : (exit as Exit.Exit<never, unknown>))
    if (offerer.onSettled !== undefined) offerer.onSettled(exit, status)
    else if (exit._tag === "Failure" && status !== "cancelled") future.reportUnlessObserved(this.context, exit.cause)
  }

  onLateFailure(cause: Cause.Cause<unknown>): void {
    if (this.offerer.onLateFailure !== undefined) this.offerer.onLateFailure(cause)
    else if (Cause.hasDies(cause)) report(this.context, cause)
  }

  onEnded(): void {
    if (!this.entry.ended) this.pool.end(this.entry, this.future.status as Outcome, undefined)
    this.offerer.onEnded?.()
    this.pool.proceedAfter(this.entry)
  }

  private run(): void {
    const { context, entry, offerer } = this
    offerer.onStarted?.()
    this.future.start(effectOf(this.task, entry), offerer.masked !== true, Context.add(context, CurrentTask, entry))
    offerer.afterStart?.()
  }

  private announce(refusal: Exit.Exit<never, unknown> | undefined): void {
    this.admit = undefined
    if (refusal !== undefined) this.future.observed = true
    this.offerer.onAdmitted!(this.future, refusal)
  }
}

/** Offers a task to run on a fiber of its own, and starts it before returning if it can. Throws for a bad cost. */
export const offer = (
  pool: Pool,
  task: AnyTask,
  context: Context.Context<never>,
  settings: RunSettings,
  offerer: Offerer,
): AnyFuture => {
  const runner = new FutureRunner(pool, task, context, settings, offerer)
  pool.take(runner.entry)
  offerer.onCreated?.(runner.future, runner.entry)
  pool.offer(runner.entry, currentEntry(context))
  return runner.future
}

/** Waits until the task is admitted, and gives its future. If the caller is interrupted before, the task is stopped. */
export const submit = (pool: Pool, task: AnyTask, settings: RunSettings, fiber: AnyFiber): AnyEffect =>
  Effect.callback((resume) => {
    const future = offer(pool, task, childContext(fiber), settings, {
      onAdmitted: (admitted, refusal) => resume(refusal ?? Exit.succeed(admitted)),
    })
    return stopAndWait(future)
  })
