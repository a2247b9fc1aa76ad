import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { isPromiseLike } from "effect/Predicate"

const log = (cause: Cause.Cause<unknown>): Effect.Effect<void> =>
  Effect.logError("A failure that nobody observed", cause)

export const UnhandledHandler: Context.Reference<(cause: Cause.Cause<unknown>) => Effect.Effect<void>> =
  Context.Reference("@millrace/core/UnhandledHandler", { defaultValue: () => log })

/** Tells the application's `ErrorReporter`s of `cause`, if it holds a defect. */
export const reportDefect = (context: Context.Context<never>, cause: Cause.Cause<unknown>): void => {
  if (!Cause.hasDies(cause)) return
  Effect.runForkWith(context)(Effect.withErrorReporting(Effect.failCause(cause), { defectsOnly: true }))
}

/** Hands a failure that has no caller to the context's handler. If the handler fails, both are logged. */
export const reportUnhandled = (context: Context.Context<never>, cause: Cause.Cause<unknown>): void => {
  const handled = Effect.suspend(() => Context.get(context, UnhandledHandler)(cause))
  Effect.runForkWith(context)(Effect.catchCause(handled, (own) => Effect.andThen(log(cause), log(own))))
}

/** Both reports, for a failure outside any task. */
export const report = (context: Context.Context<never>, cause: Cause.Cause<unknown>): void => {
  reportDefect(context, cause)
  reportUnhandled(context, cause)
}

/** Calls a user's listener. What it throws, or its promise rejects with, is reported and harms nothing. */
export const notify = <A>(context: Context.Context<never>, listener: (value: A) => unknown, value: A): void => {
  try {
    const result = listener(value)
    if (isPromiseLike(result)) result.then(undefined, (error) => report(context, Cause.die(error)))
  } catch (error) {
    report(context, Cause.die(error))
  }
}
