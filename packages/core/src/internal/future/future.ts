import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Effectable from "effect/Effectable"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import { type Cancelled, TimeoutError } from "../../Errors.ts"
import type { Outcome, Status, TimeLimit } from "../../shapes/task.ts"
import { Join } from "../base/context.ts"
import type { AnyFiber } from "../base/effects.ts"
import * as keepAlive from "../base/keepAlive.ts"
import { type Deadline, deadlineIn, withDeadline } from "../base/pace.ts"
import { report } from "../base/report.ts"
import { descend } from "../base/stack.ts"
import { defer, startTimer, type Timer } from "../base/time.ts"
import { interrupt } from "./interruption.ts"

export const TypeId = "~@millrace/core/Future"

/**
 * Started work. It is itself the effect that waits for the result, any number of times. A waiter that is interrupted
 * leaves the work running. If the work is cancelled its waiters fail with `Cancelled`, and are not interrupted.
 */
export interface Future<out A, out E = never> extends Effect.Effect<A, E | Cancelled> {
  readonly [TypeId]: typeof TypeId
}

/** How work ends that was told to stop. */
export type StopStatus = "cancelled" | "timedOut" | "failed"

/** Whoever started a future. These calls must not throw. */
export interface Owner<A, E> {
  /** Whether the work may be left pending without keeping the process alive. Default `false`. */
  readonly background?: boolean
  /** Someone has begun to wait for it, in that context. Gives what to call when the wait is over. */
  onAwaited?(waiter: Context.Context<never>): (() => void) | undefined
  /** The running work is about to be interrupted. */
  onStopping?(): void
  /** The fate is known. With this member present, a failure counts as observed. */
  onSettled?(exit: Exit.Exit<A, E | Cancelled>, status: Outcome): void
  /** What stopped work failed with on its way out. Without this member, a defect in it is reported. */
  onLateFailure?(cause: Cause.Cause<E>): void
  /** The work has really stopped. This follows `onSettled` at once, unless stopped work is not joined. */
  onEnded?(): void
}

export const outcomeOf = (exit: Exit.Exit<unknown, unknown>): Outcome =>
  exit._tag === "Success" ? "succeeded" : Cause.hasInterruptsOnly(exit.cause) ? "cancelled" : "failed"

/**
 * An effect on a fiber of its own, which can be stopped for a reason. It *settles* when its fate is known, and *ends*
 * when its fiber has. The two differ only for work that is stopped while `Join` is off: that settles at once.
 */
export class FiberFuture<A, E> extends Effectable.Class<A, E | Cancelled> implements Future<A, E> {
  status: Status = "queued"
  exit: Exit.Exit<A, E | Cancelled> | undefined = undefined
  ended = false
  /** Whether someone has waited for its result. */
  observed = false
  /** The fiber that waits for it as for a child. A time-out counts as that fiber's interruption. */
  parentId: number | undefined = undefined
  private context: Context.Context<never>
  private owner: Owner<A, E> | undefined
  private fiber: AnyFiber | undefined = undefined
  private stopped: { readonly reason: unknown; readonly status: StopStatus } | undefined = undefined
  private listeners: Set<(exit: Exit.Exit<A, E | Cancelled>) => void> | undefined = undefined
  private timer: Timer | undefined = undefined
  declare private deadline: Deadline | undefined

  /** The process stays alive from here until it settles. */
  constructor(context: Context.Context<never>, owner?: Owner<A, E>) {
    super()
    this.context = context
    this.owner = owner
    if (owner?.background !== true) keepAlive.hold()
  }

  get [TypeId](): typeof TypeId {
    return TypeId
  }

  override asEffect(): Effect.Effect<A, E | Cancelled> {
    return Effect.withFiber((fiber) =>
      Effect.callback((resume) => {
        const leave = this.await(resume, fiber.context)
        return Effect.sync(leave)
      }),
    )
  }

  /** Runs `effect` up to its first wait, unless the future was stopped. The context must hold what it needs. */
  start(effect: Effect.Effect<A, E, unknown>, interruptible = true, context = this.context): this {
    // The fiber is known before the effect's first step, which may already stop it.
    const tracked = Effect.withFiber((fiber) => {
      if (this.ended) return Effect.interrupt
      this.fiber = fiber
      fiber.addObserver((exit) => descend(finish, this as FiberFuture<unknown, unknown>, exit))
      return effect as Effect.Effect<A, E>
    })
    if (this.status !== "queued") return this
    this.status = "running"
    descend(interruptible ? fork : forkMasked, context, tracked)
    return this
  }

  /** Stops the work after `ms` from now. */
  limit(limit: TimeLimit, ms: number, details?: () => object): this {
    if (ms === Infinity || this.exit !== undefined) return this
    const fire = (): void => this.stop(new TimeoutError({ limit, ms, ...details?.() }), "timedOut")
    this.timer = startTimer(this.context, ms, fire)
    this.deadline = deadlineIn(this.context, ms)
    if (this.deadline !== undefined) this.context = withDeadline(this.context, this.deadline)
    return this
  }

  /** Interrupts the work: `reason` becomes its error. This is the one place that reads `Join`. */
  stop(reason: unknown, status: StopStatus = "cancelled", interruptor?: number): void {
    if (this.ended || this.stopped !== undefined) return
    const { context, fiber } = this
    this.stopped = { reason, status }
    if (fiber === undefined) return this.abandon()
    this.owner?.onStopping?.()
    interruptor ??= (status === "timedOut" ? this.parentId : undefined) ?? Fiber.getCurrent()?.id ?? fiber.id
    descend(() => interrupt(fiber, reason, interruptor), undefined, undefined)
    if (!Context.get(context, Join)) this.settle(status, Exit.fail(reason as Cancelled))
  }

  /** Ends work that was told to stop, without waiting any longer for its fiber. */
  abandon(): void {
    if (this.stopped !== undefined) this.end(this.stopped.status, Exit.fail(this.stopped.reason as Cancelled))
  }

  /** Stops it, and ends it at once. */
  giveUp(reason: unknown): void {
    this.stop(reason)
    this.abandon()
  }

  /** Ends it with this outcome, whether or not it has started. */
  end(status: Outcome, exit: Exit.Exit<A, E | Cancelled>): void {
    if (this.ended) return
    const { owner } = this
    this.ended = true
    this.settle(status, exit)
    // Work that was abandoned may still have a defect to report.
    if (this.fiber === undefined) this.context = Context.empty()
    this.owner = this.fiber = undefined
    owner?.onEnded?.()
  }

  /** Calls `listener` with the result, at once if there is one. Gives what undoes that. */
  peek(listener: (exit: Exit.Exit<A, E | Cancelled>) => void): () => void {
    if (this.exit === undefined) (this.listeners ??= new Set()).add(listener)
    else listener(this.exit)
    return () => void this.listeners?.delete(listener)
  }

  /** As `peek`, for a waiter: it observes a failure, and does nothing else meanwhile, so it can lend what it holds. */
  await(listener: (exit: Exit.Exit<A, E | Cancelled>) => void, waiter: Context.Context<never>): () => void {
    const unlisten = this.peek((exit) => {
      this.observed = true
      listener(exit)
    })
    const unlend = this.exit === undefined ? this.owner?.onAwaited?.(waiter) : undefined
    return () => {
      unlisten()
      unlend?.()
    }
  }

  /** Its fiber has ended with `exit`. */
  finish(exit: Exit.Exit<A, E>): void {
    this.fiber = undefined
    if (this.stopped === undefined) return this.end(outcomeOf(exit), exit)
    const cause = exit._tag === "Failure" ? exit.cause : Cause.empty
    // Work that could not be interrupted has a result of its own, unless that came too late.
    if (this.stopped.status !== "timedOut" && !Cause.hasInterrupts(cause)) return this.end(outcomeOf(exit), exit)
    const late = Cause.fromReasons(cause.reasons.filter((reason) => reason._tag !== "Interrupt"))
    if (late.reasons.length > 0 && this.owner?.onLateFailure !== undefined) this.owner.onLateFailure(late)
    else if (Cause.hasDies(late)) report(this.context, late)
    this.abandon()
  }

  private settle(status: Outcome, exit: Exit.Exit<A, E | Cancelled>): void {
    if (this.exit !== undefined) return
    const { context, listeners, owner } = this
    this.status = status
    this.exit = exit
    this.timer?.cancel()
    this.timer = undefined
    if (this.deadline !== undefined) this.deadline.at = Infinity
    owner?.onSettled?.(exit, status)
    if (listeners !== undefined) for (const listener of listeners) listener(exit)
    this.listeners = undefined
    if (owner?.background !== true) keepAlive.release()
    if (exit._tag === "Success" || status === "cancelled" || this.observed || owner?.onSettled !== undefined) return
    this.reportUnlessObserved(context, exit.cause)
  }

  /** Gives one turn of grace to whoever is handed the future of work that failed at once. */
  reportUnlessObserved(context: Context.Context<never>, cause: Cause.Cause<unknown>): void {
    defer(context, () => (this.observed ? undefined : report(context, cause)))
  }
}

export type AnyFuture = FiberFuture<unknown, unknown>

function finish(this: AnyFuture, exit: Exit.Exit<unknown, unknown>): void {
  this.finish(exit)
}

function fork(this: Context.Context<never>, effect: Effect.Effect<unknown, unknown>): void {
  Effect.runForkWith(this)(effect)
}

function forkMasked(this: Context.Context<never>, effect: Effect.Effect<unknown, unknown>): void {
  Effect.runForkWith(this)(effect, { uninterruptible: true })
}

/** The machinery behind a future. */
export const futureOf = <A, E>(future: Future<A, E>): FiberFuture<A, E> => future as FiberFuture<A, E>

/** A future that ended with `exit` before anyone saw it. */
export const completed = <A, E>(exit: Exit.Exit<A, E>): FiberFuture<A, E> => {
  const future = new FiberFuture<A, E>(Context.empty(), { background: true, onSettled() {} })
  future.end(outcomeOf(exit), exit)
  return future
}

/** Stops futures in order, but the queued ones first, so that none takes a slot that another frees. */
export const stopAll = (
  futures: ReadonlyArray<AnyFuture>,
  reason: unknown,
  status: StopStatus,
  interruptor?: number,
): void => {
  const queued = futures.filter((future) => future.status === "queued").toReversed()
  for (const future of [...queued, ...futures]) future.stop(reason, status, interruptor)
}
