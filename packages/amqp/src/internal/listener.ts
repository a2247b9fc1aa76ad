import * as Future from "@millrace/core/Future"
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { isPromiseLike } from "effect/Predicate"
import { AsyncResource } from "node:async_hooks"

/**
 * Makes a user's function safe to call from inside amqplib, which closes the channel of a handler that throws. It runs
 * in the `AsyncLocalStorage` context of this call, and its failure is reported as one that nobody observed.
 */
export const listener = <A>(context: Context.Context<never>, listen: (value: A) => unknown): ((value: A) => void) => {
  const ambient = new AsyncResource("millrace")
  const report = (error: unknown): void => void Future.startUnsafe(Effect.die(error), context)
  return (value) => {
    try {
      const result = ambient.runInAsyncScope(listen, undefined, value)
      if (isPromiseLike(result)) result.then(undefined, report)
    } catch (error) {
      report(error)
    }
  }
}
