import * as Context from "effect/Context"
import * as Scheduler from "effect/Scheduler"

/** Whether those who wait for stopped work also wait until it has ended. It is off in the Promise form. */
export const Join: Context.Reference<boolean> = /* @__PURE__ */ Context.Reference("@millrace/core/Join", {
  defaultValue: () => true,
})

/** The pool's entry for the task that the current fiber works for. */
export const CurrentTask: Context.Reference<object | undefined> = /* @__PURE__ */ Context.Reference(
  "@millrace/core/CurrentTask",
  { defaultValue: (): object | undefined => undefined },
)

/** `context` without its pool task, for work that no task waits for alone, and which so borrows nothing. */
export const disown = <R>(context: Context.Context<R>): Context.Context<R> =>
  Context.get(context, CurrentTask) === undefined ? context : Context.add(context, CurrentTask, undefined)

/**
 * A creator's context, fit to be kept for later work. The scheduler of a `runSync` is left out: it never lets the event
 * loop turn.
 */
export const retained = <R>(context: Context.Context<R>): Context.Context<R> =>
  disown(
    Context.get(context, Scheduler.Scheduler).executionMode === "sync"
      ? Context.add(context, Scheduler.Scheduler, Context.get(Context.empty(), Scheduler.Scheduler))
      : context,
  )
