import { FiberFuture, type Owner, timeoutOf, warnOfUnknown } from "@millrace/core/private"
import type * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type { Stop } from "../types.ts"
import { rejectWith } from "./rejection.ts"
import { errorOf, root } from "./runtime.ts"
import { signalOf, throwIfAborted, unwatch, watch, type Watcher } from "./signals.ts"

const stopNames = ["signal", "timeout"]

/** Cancels the future when the signal aborts, at once if it has. */
export const cancelOnAbort = <A>(future: FiberFuture<A, unknown>, signal: AbortSignal | undefined): void => {
  if (signal === undefined) return
  const watcher: Watcher = { abort: (reason) => future.stop(reason) }
  watch(signal, watcher)
  future.peek(() => unwatch(signal, watcher))
}

/** Starts an effect now, as a future that `stop` cancels. If the signal has aborted, the effect never runs. */
export const start = <A>(
  effect: Effect.Effect<A, unknown>,
  stop: Stop | undefined,
  context: Context.Context<never>,
  owner?: Owner<A, unknown>,
): FiberFuture<A, unknown> => {
  const signal = signalOf(stop)
  const timeout = timeoutOf(stop) ?? Infinity
  if (stop !== undefined) warnOfUnknown(stop, stopNames)
  const future = new FiberFuture<A, unknown>(context, owner).limit("timeout", timeout)
  cancelOnAbort(future, signal)
  return future.start(effect)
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
    throwIfAborted(signalOf(stop))
    start(typeof effect === "function" ? effect() : effect, stop, context, {
      onSettled: (exit) =>
        exit._tag === "Success" ? resolve(exit.value) : rejectWith(resolve, reject, errorOf(exit.cause), stop?.signal),
    })
  })
