import { notify } from "@millrace/core/private"
import type * as Context from "effect/Context"
import { AsyncResource } from "node:async_hooks"

/**
 * Makes a user's function safe to call from inside amqplib, which closes the channel of a handler that throws. It runs
 * in the `AsyncLocalStorage` context of this call, and not in that of whoever last opened a socket.
 */
export const listener = <A>(context: Context.Context<never>, listen: (value: A) => unknown): ((value: A) => void) => {
  const ambient = new AsyncResource("millrace")
  return (value) => ambient.runInAsyncScope(notify<A>, undefined, context, listen, value)
}
