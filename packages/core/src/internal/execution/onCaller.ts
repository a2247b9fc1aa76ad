import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import { CurrentTask } from "../base/context.ts"
import type { AnyEffect, AnyExit, AnyFiber } from "../base/effects.ts"
import { descend } from "../base/stack.ts"
import { Execution, outcomeOf, type Room } from "./execution.ts"
import { childMark, childrenSince, Part, retract, wasInterrupted, withoutPart } from "./fiberState.ts"
import { forgetReason, interrupt, stopReason } from "./interruption.ts"

/** Runs an effect on its caller's fiber, as a semaphore does. Stopping it ends that effect, and not the fiber. */
class OnCaller extends Execution {
  private readonly caller: AnyFiber
  private readonly resume: (effect: AnyEffect) => void
  /** The context that the work began with, once it has. */
  private entered: Context.Context<never> | undefined = undefined
  private mark = 0

  constructor(caller: AnyFiber, resume: (effect: AnyEffect) => void) {
    super(caller.context)
    this.caller = caller
    this.resume = resume
  }

  /** The work is over, or the wait for it. Gives what the caller gets. The fiber is uninterruptible here. */
  leave(exit: AnyExit): AnyEffect {
    const { caller, context, entered, stopped } = this
    if (this.ended) return exit
    if (entered !== undefined && entered !== context) {
      // What the work has added to the fiber's context for longer, as `annotateLogsScoped` does, stays.
      const outer = Context.get(context, CurrentTask)
      caller.setContext(caller.context === entered ? context : Context.add(caller.context, CurrentTask, outer))
    }
    const isCut = exit._tag === "Failure" && Cause.hasInterrupts(exit.cause) && wasInterrupted(caller)
    const reason = isCut ? stopReason(caller) : undefined
    const resumes = stopped !== undefined && retract(caller, this)
    if (resumes) forgetReason(caller)
    if (!isCut) {
      this.end(outcomeOf(exit), exit)
      return exit
    }
    const rest = withoutPart(exit.cause, this)
    const late = Cause.fromReasons(rest.reasons.filter((each) => each._tag !== "Interrupt"))
    const end = (): AnyExit => {
      this.end(stopped?.status ?? "cancelled", Exit.fail(reason))
      // The interruption was meant for the work alone, so its caller gets the reason as an error.
      if (resumes) return Exit.failCause(Cause.combine(Cause.fail(stopped.reason), late))
      return Exit.failCause(rest)
    }
    // On a fiber of its own, the work would have taken its children with it.
    const children = stopped === undefined ? [] : childrenSince(caller, this.mark)
    return children.length === 0 ? end() : Effect.flatMap(Fiber.interruptAll(children), end)
  }

  /** A fiber keeps its own `AsyncLocalStorage`. */
  protected override callersAmbient(): undefined {}

  protected override perform(work: AnyEffect): void {
    if (this.ended) return
    const { caller } = this
    this.work = undefined
    this.fiber = caller
    this.mark = childMark(caller)
    caller.setContext((this.entered = this.taskContext))
    this.resume(work)
  }

  protected override interrupt(fiber: AnyFiber, by: AnyFiber): void {
    if (!this.ended) interrupt(fiber, this.stopped!.reason, by, Context.make(Part, this))
  }

  protected override onSettled(exit: AnyExit): void {
    if (this.entered === undefined) descend(this.resume, undefined, exit)
  }

  /**
   * The next task starts once this fiber has ended or waits, so that what follows from its result comes first.
   * After an interruption it starts a turn later, since whoever interrupted may be about to interrupt it too.
   */
  protected override handOver(room: Room): void {
    const { caller } = this
    const { pool } = room
    if (Fiber.getCurrent() !== caller || !pool.hasNext) return pool.proceedAfter(room)
    const unobserve = caller.addObserver(() => wasInterrupted(caller) || pool.proceedAfter(room))
    const proceed = (): void => {
      unobserve()
      pool.proceedAfter(room)
    }
    // `runSync` runs no microtasks.
    const needsTurn = wasInterrupted(caller) || caller.cache.scheduler.executionMode === "sync"
    if (needsTurn) caller.currentDispatcher.scheduleTask(proceed, 0)
    else void Promise.resolve().then(proceed)
  }
}

/**
 * Has `begin` start an execution on `caller`, or offer it to a pool, and waits for its result. Ask `canExitEarly` first,
 * and use it only where `Join` is on, since the caller cannot go on without the work.
 */
export const runOnCaller = (caller: AnyFiber, begin: (execution: Execution) => void): AnyEffect => {
  let execution: OnCaller | undefined
  const running = Effect.callback<unknown, unknown, unknown>((resume) =>
    begin((execution = new OnCaller(caller, resume))),
  )
  return Effect.uninterruptibleMask((restore) =>
    Effect.flatMap(Effect.exit(restore(running)), (exit) => execution?.leave(exit) ?? exit),
  )
}
