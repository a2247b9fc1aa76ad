import * as Cause from "effect/Cause"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import type { Judge } from "./fan.ts"

type Failure = Exit.Failure<never, unknown>

const asFailure = (exit: Exit.Exit<unknown, unknown>): Failure => exit as Failure

/** The typed error of a failure. A defect or an interruption has none, so nothing ever tolerates or retries one. */
export const errorIn = <E>(cause: Cause.Cause<E>): Option.Option<E> =>
  Cause.hasDies(cause) ? Option.none() : Cause.findErrorOption(cause)

/** Sets `items[index]` without leaving a hole, which would make a long array slow. */
const put = <T>(items: Array<T>, index: number, item: T): undefined => {
  while (items.length < index) items.push(item)
  items[index] = item
}

/** Values in input order. The first failure is the result. */
export const values = <A>(): Judge<A, Array<A>> => {
  const results: Array<A> = []
  return {
    onResult: (exit, index) => (exit._tag === "Failure" ? asFailure(exit) : put(results, index, exit.value)),
    onEnd: () => Exit.succeed(results),
  }
}

/** Keeps nothing. The first failure is the result. */
export const nothing = (): Judge<unknown, void> => ({
  onResult: (exit) => (exit._tag === "Failure" ? asFailure(exit) : undefined),
  onEnd: () => Exit.void,
})

/** Every outcome in input order, or with `untilFailure` those up to the first failure. */
export const outcomes = <A>(untilFailure = false): Judge<A, Array<Exit.Exit<A, unknown>>> => {
  const results: Array<Exit.Exit<A, unknown>> = []
  return {
    onResult(exit, index) {
      put(results, index, exit)
      return untilFailure && exit._tag === "Failure" ? Exit.succeed(results) : undefined
    },
    onEnd: () => Exit.succeed(results),
  }
}

/** The first outcome. */
export const first = <A>(): Judge<A, A> => ({
  onResult: (exit) => exit,
  onEnd: () => Exit.die(new RangeError("tasks must hold at least one task for a race, but got none")),
})

/** The last `count` values in order of completion. The first failure is the result. */
export const latest = <A>(count: number): Judge<A, Array<A>> => {
  const results: Array<A> = []
  return {
    onResult: (exit) => (exit._tag === "Failure" ? asFailure(exit) : void results.push(exit.value)),
    onEnd: () => Exit.succeed(results.slice(Math.max(0, results.length - count))),
  }
}

/**
 * The first `count` values in order of completion. One more than `spare` failures end it, with what `giveUp` makes of
 * their errors in input order; without `giveUp`, with that failure.
 */
export const earliest = <A, Out>(
  count: number,
  spare: number,
  give: (values: Array<A>) => Out,
  giveUp?: (errors: Array<unknown>) => unknown,
): Judge<A, Out> => {
  const results: Array<A> = []
  const errors: Array<{ readonly index: number; readonly error: unknown }> = []
  const verdict = (): Exit.Exit<Out, unknown> =>
    results.length >= count
      ? Exit.succeed(give(results))
      : Exit.fail(giveUp?.(errors.toSorted((a, b) => a.index - b.index).map(({ error }) => error)))
  return {
    onResult(exit, index) {
      if (exit._tag === "Success") return results.push(exit.value) >= count ? verdict() : undefined
      const error = errorIn(exit.cause)
      if (giveUp === undefined || error._tag === "None") return asFailure(exit)
      return errors.push({ index, error: error.value }) > spare ? verdict() : undefined
    },
    onEnd: verdict,
  }
}

/** The first value for which `done` holds. The first failure is the result, and so is a throw from `done`. */
export const matching = <A>(done: (value: A) => boolean): Judge<A, A> => ({
  ...first(),
  onResult(exit) {
    try {
      return exit._tag === "Failure" || done(exit.value) ? exit : undefined
    } catch (defect) {
      return Exit.die(defect)
    }
  },
})
