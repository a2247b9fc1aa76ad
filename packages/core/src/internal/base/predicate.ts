import { constVoid } from "effect/Function"
import { isPromiseLike } from "effect/Predicate"
import * as check from "./check.ts"
import { isRunnable } from "./report.ts"

/**
 * A function that must answer at once, since a promise or an effect would count as true whatever it comes to. An async
 * function is refused now. Any other is wrapped, and throws when it gives one; a later rejection is dropped.
 */
export const checkPredicate = <Args extends Array<unknown>>(
  option: string,
  predicate: (...args: Args) => boolean,
): ((...args: Args) => boolean) => {
  const refuse = (got: string): never => {
    throw new TypeError(`${option} must give a boolean at once, but gives ${got}`)
  }
  if (check.callable(option, predicate).constructor.name === "AsyncFunction") refuse("a promise")
  return (...args) => {
    const answer = predicate(...args)
    if (!isPromiseLike(answer)) return isRunnable(answer) ? refuse("an effect") : answer
    answer.then(undefined, constVoid)
    return refuse("a promise")
  }
}
