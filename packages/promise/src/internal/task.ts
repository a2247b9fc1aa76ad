import { check, stopReason } from "@millrace/core/private"
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import type { Task, TaskContext } from "../types.ts"

/** One run of a promise task. Its signal is made only when read, since that costs more than the rest of a task. */
export class Run {
  /** The services of its caller. */
  readonly context: Context.Context<never>
  /** Hears of an abort, for a task of our own that needs no signal. */
  declare onAbort: ((reason: unknown) => void) | undefined
  private controller: AbortController | undefined = undefined
  private aborted: { readonly reason: unknown } | undefined = undefined

  constructor(context: Context.Context<never>) {
    this.context = context
  }

  get signal(): AbortSignal {
    if (this.controller === undefined) {
      this.controller = new AbortController()
      if (this.aborted !== undefined) this.controller.abort(this.aborted.reason)
    }
    return this.controller.signal
  }

  abortSignal(reason: unknown): void {
    this.aborted = { reason }
    this.controller?.abort(reason)
    this.onAbort?.(reason)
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

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function"

/** Where a promise's outcome goes. It is apart from the run, so that a promise that never settles keeps only this. */
interface Outlet {
  resume: ((exit: Exit.Exit<never, unknown>) => void) | undefined
}

function deliver(this: Outlet, toExit: (outcome: never) => Exit.Exit<never, unknown>, outcome: unknown): void {
  const { resume } = this
  this.resume = undefined
  resume?.(toExit(outcome as never))
}

/**
 * A function that may return a promise, as an effect. Interrupting it aborts its signal, and then waits for the
 * promise. Whatever it throws or rejects with is a failure, never a defect.
 */
export const fromPromise = <A>(invoke: (run: Run) => A | PromiseLike<A>): Effect.Effect<A, unknown> =>
  Effect.callback<A, unknown>((resume) => {
    const fiber = Fiber.getCurrent()!
    const run = new Run(fiber.context)
    const outlet: Outlet = { resume }
    try {
      const result = invoke(run)
      if (!isThenable(result)) return resume(Exit.succeed(result))
      // A native promise calls back exactly once, whatever a foreign thenable does.
      Promise.resolve(result).then(deliver.bind(outlet, Exit.succeed), deliver.bind(outlet, Exit.fail))
    } catch (error) {
      return resume(Exit.fail(error))
    }
    return Effect.callback<void>((stopped) => {
      if (outlet.resume === undefined) return stopped(Exit.void)
      outlet.resume = () => stopped(Exit.void)
      run.abortSignal(stopReason(fiber))
    })
  })

/** The user's task as an effect. Its context has `signal`, and the fields of `extra`. Throws if it is no function. */
export const fromTask = <A, Extra extends object = {}>(
  task: Task<A, Extra>,
  extra?: Extra,
): Effect.Effect<A, unknown> => {
  check.callable("task", task)
  return fromPromise((run) => task(Object.assign(new BaseContext(run), extra)))
}
