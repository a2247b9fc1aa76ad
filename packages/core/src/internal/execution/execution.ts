import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import type { Outcome, Status, TimeLimit } from "../../shapes/task.ts"
import { type Ambient, captureAmbient } from "../base/ambient.ts"
import { CurrentTask, Join } from "../base/context.ts"
import type { AnyEffect, AnyExit, AnyFiber } from "../base/effects.ts"
import type { Joinable } from "../base/joinable.ts"
import * as keepAlive from "../base/keepAlive.ts"
import { report } from "../base/report.ts"
import { descend } from "../base/stack.ts"
import { wasInterrupted } from "./fiberState.ts"
import { interrupt } from "./interruption.ts"
import type { Limits } from "./limits.ts"
import { restoreSupervisor } from "./parentage.ts"
import { Timers } from "./timers.ts"

/** How work ends that was told to stop. */
export type StopStatus = "cancelled" | "timedOut" | "failed"

/** What an execution holds of a pool. */
export interface Room {
  readonly pool: RoomIssuer
}

/** Whoever gave an execution its room. It is told of each step before anyone else is. */
export interface RoomIssuer {
  /** The running work is about to be interrupted. */
  stopping(room: Room): void
  /** The fate is known, but the work has yet to stop. */
  settle(room: Room, status: Outcome, exit: AnyExit): void
  /** The work has ended. What it held is given to others, which do not start before `proceedAfter`. */
  release(room: Room, status: Outcome, exit: AnyExit): void
  proceedAfter(room: Room): void
  /** Whether `proceedAfter` would start anything. */
  readonly hasNext: boolean
  /** Someone has begun to wait for the work, in that context. Gives what to call when the wait is over. */
  awaitedIn(room: Room, waiter: Context.Context<never>): (() => void) | undefined
}

/** An effect that is only the call of a function which may give a promise. An execution makes that call itself. */
export interface Callable {
  invoke?(execution: Execution): unknown
}

export const outcomeOf = (exit: AnyExit): Outcome =>
  exit._tag === "Success" ? "succeeded" : Cause.hasInterruptsOnly(exit.cause) ? "cancelled" : "failed"

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function"

/**
 * One run of a task: an effect on a fiber of its own, or a promise function, which gets no fiber. It *settles* when its
 * fate is known, and *ends* when its work has. The two differ only for work that is stopped while `Join` is off: that
 * settles at once. Whoever wants to hear of it overrides the `on…` methods, which must not throw.
 *
 * The fields that few executions need are only declared, and take no room in the others.
 */
export class Execution {
  /** The services of its caller. */
  context: Context.Context<never>
  status: Status = "queued"
  exit: AnyExit | undefined = undefined
  ended = false
  room: Room | undefined = undefined
  /** What it is to run. It is cleared at the work's first step. */
  work: AnyEffect | undefined = undefined
  declare stopped: { readonly reason: unknown; readonly status: StopStatus } | undefined
  /** Whether its fiber starts uninterruptible. */
  declare masked: boolean | undefined
  /** The fiber that waits for it as for a child. A time-out counts as that fiber's interruption. */
  declare parent: AnyFiber | undefined
  /** Where a supervisor finds its fiber. */
  declare joinable: Joinable | undefined
  declare fiber: AnyFiber | undefined
  /** Hears that work without a fiber is told to stop. It costs far less than `signal`. */
  declare onAbort: ((reason: unknown) => void) | undefined
  declare private controller: AbortController | undefined
  declare private background: boolean | undefined
  declare private timers: Timers | undefined

  /** The process stays alive from here until it settles, or until `unref`, unless it is in the `background`. */
  constructor(context: Context.Context<never>, background?: true) {
    this.context = context
    if (background) this.background = background
    else keepAlive.hold()
  }

  /** Aborts when it is told to stop. It is made only when read, since that costs more than the rest of a task. */
  get signal(): AbortSignal {
    if (this.controller === undefined) {
      this.controller = new AbortController()
      if (this.stopped !== undefined) this.controller.abort(this.stopped.reason)
    }
    return this.controller.signal
  }

  /** Whether its running work has been told to stop. */
  get isStopping(): boolean {
    return this.stopped !== undefined || (this.fiber !== undefined && wasInterrupted(this.fiber))
  }

  /** The services of its work, in which it is the current task if it is a pool's. */
  get taskContext(): Context.Context<never> {
    return this.room === undefined ? this.context : Context.add(this.context, CurrentTask, this.room)
  }

  /** Lets the process exit while it is pending. */
  unref(): this {
    if (this.background === undefined) keepAlive.release()
    this.background = true
    return this
  }

  /** Stops the work after `ms` from now, and if that is below 0, at once. `details` adds to the error. */
  limit(limit: TimeLimit, ms: number, details?: () => object): this {
    if (ms === Infinity || this.exit !== undefined) return this
    this.timed.limitWhole(limit, ms, details)
    return this
  }

  /** Applies a task's time limits. If one has passed already, the work never starts. */
  limitBy({ queueTimeout, runLimit, timeout }: Limits): this {
    this.limit("timeout", timeout)
    if (queueTimeout < 0) this.timed.limitWait(queueTimeout)
    if (runLimit !== undefined && runLimit.ms !== Infinity) this.timed.limitRun(runLimit)
    return this
  }

  /** It cannot start within its caller's call. Gives the async context in which to call `start`, if it needs one. */
  willWait({ queueTimeout }: Limits): Ambient | undefined {
    if (queueTimeout !== Infinity) this.timed.limitWait(queueTimeout)
    return this.callersAmbient()
  }

  /** Runs the work up to its first wait, unless it was stopped. The context must hold what it needs. */
  start(work: AnyEffect = this.work!): this {
    this.onStarting?.()
    if (this.status !== "queued") return this
    this.status = "running"
    this.work = work
    if (this.timers !== undefined) this.timers.start()
    // oxlint-disable-next-line typescript/unbound-method -- the second argument is its `this`
    descend(this.perform, this, work)
    return this
  }

  /** Stops the work, started or not: `reason` becomes its error. This is the one place that reads `Join`. */
  stop(reason: unknown, status: StopStatus = "cancelled", by?: AnyFiber): void {
    if (this.ended || this.stopped !== undefined) return
    const { context, fiber, room } = this
    this.stopped = { reason, status }
    if (this.status === "queued" || this.work !== undefined) return this.abandon()
    room?.pool.stopping(room)
    by ??= (status === "timedOut" ? this.parent : undefined) ?? Fiber.getCurrent() ?? fiber
    descend(() => (fiber === undefined ? this.abortSignal(reason) : this.interrupt(fiber, by!)), undefined, undefined)
    if (this.exit !== undefined || Context.get(context, Join)) return
    const exit = Exit.fail(reason)
    this.decide(status, exit)
    room?.pool.settle(room, status, exit)
    this.announceFate(status, exit)
  }

  /** Ends work that was told to stop, without waiting any longer for it. */
  abandon(): void {
    if (this.stopped !== undefined) this.end(this.stopped.status, this.exit ?? Exit.fail(this.stopped.reason))
  }

  /** Stops work that can no longer end by itself, and ends it at once. */
  giveUp(reason: unknown): void {
    this.stop(reason)
    this.abandon()
  }

  /** Ends it with this outcome, whether or not it has started. */
  end(status: Outcome, exit: AnyExit): void {
    if (this.ended) return
    const { room } = this
    const settles = this.exit === undefined
    this.ended = true
    this.work = undefined
    if (settles) this.decide(status, exit)
    if (room !== undefined) room.pool.release(room, status, exit)
    if (settles) this.announceFate(status, exit)
    this.onEnded()
    if (room === undefined) return
    if (this.handOver === undefined) room.pool.proceedAfter(room)
    else this.handOver(room)
  }

  /** Work without a fiber is over. If it was told to stop, what it gave is dropped. */
  complete(status: Outcome, exit: AnyExit): void {
    if (this.stopped === undefined) this.end(status, exit)
    else this.abandon()
  }

  /** The last chance to stop it before it has started. */
  protected onStarting?(): void

  /** Its fate is known. */
  protected onSettled(_exit: AnyExit, _status: Outcome): void {}

  /** The work has really stopped. This follows `onSettled` at once, unless stopped work is not joined. */
  protected onEnded(): void {}

  /** What stopped work failed with on its way out. */
  protected onLateFailure(cause: Cause.Cause<unknown>): void {
    if (Cause.hasDies(cause)) report(this.context, cause)
  }

  protected callersAmbient(): Ambient | undefined {
    return captureAmbient()
  }

  /** Calls `proceedAfter`, if that is not to happen at once. */
  protected handOver?(room: Room): void

  protected interrupt(fiber: AnyFiber, by: AnyFiber): void {
    interrupt(fiber, this.stopped!.reason, by)
  }

  protected perform(work: AnyEffect): void {
    if (this.ended) return
    if ((work as Callable).invoke === undefined) return this.fork(work)
    this.work = undefined
    let result: unknown
    try {
      result = (work as Callable).invoke!(this)
      if (isThenable(result)) {
        // A native promise calls back exactly once, whatever a foreign thenable does.
        return void Promise.resolve(result).then(this.fulfil.bind(this), this.fault.bind(this))
      }
    } catch (error) {
      return this.fault(error)
    }
    this.fulfil(result)
  }

  /** Its fiber has ended. */
  protected finish(exit: AnyExit): void {
    if (this.fiber !== undefined) this.joinable?.fibers?.delete(this.fiber)
    this.fiber = undefined
    if (this.stopped === undefined) return this.end(outcomeOf(exit), exit)
    const cause = exit._tag === "Failure" ? exit.cause : Cause.empty
    // Work that could not be interrupted has a result of its own, unless that came too late.
    if (this.stopped.status !== "timedOut" && !Cause.hasInterrupts(cause)) return this.end(outcomeOf(exit), exit)
    const late = Cause.fromReasons(cause.reasons.filter((reason) => reason._tag !== "Interrupt"))
    if (late.reasons.length > 0) this.onLateFailure(late)
    this.abandon()
  }

  private fulfil(value: unknown): void {
    this.complete("succeeded", Exit.succeed(value))
  }

  private fault(error: unknown): void {
    this.complete("failed", Exit.fail(error))
  }

  private fork(work: AnyEffect): void {
    const context = this.timers?.withDeadline(this.taskContext) ?? this.taskContext
    // The fiber is known before the work's first step, which may already stop it.
    const tracked = Effect.withFiber((fiber) => {
      if (this.ended) return Effect.interrupt
      this.work = undefined
      this.fiber = fiber
      if (fiber.cache.supervisor !== undefined) {
        restoreSupervisor(fiber)
        if (this.joinable !== undefined) (this.joinable.fibers ??= new Set()).add(fiber)
      }
      // oxlint-disable-next-line typescript/unbound-method -- the second argument is its `this`
      fiber.addObserver((exit) => descend(this.finish, this, exit))
      return work as Effect.Effect<unknown, unknown>
    })
    Effect.runForkWith(context)(tracked, this.masked === true ? { uninterruptible: true } : undefined)
  }

  private abortSignal(reason: unknown): void {
    this.controller?.abort(reason)
    this.onAbort?.(reason)
  }

  private get timed(): Timers {
    return (this.timers ??= new Timers(this))
  }

  private decide(status: Outcome, exit: AnyExit): void {
    this.status = status
    this.exit = exit
    if (this.timers !== undefined) this.timers.cancel()
    if (this.parent !== undefined) this.parent = undefined
  }

  private announceFate(status: Outcome, exit: AnyExit): void {
    this.onSettled(exit, status)
    if (this.background === undefined) keepAlive.release()
  }
}
