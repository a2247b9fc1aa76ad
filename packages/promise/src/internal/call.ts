import { Execution, FutureImpl, type Owner, timeoutOf, warnOfUnknown } from "@millrace/core/private"
import type * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import { constVoid } from "effect/Function"
import type { Stop } from "../types.ts"
import { rejectWith } from "./rejection.ts"
import { errorOf, root } from "./runtime.ts"
import { signalOf, throwIfAborted, unwatch, watch, type Watcher } from "./signals.ts"

const stopNames = ["signal", "timeout"]

export type Resolve = (value: never) => void
export type Reject = (error: unknown) => void

/** An execution that settles its caller's promise, and stops when its caller's signal aborts. */
export class Call extends Execution implements Watcher {
  declare protected resolve: Resolve
  declare protected reject: Reject
  declare protected callersSignal: AbortSignal | undefined

  /** Call it once, before anything else. */
  promise<A>(): Promise<A> {
    return new Promise((resolve, reject) => {
      this.resolve = resolve
      this.reject = reject
    })
  }

  /** Gives a call that is never started the shape of one that is, for `specimenKeeper`. */
  asSpecimen(): this {
    this.resolve = constVoid
    this.reject = constVoid
    return this.unref()
  }

  /** It is stopped at once if the signal has aborted. */
  until(signal: AbortSignal | undefined): this {
    if (signal !== undefined && this.exit === undefined) watch((this.callersSignal = signal), this)
    return this
  }

  abort(reason: unknown): void {
    this.stop(reason)
  }

  protected override onStarting(): void {
    // An earlier listener of the same signal may have freed this task's slot, before ours was called.
    if (this.callersSignal?.aborted) this.abort(this.callersSignal.reason)
  }

  protected override onSettled(exit: Exit.Exit<unknown, unknown>): void {
    if (this.callersSignal !== undefined) unwatch(this.callersSignal, this)
    if (exit._tag === "Success") this.resolve(exit.value as never)
    else this.fail(exit)
  }

  private fail({ cause }: Exit.Failure<unknown, unknown>): void {
    rejectWith(this.resolve as never, this.reject, errorOf(cause), this.callersSignal)
  }
}

/** Cancels the future when the signal aborts, at once if it has. */
export const cancelOnAbort = <A>(future: FutureImpl<A, unknown>, signal: AbortSignal | undefined): void => {
  if (signal === undefined) return
  const watcher: Watcher = { abort: (reason) => future.stop(reason) }
  watch(signal, watcher)
  future.peek(() => unwatch(signal, watcher))
}

/** The checked `timeout` of a call that has only that and a signal. */
const limitOf = (stop: Stop | undefined): number => {
  if (stop === undefined) return Infinity
  const timeout = timeoutOf(stop) ?? Infinity
  warnOfUnknown(stop, stopNames)
  return timeout
}

/** Starts an effect now, as a future that `stop` cancels. If the signal has aborted, the effect never runs. */
export const start = <A>(
  effect: Effect.Effect<A, unknown>,
  stop: Stop | undefined,
  context: Context.Context<never>,
  owner?: Owner<A, unknown>,
): FutureImpl<A, unknown> => {
  const signal = signalOf(stop)
  const timeout = limitOf(stop)
  const future = new FutureImpl<A, unknown>(context, owner)
  cancelOnAbort(future, signal)
  return future.limit("timeout", timeout).start(effect)
}

/**
 * Starts an effect now, and gives its result as a promise. On abort or time-out the effect is interrupted, and the
 * promise rejects at once unless `context` has `Join` on. Pass a function to have a throw in it become a rejection.
 */
export const call = <A>(
  effect: Effect.Effect<A, unknown> | (() => Effect.Effect<A, unknown>),
  stop?: Stop,
  context: Context.Context<never> = root,
): Promise<A> => {
  try {
    const signal = signalOf(stop)
    throwIfAborted(signal)
    const work = typeof effect === "function" ? effect() : effect
    const timeout = limitOf(stop)
    const execution = new Call(context)
    const promise = execution.promise<A>()
    execution.until(signal).limit("timeout", timeout).start(work)
    return promise
  } catch (error) {
    return Promise.reject(error)
  }
}
