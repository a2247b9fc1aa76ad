import { Cancelled } from "@millrace/core/Errors"
import { Join, UnhandledHandler } from "@millrace/core/private"
import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as Scheduler from "effect/Scheduler"
import { nextTurn } from "./turn.ts"

/** What a promise should reject with. The user's own error keeps its identity, whatever its type. */
export const errorOf = (cause: Cause.Cause<unknown>): unknown =>
  Cause.hasInterruptsOnly(cause) ? new Cancelled({ reason: "it was interrupted" }) : Cause.squash(cause)

export const settledOf = <A>(exit: Exit.Exit<A, unknown>): PromiseSettledResult<A> =>
  exit._tag === "Success"
    ? { status: "fulfilled", value: exit.value }
    : { status: "rejected", reason: errorOf(exit.cause) }

const log = (error: unknown): void => console.error("millrace: a failure that nobody observed:", error)

/** The handlers given to `onUnhandled`. The last one is in force. */
export const handlers: Array<{ readonly handle: (error: unknown) => unknown }> = []

/** Hands an error that has no caller to the handler in force. If the handler fails, both are logged. */
export const reportUnhandled = (error: unknown): void => {
  const handle = handlers.at(-1)?.handle ?? log
  new Promise((resolve) => resolve(handle(error))).catch((own: unknown) => {
    log(error)
    log(own)
  })
}

/** The services that everything in this package runs with. */
export const root: Context.Context<never> = Context.make(Join, false).pipe(
  Context.add(Scheduler.Scheduler, new Scheduler.MixedScheduler("async", nextTurn)),
  Context.add(UnhandledHandler, (cause) => Effect.sync(() => reportUnhandled(errorOf(cause)))),
)

/** Runs an effect that never waits, and throws what it fails with. */
export const runSync = <A>(effect: Effect.Effect<A, unknown>, context: Context.Context<never> = root): A => {
  let result: Exit.Exit<A, unknown> | undefined
  Effect.runForkWith(context)(effect).addObserver((exit) => (result = exit))
  if (result!._tag === "Failure") throw errorOf(result!.cause)
  return result!.value
}
