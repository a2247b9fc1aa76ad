import type { Observer } from "@millrace/core/Adapter"
import * as Future from "@millrace/core/Future"
import type * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import type { Stop } from "../types.ts"
import { errorOf, root } from "./runtime.ts"
import { signalOf, unwatch, watch, type Watcher } from "./signals.ts"

/** Ties one task of core to a promise and to the caller's signal. */
export class Caller<A> implements Observer<A, unknown>, Watcher {
  private readonly resolve: (value: A) => void
  private readonly reject: (error: unknown) => void
  private readonly signal: AbortSignal | undefined
  private future: Future.Future<A, unknown> | undefined = undefined

  /** Throws the signal's reason if it has aborted. */
  constructor(resolve: (value: A) => void, reject: (error: unknown) => void, signal: AbortSignal | undefined) {
    if (signal?.aborted) throw signal.reason
    this.resolve = resolve
    this.reject = reject
    this.signal = signal
  }

  onCreated(future: Future.Future<A, unknown>): void {
    if (this.signal === undefined) return
    this.future = future
    watch(this.signal, this)
  }

  abort(reason: unknown): void {
    Future.cancelUnsafe(this.future!, reason)
  }

  onSettled(exit: Exit.Exit<A, unknown>): void {
    if (this.signal !== undefined) unwatch(this.signal, this)
    if (exit._tag === "Success") this.resolve(exit.value)
    else this.reject(errorOf(exit.cause))
  }
}

/**
 * Starts an effect now, and gives its result as a promise. On abort or time-out the effect is interrupted, and the
 * promise rejects at once unless `context` has `Join` on. Pass a function to have a throw in it become a rejection.
 */
export const call = <A>(
  effect: Effect.Effect<A, unknown> | (() => Effect.Effect<A, unknown>),
  stop?: Stop,
  context: Context.Context<never> = root,
): Promise<A> =>
  new Promise((resolve, reject) => {
    const caller = new Caller(resolve, reject, signalOf(stop))
    Future.startUnsafe(typeof effect === "function" ? effect() : effect, context, stop, caller)
  })

/** Cancels the future when the signal aborts. */
export const cancelOnAbort = (future: Future.Future<unknown, unknown>, signal: AbortSignal | undefined): void => {
  if (signal === undefined) return
  const watcher: Watcher = { abort: (reason) => Future.cancelUnsafe(future, reason) }
  watch(signal, watcher)
  Future.peekUnsafe(future, () => unwatch(signal, watcher))
}
