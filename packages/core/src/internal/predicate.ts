import { isPromiseLike } from "effect/Predicate"
import * as check from "./check.ts"
import { isRunnable } from "./report.ts"

/**
 * A function that must answer at once, since a promise or an effect would count as true whatever it comes to. An async
 * function is refused now. Any other is wrapped, and throws when it gives one.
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
    return isPromiseLike(answer) ? refuse("a promise") : isRunnable(answer) ? refuse("an effect") : answer
  }
}
