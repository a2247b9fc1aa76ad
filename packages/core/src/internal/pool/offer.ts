/** The ways to run an execution under a permit. */
import type * as Context from "effect/Context"
import * as Exit from "effect/Exit"
import type { Outcome } from "../../shapes/task.ts"
import type { AnyEffect, AnyExit, AnyFiber } from "../base/effects.ts"
import type { Execution } from "../execution/execution.ts"
import { isTimed } from "../execution/limits.ts"
import { runOnChild, runStoppable } from "../future/child.ts"
import { type AnyFuture, FutureImpl, type Owner } from "../future/future.ts"
import { currentPermit, type Permit, type RunSettings } from "./permit.ts"
import type { Pool } from "./pool.ts"

export const plainRun: RunSettings = {
  timeout: Infinity,
  queueTimeout: Infinity,
  runLimit: undefined,
  priority: 0,
  key: undefined,
  cost: undefined,
  wait: true,
}

/**
 * `Pool.enter` for an execution that needs a slot of its caller's `own` pool, of a `shared` one, or of both. It then asks
 * for the shared one when it has its own, and keeps both until it has ended. One of the two must be given.
 */
export const enterEither = (
  own: Pool | undefined,
  shared: Pool | undefined,
  execution: Execution,
  settings: RunSettings,
  ownSettings: RunSettings = settings,
): Permit => {
  if (own === undefined) return shared!.enter(execution, settings)
  if (shared === undefined) return own.enter(execution, ownSettings)
  const outer = own.enter(execution, { ...ownSettings, cost: undefined })
  const start = (): void => {
    if (outer.ended) return
    let inner: Permit
    try {
      inner = shared.enter(execution, settings)
    } catch (defect) {
      return execution.end("failed", Exit.die(defect))
    }
    inner.outer = outer
    shared.offer(inner, outer, true)
  }
  outer.starter = { start }
  return outer
}

/** Has `work` start when `permit` is granted, which may be before this returns. An `awaited` task can borrow a slot. */
export const offer = (permit: Permit, work: AnyEffect, awaited: boolean): void => {
  const { execution, request } = permit
  if (execution === undefined) return
  execution.work = work
  if (request !== plainRun) execution.limitBy(request)
  permit.pool.offer(permit, currentPermit(execution.context), awaited)
}

/**
 * Runs a task on `pool`, if there is one, and waits for its result. It runs on `caller`, unless that may have to go on
 * without it, as after a time limit. Run the result on `caller`, once.
 */
export const run = (
  pool: Pool | undefined,
  work: AnyEffect,
  settings: RunSettings,
  caller: AnyFiber,
  onPermit?: (permit: Permit) => void,
): AnyEffect => {
  const begin = (execution: Execution): void => {
    if (pool === undefined) return void execution.limitBy(settings).start(work)
    const permit = pool.enter(execution, settings)
    onPermit?.(permit)
    offer(permit, work, true)
  }
  if (isTimed(settings)) return runOnChild(caller, false, begin)
  if (pool !== undefined) return runStoppable(caller, pool.policies.killTimeout !== Infinity, begin)
  return settings.queueTimeout < 0 ? runOnChild(caller, false, begin) : work
}

/** Whoever submits a task, told of each step in order. These calls must not throw. */
export interface Submitter extends Omit<Owner<unknown, unknown>, "background"> {
  /** Whether it waits for the result, and so lends what it holds. Default `false`. */
  readonly awaits?: boolean
  /** Gives the future before anything can happen to it. */
  readonly onCreated?: ((future: AnyFuture, permit: Permit) => void) | undefined
  /** The pool has taken the task on, or else has turned it away for good with `refusal`. Called once. */
  readonly onAdmitted?: ((future: AnyFuture, refusal: Exit.Exit<never, unknown> | undefined) => void) | undefined
  /** The task is about to run. */
  readonly onStarted?: (() => void) | undefined
}

/** A pool's task as a future. Its fiber is made when it starts, since a parked fiber costs several times its record. */
class Submitted extends FutureImpl<unknown, unknown> {
  /** Its first permit, until `onAdmitted` has been called. */
  unannounced: Permit | undefined = undefined
  private submitter: Submitter | undefined

  constructor(context: Context.Context<never>, submitter: Submitter) {
    super(context, submitter)
    this.submitter = submitter
  }

  announce(refusal: Exit.Exit<never, unknown> | undefined): void {
    if (this.unannounced === undefined) return
    this.unannounced.awaitsRoom = false
    this.unannounced = undefined
    if (refusal !== undefined) this.observed = true
    this.submitter!.onAdmitted!(this, refusal)
  }

  override start(): this {
    if (this.status === "queued") this.submitter!.onStarted?.()
    return super.start()
  }

  protected override onSettled(exit: AnyExit, status: Outcome): void {
    const permit = this.unannounced
    this.announce(permit?.accepted || permit?.started ? undefined : (exit as Exit.Exit<never, unknown>))
    super.onSettled(exit, status)
  }

  protected override onEnded(): void {
    this.submitter = undefined
    super.onEnded()
  }
}

/** Offers a task as a future, as `enterEither` says, and starts it before returning if it can. Throws for a bad cost. */
export const submit = (
  own: Pool | undefined,
  shared: Pool | undefined,
  work: AnyEffect,
  context: Context.Context<never>,
  settings: RunSettings,
  submitter: Submitter,
): AnyFuture => {
  const future = new Submitted(context, submitter)
  const permit = enterEither(own, shared, future, settings)
  if (submitter.onAdmitted !== undefined) {
    future.unannounced = permit
    permit.awaitsRoom = true
    permit.onAdmitted = () => future.announce(undefined)
  }
  submitter.onCreated?.(future, permit)
  offer(permit, work, submitter.awaits === true)
  return future
}
