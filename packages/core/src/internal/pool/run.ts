import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Outcome } from "../../shapes/task.ts"
import { CurrentTask, Join } from "../base/context.ts"
import type { AnyEffect, AnyExit, AnyFiber } from "../base/effects.ts"
import { descend } from "../base/stack.ts"
import { awaitChild } from "../future/child.ts"
import { outcomeOf, type StopStatus } from "../future/future.ts"
import { interrupt, isInterruptible, newMark, retract, stopReason, wasInterrupted } from "../future/interruption.ts"
import { currentEntry, Entry, type Runner } from "./entry.ts"
import type { Pool } from "./pool.ts"
import { isTimed, type RunSettings } from "./runSettings.ts"
import { type AnyTask, effectOf, errorOf, offer } from "./submit.ts"

type OnEntry = (entry: Entry) => unknown

/** Runs a task on its caller's fiber, as a semaphore does. */
class CallerRunner implements Runner {
  readonly context: Context.Context<never>
  readonly entry: Entry
  private readonly pool: Pool
  private readonly fiber: AnyFiber
  private readonly task: AnyTask
  private resume: ((effect: AnyEffect) => void) | undefined = undefined
  private granted = false
  /** How the pool interrupted the running task, and why. */
  private stopped: { readonly mark: number; readonly reason: unknown; readonly status: StopStatus } | undefined =
    undefined

  constructor(pool: Pool, fiber: AnyFiber, task: AnyTask, settings: RunSettings) {
    this.pool = pool
    this.fiber = fiber
    this.task = task
    this.context = fiber.context
    this.entry = new Entry(pool, this, settings, true)
  }

  get isStopping(): boolean {
    return wasInterrupted(this.fiber)
  }

  /** Waits for the task's turn if it must, runs it, and gives back the slot. */
  run(onEntry: OnEntry | undefined): AnyEffect {
    const { context, entry, pool } = this
    const running = Effect.callback<unknown, unknown, unknown>((resume) => {
      pool.take(entry)
      this.resume = resume
      onEntry?.(entry)
      pool.offer(entry, currentEntry(context))
    })
    return Effect.uninterruptibleMask((restore) =>
      Effect.flatMap(Effect.exit(restore(running)), (exit) => this.finish(exit)),
    )
  }

  /** A fiber keeps its own `AsyncLocalStorage`. */
  willWait(): void {}

  start(): void {
    this.granted = true
    descend(enter, this, undefined)
  }

  stop(reason: unknown, status: StopStatus): void {
    if (!this.granted) return this.end(status, Exit.fail(reason))
    if (this.stopped !== undefined) return
    const { mark } = (this.stopped = { mark: newMark(), reason, status })
    descend(() => this.entry.ended || interrupt(this.fiber, reason, mark), undefined, undefined)
  }

  end(status: Outcome, exit: AnyExit): void {
    this.pool.end(this.entry, status, errorOf(exit))
    descend(this.resume!, undefined, exit)
    this.pool.proceedAfter(this.entry)
  }

  /** Only a pool with a `killTimeout` abandons tasks, and there each has a fiber of its own. */
  abandon(): void {}

  enter(): void {
    const { context, entry } = this
    if (entry.ended) return
    this.fiber.setContext(Context.add(context, CurrentTask, entry))
    this.resume!(effectOf(this.task, entry))
  }

  /** Gives back the slot, and gives what the caller gets. */
  private finish(exit: AnyExit): AnyExit {
    const { entry, fiber, stopped } = this
    if (this.resume === undefined || entry.ended) return exit
    fiber.setContext(this.context)
    const isCut = exit._tag === "Failure" && Cause.hasInterrupts(exit.cause)
    const status = isCut && wasInterrupted(fiber) ? (stopped?.status ?? "cancelled") : outcomeOf(exit)
    const error = isCut && (status === "cancelled" || stopped !== undefined) ? stopReason(fiber) : errorOf(exit)
    // The pool's interruption was meant for the task alone, so its caller gets the reason as an error.
    const resumes = stopped !== undefined && retract(fiber, stopped.mark)
    this.pool.end(entry, status, error)
    this.handOver()
    if (!resumes || !isCut) return exit
    const late = exit.cause.reasons.filter((reason) => reason._tag !== "Interrupt")
    return Exit.failCause(Cause.combine(Cause.fail(stopped.reason), Cause.fromReasons(late)))
  }

  /**
   * The next task starts once this fiber has ended or waits, so that what follows from its result comes first.
   * After an interruption it starts a turn later, since whoever interrupted may be about to interrupt it too.
   */
  private handOver(): void {
    const { fiber, pool } = this
    if (!pool.hasNext) return pool.proceed()
    const unobserve = fiber.addObserver(() => wasInterrupted(fiber) || pool.proceed())
    const proceed = (): void => {
      unobserve()
      pool.proceed()
    }
    // `runSync` runs no microtasks.
    const needsTurn = wasInterrupted(fiber) || fiber.cache.scheduler.executionMode === "sync"
    if (needsTurn) fiber.currentDispatcher.scheduleTask(proceed, 0)
    else void Promise.resolve().then(proceed)
  }
}

function enter(this: CallerRunner): void {
  this.enter()
}

/**
 * Runs a task and waits for its result. It runs on the caller's fiber, unless the caller may have to go on without it:
 * after a time limit or `killTimeout`, or because `Join` is off. Call it on `fiber`, and run the result once.
 */
export const run = (
  pool: Pool,
  task: AnyTask,
  settings: RunSettings,
  fiber: AnyFiber,
  onEntry?: OnEntry,
): AnyEffect => {
  const timed = isTimed(settings)
  if (!timed && pool.settings.killTimeout === Infinity && Context.get(fiber.context, Join)) {
    return new CallerRunner(pool, fiber, task, settings).run(onEntry)
  }
  const masked = !timed && !isInterruptible(fiber)
  const onCreated = (_: unknown, entry: Entry): unknown => onEntry?.(entry)
  return awaitChild((context, owner) =>
    offer(pool, task, context, settings, { ...owner, awaits: true, masked, onCreated }),
  )
}
