import * as Context from "effect/Context"
import type { AnyTask } from "./poolTask.ts"

/** The pool task that the current fiber works for. */
export const CurrentTask: Context.Reference<AnyTask | undefined> = Context.Reference("@millrace/core/CurrentTask", {
  defaultValue: (): AnyTask | undefined => undefined,
})

/** `context` without its pool task, for work that no task waits for alone, and which so borrows nothing. */
export const disown = <R>(context: Context.Context<R>): Context.Context<R> =>
  Context.get(context, CurrentTask) === undefined ? context : Context.add(context, CurrentTask, undefined)

/** Adds to `found` those of `task` and its ancestors that `belong`, and have not ended. */
export const lineage = (
  task: AnyTask | undefined,
  belongs: (task: AnyTask) => boolean,
  found: Set<object> = new Set(),
): Set<object> => {
  const line = new Set([task])
  for (const each of line) {
    if (each === undefined) continue
    if (!each.ended && belongs(each)) found.add(each)
    line.add(each.parent).add(each.submitter)
  }
  return found
}
