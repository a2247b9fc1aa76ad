import { check, type Host, type Running, Work } from "@millrace/core/Adapter"
import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Task, TaskContext } from "../types.ts"

/** One run of a promise task. */
export class Run implements Running {
  readonly host: Host<never, unknown>
  private controller: AbortController | undefined = undefined
  private stopped: { readonly reason: unknown } | undefined = undefined

  constructor(host: Host<never, unknown>) {
    this.host = host
  }

  get signal(): AbortSignal {
    if (this.controller === undefined) {
      this.controller = new AbortController()
      if (this.stopped !== undefined) this.controller.abort(this.stopped.reason)
    }
    return this.controller.signal
  }

  stop(reason: unknown): void {
    this.stopped = { reason }
    this.controller?.abort(reason)
  }
}

/** What the user's function sees of its run. */
export class BaseContext implements TaskContext {
  readonly #run: Run

  constructor(run: Run) {
    this.#run = run
  }

  get signal(): AbortSignal {
    return this.#run.signal
  }
}

function succeed(this: Host<unknown, unknown>, value: unknown): void {
  this.done(Exit.succeed(value))
}

function fail(this: Host<unknown, unknown>, error: unknown): void {
  this.done(Exit.fail(error))
}

/**
 * A function that may return a promise, as an effect. Interrupting it aborts its signal, and it has stopped only when
 * its promise has settled. Whatever it throws or rejects with is a failure, never a defect.
 */
export abstract class PromiseWork<A> extends Work<A, unknown> {
  protected abstract invoke(run: Run): A | PromiseLike<A>

  start(host: Host<A, unknown>): Running {
    const run = new Run(host)
    let exit: Exit.Exit<A, unknown>
    try {
      const result = this.invoke(run)
      if (typeof (result as Partial<PromiseLike<A>> | undefined)?.then === "function") {
        // A native promise calls back exactly once, whatever a foreign thenable does.
        // Bound, since two arrows and their scope are twice the size.
        Promise.resolve(result).then(succeed.bind(host), fail.bind(host))
        return run
      }
      exit = Exit.succeed(result as A)
    } catch (error) {
      exit = Exit.fail(error)
    }
    host.done(exit)
    return run
  }
}

class InlineWork<A> extends PromiseWork<A> {
  protected readonly invoke: (run: Run) => A | PromiseLike<A>

  constructor(invoke: (run: Run) => A | PromiseLike<A>) {
    super()
    this.invoke = invoke
  }
}

/** `PromiseWork` from a function, which is called anew for each run. */
export const fromPromise = <A>(invoke: (run: Run) => A | PromiseLike<A>): Effect.Effect<A, unknown> =>
  new InlineWork(invoke)

/** The user's task as an effect. Its context has `signal`, and the fields of `extra`. Throws if it is no function. */
export const fromTask = <A, Extra extends object = {}>(
  task: Task<A, Extra>,
  extra?: Extra,
): Effect.Effect<A, unknown> => {
  check.callable("task", task)
  return fromPromise((run) => task(Object.assign(new BaseContext(run), extra)))
}
