import * as Exit from "effect/Exit"
import { isIterable } from "effect/Predicate"
import * as check from "../base/check.ts"
import type { Running } from "../work.ts"
import type { AnyExit, Waiter } from "./sharedWork.ts"

/** A copy of an iterable. A string is refused: it is far more likely one key than a list of letters. */
export const listOf = <A>(option: string, items: Iterable<A>): Array<A> =>
  typeof items !== "string" && isIterable(items)
    ? [...items]
    : check.refuse(option, "an array or other iterable", items)

/** Waits for many pieces of shared work as one caller, and gives their outcomes in order. A throw is that one's defect. */
export const gather = <I>(
  inputs: ReadonlyArray<I>,
  start: (input: I, waiter: Waiter) => Running,
  caller: Waiter<Array<AnyExit>, never>,
): Running => {
  const exits: Array<AnyExit | undefined> = inputs.map(() => undefined)
  let left = inputs.length + 1
  let stopped = false
  const count = (): void => {
    if (--left === 0) caller.done(stopped ? Exit.interrupt() : Exit.succeed(exits as Array<AnyExit>))
  }
  const handles = inputs.map((input, index) => {
    const done = (exit: AnyExit): void => {
      exits[index] = exit
      count()
    }
    try {
      return start(input, { done })
    } catch (defect) {
      return done(Exit.die(defect))
    }
  })
  count()
  return {
    stop(reason) {
      stopped = true
      // Newest first, so that waiting work is gone before running work frees a slot for it.
      for (const handle of handles.toReversed()) handle?.stop(reason)
    },
  }
}
