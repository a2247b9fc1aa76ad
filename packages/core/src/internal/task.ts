import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import * as Effectable from "effect/Effectable"
import * as Exit from "effect/Exit"
import { type Cancelled, TimeoutError } from "../Errors.ts"
import type { Future } from "../Future.ts"
import type { Outcome, Status, TimeLimit } from "../shapes/task.ts"
import { type Ambient, captureAmbient } from "./ambient.ts"
import * as keepAlive from "./keepAlive.ts"
import { reportDefect, reportUnhandled } from "./report.ts"
import * as stack from "./stack.ts"
import { defer, startTimer, type Timer } from "./time.ts"
import { ended, type Host, launch, type Running, waitFor } from "./work.ts"

export const TypeId = "~@millrace/core/Future"

export const Join: Context.Reference<boolean> = Context.Reference("@millrace/core/Join", { defaultValue: () => true })

/** Whoever started a task, told of each step in order. These calls must not throw. */
export interface Observer<A, E> {
  /** Whether the task may be left pending without keeping the process alive. Default `false`. */
  readonly background?: boolean
  /** Gives the future before anything can happen to it. */
  onCreated?(future: Future<A, E>): void
  /** A pool has taken the task on, or else has turned it away for good with `refusal`. Called once. */
  onAdmitted?(future: Future<A, E>, refusal: Exit.Exit<never, E> | undefined): void
  /** The task is about to run. */
  onStarted?(): void
  /** The task's fate is known. With this member present, a failure counts as observed. */
  onSettled?(exit: Exit.Exit<A, E | Cancelled>, status: Outcome): void
  /** The work has really stopped. This follows `onSettled` at once, unless a stopped task is not joined. */
  onEnded?(): void
}

interface Verdict {
  readonly status: "cancelled" | "timedOut"
  readonly reason: unknown
}

const outcomeOf = (exit: Exit.Exit<unknown, unknown>): Outcome =>
  exit._tag === "Success" ? "succeeded" : Cause.hasInterruptsOnly(exit.cause) ? "cancelled" : "failed"

/**
 * One run of an effect, from waiting to its end; it is also the `Future` of that run. It is a plain record until it
 * begins, since a parked fiber costs five times as much.
 *
 * A task *settles* when its fate is known, and *ends* when its work has stopped. The two differ only for a task that
 * is stopped while `Join` is off: it settles at once.
 */
export class Task<A, E> extends Effectable.Class<A, E | Cancelled> implements Future<A, E>, Host<A, E> {
  status: Status = "queued"
  exit: Exit.Exit<A, E | Cancelled> | undefined = undefined
  ended = false
  worker: unknown = undefined
  /** Whether someone has waited for its result. */
  observed = false
  /** A time limit that counts from `begin`. */
  runLimit: { readonly limit: TimeLimit; readonly ms: number } | undefined = undefined

  protected caller: Context.Context<never>
  protected observer: Observer<A, E> | undefined
  private effect: Effect.Effect<A, E> | undefined
  private ambient: Ambient | undefined = undefined
  private running: Running | undefined = undefined
  // Most tasks never have these, so they are only declared, and take no room.
  declare private verdict: Verdict | undefined
  declare private listeners: Set<(exit: Exit.Exit<A, E | Cancelled>) => void> | undefined
  declare private wholeTimer: Timer | undefined
  declare private phaseTimer: Timer | undefined

  /** `context` must hold what `effect` needs. The process stays alive from here until the task settles. */
  constructor(effect: Effect.Effect<A, E, unknown>, context: Context.Context<never>, observer?: Observer<A, E>) {
    super()
    this.effect = effect as Effect.Effect<A, E>
    this.caller = context
    this.observer = observer
    if (observer?.background !== true) keepAlive.hold()
    observer?.onCreated?.(this)
  }

  get [TypeId](): typeof TypeId {
    return TypeId
  }

  get context(): Context.Context<never> {
    return this.caller
  }

  override asEffect(): Effect.Effect<A, E | Cancelled> {
    return waitFor((wake, context) => this.await(wake, context))
  }

  /** Calls `listener` with the result, at once if there is one. Gives what undoes that. */
  peek(listener: (exit: Exit.Exit<A, E | Cancelled>) => void): () => void {
    if (this.exit === undefined) (this.listeners ??= new Set()).add(listener)
    else listener(this.exit)
    return () => void this.listeners?.delete(listener)
  }

  /** As `peek`, for a waiter: it observes a failure, and does nothing else meanwhile, so it can lend what it holds. */
  await(listener: (exit: Exit.Exit<A, E | Cancelled>) => void, _waiter: Context.Context<never>): () => void {
    return this.peek((exit) => {
      this.observed = true
      listener(exit)
    })
  }

  /** Limits the time from now until the task settles. */
  limitWhole(limit: TimeLimit, ms: number): void {
    if (ms !== Infinity && !this.ended) this.wholeTimer = this.timeOutAfter(limit, ms)
  }

  /** Limits the time from now until the task begins, or, if it has begun, until it settles. */
  limitPhase(limit: TimeLimit, ms: number): void {
    if (ms !== Infinity) this.phaseTimer = this.timeOutAfter(limit, ms)
  }

  /** Call it in the caller's turn if `begin` will come in someone else's. */
  rememberAmbient(): void {
    this.ambient ??= captureAmbient()
  }

  /** Runs the effect up to its first wait. Does nothing if the task was stopped meanwhile. */
  begin(): void {
    if (this.status !== "queued") return
    if (!stack.enter()) {
      this.rememberAmbient()
      // Bound, here and in `done`, since an arrow would make every call allocate its scope.
      return defer(this.caller, this.begin.bind(this))
    }
    try {
      if (this.ambient === undefined) this.run()
      // oxlint-disable-next-line typescript/unbound-method -- the second argument is its `this`
      else this.ambient.runInAsyncScope(this.run, this)
    } finally {
      stack.leave()
    }
  }

  done(exit: Exit.Exit<A, E>): void {
    if (!stack.enter()) return defer(this.caller, this.done.bind(this, exit))
    try {
      if (exit._tag === "Failure") this.reportDefects(exit.cause)
      if (this.verdict === undefined) this.end(outcomeOf(exit), exit)
      else this.abandon()
    } finally {
      stack.leave()
    }
  }

  attach(running: Running): void {
    if (this.ended || this.running !== undefined) return
    this.running = running
    if (this.verdict !== undefined) this.interrupt()
  }

  /** Stops the task: `reason` becomes its error. */
  stop(reason: unknown, status: Verdict["status"] = "cancelled"): void {
    if (this.ended || this.verdict !== undefined) return
    this.verdict = { status, reason }
    if (this.status === "queued") return this.abandon()
    const join = Context.get(this.caller, Join)
    this.onStopping()
    this.interrupt()
    if (!join) this.settle(status, Exit.fail(reason as Cancelled))
  }

  /** Ends the task, whether or not it has begun. */
  end(status: Outcome, exit: Exit.Exit<A, E | Cancelled>): void {
    if (this.ended) return
    this.ended = true
    this.onEnding()
    this.settle(status, exit)
    const observer = this.observer
    this.caller = Context.empty()
    this.effect = this.observer = this.ambient = this.running = undefined
    observer?.onEnded?.()
    this.onEnded()
  }

  /** Ends a task that was told to stop, without waiting any longer for its work. */
  protected abandon(): void {
    this.end(this.verdict!.status, Exit.fail(this.verdict!.reason as Cancelled))
  }

  /** The task is running now, and its effect is about to be. */
  protected onStarting(): void {}
  /** The effect has reached its first wait, or its end. */
  protected onLaunched(): void {}
  /** The running effect is about to be told to stop. */
  protected onStopping(): void {}
  /** The task has ended. Nobody has been told yet, unless it settled earlier. */
  protected onEnding(): void {}
  /** The task has settled, and nobody has been told yet. */
  protected onSettling(_status: Outcome, _exit: Exit.Exit<A, E | Cancelled>): void {}
  /** The task has ended, and everybody has been told. */
  protected onEnded(): void {}

  private run(): void {
    const effect = this.effect!
    this.status = "running"
    this.phaseTimer?.cancel()
    if (this.runLimit !== undefined) this.limitPhase(this.runLimit.limit, this.runLimit.ms)
    this.onStarting()
    this.observer?.onStarted?.()
    // A listener above, and then the effect itself, may stop the task before there is a handle to stop.
    const running = this.verdict === undefined ? launch(effect, this) : this.abandon()
    this.onLaunched()
    if (running !== undefined) this.attach(running)
  }

  private interrupt(): void {
    if (!stack.enter()) return defer(this.caller, () => this.interrupt())
    try {
      const running = this.running
      if (running !== undefined) this.running = ended
      running?.stop(this.verdict!.reason)
    } finally {
      stack.leave()
    }
  }

  private settle(status: Outcome, exit: Exit.Exit<A, E | Cancelled>): void {
    if (this.exit !== undefined) return
    const { caller, listeners, observer } = this
    this.status = status
    this.exit = exit
    this.wholeTimer?.cancel()
    this.phaseTimer?.cancel()
    if (this.wholeTimer ?? this.phaseTimer) this.wholeTimer = this.phaseTimer = undefined
    this.onSettling(status, exit)
    observer?.onSettled?.(exit, status)
    if (listeners !== undefined) {
      for (const listener of listeners) listener(exit)
      this.listeners = undefined
    }
    if (observer?.background !== true) keepAlive.release()
    if (exit._tag === "Success" || status === "cancelled" || this.observed || observer?.onSettled) return
    this.reportUnlessObserved(caller, exit.cause)
  }

  /** Gives one turn of grace to whoever is handed the future of a task that failed at once. */
  private reportUnlessObserved(caller: Context.Context<never>, cause: Cause.Cause<unknown>): void {
    defer(caller, () => (this.observed ? undefined : reportUnhandled(caller, cause)))
  }

  /** A task that fails as it stops is expected to, but a defect there has no other way to be seen. */
  private reportDefects(cause: Cause.Cause<E>): void {
    reportDefect(this.caller, cause)
    if (this.verdict !== undefined && Cause.hasDies(cause)) reportUnhandled(this.caller, cause)
  }

  private timeOutAfter(limit: TimeLimit, ms: number): Timer {
    return startTimer(this.caller, ms, () => this.stop(new TimeoutError({ limit, ms }), "timedOut"))
  }
}

/** The task behind a future. */
export const taskOf = <A, E>(future: Future<A, E>): Task<A, E> => future as Task<A, E>

/** A task that ended with `exit` before anyone saw it. */
export const completed = <A, E>(exit: Exit.Exit<A, E>): Task<A, E> => {
  const task = new Task(exit, Context.empty(), { onSettled() {} })
  task.end(outcomeOf(exit), exit)
  return task
}
