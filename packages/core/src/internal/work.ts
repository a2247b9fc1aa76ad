import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Effectable from "effect/Effectable"
import * as Exit from "effect/Exit"
import type * as Fiber from "effect/Fiber"
import { Cancelled } from "../Errors.ts"
import * as keepAlive from "./keepAlive.ts"

/** What started work is given, and reports to. */
export interface Host<A, E, R = never> {
  /** The caller's services. Empty once the work has ended. */
  readonly context: Context.Context<R>
  /** The pool's worker, if the work is a task of a pool that has workers. */
  readonly worker: unknown
  /** Call it exactly once, when the work has really ended, also after `stop`. It may be called inside `start`. */
  done(exit: Exit.Exit<A, E>): void
  /** Takes the handle before `start` returns it, so that work which does much in `start` can be stopped meanwhile. */
  attach?(running: Running): void
}

/** A handle on started work. */
export interface Running {
  /** Asks the work to end early. It is called at most once. */
  stop(reason: unknown): void
}

/**
 * An effect that is written with callbacks. It is an ordinary effect to everyone else, but pools and combinators
 * start it without a fiber, which would cost more than all the rest of a task's scheduling.
 * Interrupting it calls `stop`, and waits for `done`. A fiber that waits for it keeps the process alive.
 */
export abstract class Work<A, E = never, R = never> extends Effectable.Class<A, E, R> {
  /** Starts one run. A throw is a defect. */
  abstract start(host: Host<A, E, R>): Running

  override asEffect(): Effect.Effect<A, E, R> {
    return Effect.withFiber((fiber) => new FiberHost<A, E, R>(fiber).run(this))
  }
}

/** Why a fiber was interrupted, so that the `Work` inside it is stopped for the same reason. */
const reasons = new WeakMap<object, unknown>()

class FiberHost<A, E, R> implements Host<A, E, R> {
  readonly context: Context.Context<R>
  readonly worker = undefined
  private readonly fiber: Fiber.Fiber<unknown, unknown>
  private resume: ((exit: Exit.Exit<A, E>) => void) | undefined = undefined
  private waiting = false

  constructor(fiber: Fiber.Fiber<unknown, unknown>) {
    this.fiber = fiber
    this.context = fiber.context as Context.Context<R>
  }

  run(work: Work<A, E, R>): Effect.Effect<A, E> {
    return Effect.callback((resume) => {
      this.resume = resume
      const running = work.start(this)
      if (this.resume === undefined) return undefined
      this.waiting = true
      keepAlive.hold()
      return this.stop(running)
    })
  }

  done(exit: Exit.Exit<A, E>): void {
    const resume = this.resume
    this.resume = undefined
    if (this.waiting && resume !== undefined) keepAlive.release()
    resume?.(exit)
  }

  private stop(running: Running): Effect.Effect<void> {
    return Effect.callback((resume) => {
      if (this.resume === undefined) return resume(Exit.void)
      this.resume = () => resume(Exit.void)
      running.stop(stopReason(this.fiber, "its caller was interrupted"))
    })
  }
}

/** Why the task that runs on `fiber` was stopped. If it was not, `Cancelled` with `reason`. */
export const stopReason = (fiber: Fiber.Fiber<unknown, unknown>, reason: string): unknown =>
  reasons.has(fiber) ? reasons.get(fiber) : new Cancelled({ reason })

class InlineWork<A, E, R> extends Work<A, E, R> {
  readonly start: (host: Host<A, E, R>) => Running

  constructor(start: (host: Host<A, E, R>) => Running) {
    super()
    this.start = start
  }
}

/** Makes `Work` from its `start`. */
export const work = <A, E = never, R = never>(start: (host: Host<A, E, R>) => Running): Effect.Effect<A, E, R> =>
  new InlineWork(start)

/** The handle of work that has already ended. */
export const ended: Running = { stop() {} }

/** An effect that waits for a call back. `subscribe` returns what undoes it, for when the waiter gives up. */
export const waitFor = <A, E = never>(
  subscribe: (wake: (exit: Exit.Exit<A, E>) => void, context: Context.Context<never>) => () => void,
): Effect.Effect<A, E> =>
  work((host) => {
    const unsubscribe = subscribe((exit) => host.done(exit), host.context)
    return {
      stop() {
        unsubscribe()
        host.done(Exit.interrupt())
      },
    }
  })

/** Starts any effect now: `Work` directly, and the rest on a fiber. */
export const launch = <A, E, R>(effect: Effect.Effect<A, E, R>, host: Host<A, E, R>): Running => {
  if (effect instanceof Work) {
    try {
      return (effect as Work<A, E, R>).start(host)
    } catch (defect) {
      host.done(Exit.die(defect))
      return ended
    }
  }
  let running = ended
  const attached = Effect.withFiber<A, E, R>((fiber) => {
    running = {
      stop(reason) {
        reasons.set(fiber, reason)
        fiber.interruptUnsafe()
      },
    }
    host.attach?.(running)
    return effect
  })
  Effect.runForkWith(host.context)(attached).addObserver((exit) => host.done(exit))
  return running
}
