/**
 * The rule for shared work: it runs while anyone waits for it, and stops when the last one leaves. Those who leave
 * earlier go at once; the last one stays until the work has stopped, so nothing outlives its callers.
 */
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { isIterable } from "effect/Predicate"
import * as check from "../base/check.ts"
import type { AnyEffect, AnyExit, AnyFiber } from "../base/effects.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import { stopAndWait, timeoutOf, within } from "../future/child.ts"
import type { AnyFuture } from "../future/future.ts"
import { stopReason } from "../future/interruption.ts"
import type { Shared, Waiter } from "./shared.ts"

/** Whoever runs shared work. `Place` is what it gave a waiter that joined. */
export interface Provider<Place> {
  /** Takes a waiter out. If that leaves work with nobody waiting, it stops that work and gives it. */
  leave(place: Place, waiter: Waiter, reason: unknown, interruptor?: number): AnyFuture | undefined
}

/** Answers everyone who waits, in order. By now, new callers must be unable to find this work. */
export const answer = (shared: Shared, exit: AnyExit): void => {
  const { waiters } = shared
  if (waiters instanceof Set) {
    // One at a time, because an answer may make a later waiter leave.
    for (const waiter of waiters) {
      waiters.delete(waiter)
      waiter.done(exit)
    }
  } else {
    shared.waiters = undefined
    waiters?.done(exit)
  }
}

const leaveAll = <Place>(
  provider: Provider<Place>,
  fiber: AnyFiber,
  joined: ReadonlyArray<readonly [Place, Waiter]>,
): Effect.Effect<void> => {
  const reason = stopReason(fiber)
  // Newest first, so that waiting work is gone before running work frees a slot for it.
  const stopped = joined
    .toReversed()
    .flatMap(([place, waiter]) => provider.leave(place, waiter, reason, fiber.id) ?? [])
  return Effect.forEach(stopped, (future) => stopAndWait(future), { discard: true })
}

/** Waits for the work that `join` finds or starts. `join` gives nothing if it has answered the waiter itself. */
export const waitFor = <Place>(
  provider: Provider<Place>,
  join: (waiter: Waiter) => Place | undefined,
): Effect.Effect<unknown, unknown> =>
  Effect.withFiber((fiber) =>
    Effect.callback((done) => {
      const waiter = { context: fiber.context, done }
      const place = join(waiter)
      return place === undefined ? undefined : Effect.suspend(() => leaveAll(provider, fiber, [[place, waiter]]))
    }),
  )

/**
 * `waitFor` each input, as one caller, and gives their outcomes in order. A throw is that input's defect. `joined` is
 * called when all have joined.
 */
export const waitForAll = <Place>(
  provider: Provider<Place>,
  inputs: ReadonlyArray<unknown>,
  join: (input: unknown, waiter: Waiter) => Place | undefined,
  joined?: () => void,
): Effect.Effect<Array<AnyExit>> =>
  Effect.withFiber((fiber) =>
    Effect.callback((resume) => {
      const { context } = fiber
      const exits: Array<AnyExit> = inputs.map(() => Exit.void)
      const places: Array<readonly [Place, Waiter]> = []
      let left = inputs.length + 1
      const count = (): void => (--left === 0 ? resume(Exit.succeed(exits)) : undefined)
      inputs.forEach((input, index) => {
        const done = (exit: AnyExit): void => {
          exits[index] = exit
          count()
        }
        const waiter = { context, done }
        try {
          const place = join(input, waiter)
          if (place !== undefined) places.push([place, waiter])
        } catch (defect) {
          done(Exit.die(defect))
        }
      })
      joined?.()
      count()
      return Effect.suspend(() => leaveAll(provider, fiber, places))
    }),
  )

/** One caller's wait, under the `timeout` of its options, which may have these `names`. */
export const limited = (
  wait: AnyEffect,
  options: { readonly timeout?: Duration.Input | undefined } | undefined,
  names: ReadonlyArray<string>,
): AnyEffect =>
  options === undefined
    ? wait
    : Effect.suspend(() => {
        const timeout = timeoutOf(options)
        warnOfUnknown(options, names)
        return within(wait, "timeout", timeout)
      })

/** A copy of an iterable. A string is refused: it is far more likely one key than a list of letters. */
export const listOf = <A>(option: string, items: Iterable<A>): Array<A> =>
  typeof items !== "string" && isIterable(items)
    ? [...items]
    : check.refuse(option, "an array or other iterable", items)
