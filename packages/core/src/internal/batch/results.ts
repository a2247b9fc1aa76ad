import * as Exit from "effect/Exit"
import { hasProperty, isIterable, isObjectKeyword, isPromiseLike } from "effect/Predicate"
import * as check from "../base/check.ts"
import { type Form, keyMap } from "../flight/form.ts"
import type { KeyMap } from "../base/keyMap.ts"
import type { AnyExit } from "../flight/sharedWork.ts"

/** Finds one input's outcome among a batch's results, if it has one. */
export type Reader = (key: unknown, position: number) => AnyExit | undefined

/** Stands among the results for a promise that rejected, whose reason need not be an `Error`. */
class Rejection {
  readonly reason: unknown

  constructor(reason: unknown) {
    this.reason = reason
  }
}

const settled = (result: unknown): Promise<unknown> =>
  Promise.resolve(result).catch((reason: unknown) => new Rejection(reason))

/** The same results with each promise among them settled, or `undefined` if there is none. */
const settleEach = (results: unknown): Promise<unknown> | undefined => {
  if (Array.isArray(results)) return results.some(isPromiseLike) ? Promise.all(results.map(settled)) : undefined
  if (!(results instanceof Map) || ![...results.values()].some(isPromiseLike)) return undefined
  const entries = [...results].map(async ([key, result]) => [key, await settled(result)] as const)
  return Promise.all(entries).then((pairs) => new Map(pairs))
}

/**
 * Calls `done` with a batch's outcome once the promises among its results have settled. A DataLoader function may give
 * one for each input, and they are the batch's work: they hold its slot, and a cache must not store them.
 */
export const whenSettled = (exit: AnyExit, done: (exit: AnyExit) => void): void => {
  let pending
  try {
    pending = exit._tag === "Success" ? settleEach(exit.value) : undefined
  } catch (error) {
    return done(Exit.fail(error))
  }
  if (pending === undefined) done(exit)
  else void pending.then((results) => done(Exit.succeed(results)))
}

const outcomeOf = (result: unknown, form: Form): AnyExit => {
  if (result instanceof Rejection) return Exit.fail(result.reason)
  if (form === "promise") return result instanceof Error ? Exit.fail(result) : Exit.succeed(result)
  return Exit.isExit(result) ? result : Exit.succeed(result)
}

const refuse = (results: unknown): never =>
  check.refuse("The result of a batch function", "a map by key or an array by position", results)

const indexed = (entries: Iterable<unknown>, form: Form): KeyMap<AnyExit> => {
  const outcomes = keyMap<AnyExit>(form)
  for (const entry of entries) {
    if (Array.isArray(entry)) outcomes.set(entry[0], outcomeOf(entry[1], form))
    else refuse(entries)
  }
  return outcomes
}

/** Reads what a batch function gave for `size` inputs. Throws if that breaks its contract. */
export const readerOf = (results: unknown, size: number, form: Form): Reader => {
  if (hasProperty(results, "length") && typeof results === "object") {
    if (results.length === size) return (_, position) => outcomeOf((results as ArrayLike<unknown>)[position], form)
    throw new TypeError(
      `The array from a batch function must have one result for each input, ${size}, but got ${check.show(results.length)}`,
    )
  }
  if (!isObjectKeyword(results) || !isIterable(results)) return refuse(results)
  if (!(results instanceof Map)) {
    const outcomes = indexed(results, form)
    return (key) => outcomes.get(key)
  }
  let byEqual: KeyMap<AnyExit> | undefined
  return (key) => {
    const result: unknown = results.get(key)
    if (result !== undefined || results.has(key)) return outcomeOf(result, form)
    // The map may hold a copy of the key, which it cannot find by itself.
    return form === "effect" && isObjectKeyword(key) ? (byEqual ??= indexed(results, form)).get(key) : undefined
  }
}
