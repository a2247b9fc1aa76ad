/**
 * The rule for shared work: it runs while anyone waits for it, and stops when the last one leaves. Those who leave
 * earlier go at once; the last one stays until the work has stopped, so nothing outlives its callers.
 */
import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { isIterable } from "effect/Predicate"
import * as check from "../base/check.ts"
import type { AnyExit, AnyFiber } from "../base/effects.ts"
import { blockedOn, type Joinable } from "../base/joinable.ts"
import { stopAndWait } from "../future/child.ts"
import type { AnyFuture } from "../future/future.ts"
import { stopReason } from "../execution/interruption.ts"
import type { Shared, Waiter } from "./shared.ts"

/** Whoever runs shared work. `Place` is what it gave a waiter that joined. */
export interface Sharer<Place> {
  /** Shows a supervisor the fibers of all its work, if a waiter's own may not have begun when it joins. */
  readonly joinable?: Joinable | undefined
  /** Otherwise, the fiber that works for a place. */
  fiberOf?(place: Place): AnyFiber | undefined
  /** Takes a waiter out. If that leaves work with nobody waiting, it stops that work and gives it. */
  leave(place: Place, waiter: Waiter, reason: unknown, by?: AnyFiber): AnyFuture | undefined
}

/** A waiter that passes its answer on as an exit. */
export class ExitWaiter implements Waiter {
  readonly context: Context.Context<never>
  private readonly done: (exit: AnyExit) => void

  constructor(context: Context.Context<never>, done: (exit: AnyExit) => void) {
    this.context = context
    this.done = done
  }

  succeed(value: unknown): void {
    this.done(Exit.succeed(value))
  }

  fail(cause: Cause.Cause<unknown>): void {
    this.done(Exit.failCause(cause))
  }
}

/** These three answer everyone who waits: in order, and one at a time, because an answer may make a later one leave. */
export const succeed = (shared: Shared, value: unknown): void => {
  const { first, later } = shared
  shared.first = undefined
  first?.succeed(value)
  if (later !== undefined) for (const waiter of later) if (later.delete(waiter)) waiter.succeed(value)
}

export const fail = (shared: Shared, cause: Cause.Cause<unknown>): void => {
  const { first, later } = shared
  shared.first = undefined
  first?.fail(cause)
  if (later !== undefined) for (const waiter of later) if (later.delete(waiter)) waiter.fail(cause)
}

export const answer = (shared: Shared, exit: AnyExit): void =>
  exit._tag === "Success" ? succeed(shared, exit.value) : fail(shared, exit.cause)

/** Answers a waiter that cannot join, and so gives it no place. */
export const refuse = (waiter: Waiter, error: unknown): undefined => {
  waiter.fail(Cause.fail(error))
}

/** What a supervisor is to see `fiber` blocked on. */
const watchedBy = <Place>(fiber: AnyFiber, sharer: Sharer<Place>): Joinable | undefined =>
  fiber.cache.supervisor && (sharer.joinable ?? {})

const show = <Place>(watched: Joinable | undefined, sharer: Sharer<Place>, place: Place): void => {
  const fiber = watched && sharer.fiberOf?.(place)
  if (fiber !== undefined) watched!.fibers!.add(fiber)
}

const leaveAll = <Place>(
  sharer: Sharer<Place>,
  fiber: AnyFiber,
  joined: ReadonlyArray<readonly [Place, Waiter]>,
): Effect.Effect<void> => {
  const reason = stopReason(fiber)
  // Newest first, so that waiting work is gone before running work frees a slot for it.
  const stopped = joined.toReversed().flatMap(([place, waiter]) => sharer.leave(place, waiter, reason, fiber) ?? [])
  return Effect.forEach(stopped, (future) => stopAndWait(future), { discard: true })
}

/** Waits for the work that `join` finds or starts. `join` gives nothing if it has answered the waiter itself. */
export const waitForOne = <Place>(
  sharer: Sharer<Place>,
  join: (waiter: Waiter) => Place | undefined,
): Effect.Effect<unknown, unknown> =>
  Effect.withFiber((fiber) => {
    const watched = watchedBy(fiber, sharer)
    return Effect.callback(
      (done) => {
        const waiter = new ExitWaiter(fiber.context, done)
        const place = join(waiter)
        if (place === undefined) return undefined
        show(watched, sharer, place)
        return Effect.suspend(() => leaveAll(sharer, fiber, [[place, waiter]]))
      },
      blockedOn(fiber, watched),
    )
  })

/**
 * `waitForOne` each input, as one caller, and gives their outcomes in order. A throw is that input's defect. `joined` is
 * called when all have joined.
 */
export const waitForAll = <Place>(
  sharer: Sharer<Place>,
  inputs: ReadonlyArray<unknown>,
  join: (input: unknown, waiter: Waiter) => Place | undefined,
  joined?: () => void,
): Effect.Effect<Array<AnyExit>> =>
  Effect.withFiber((fiber) => {
    const watched = watchedBy(fiber, sharer)
    return Effect.callback(
      (resume) => {
        const { context } = fiber
        const exits: Array<AnyExit> = inputs.map(() => Exit.void)
        const places: Array<readonly [Place, Waiter]> = []
        let left = inputs.length + 1
        const count = (): void => (--left === 0 ? resume(Exit.succeed(exits)) : undefined)
        inputs.forEach((input, index) => {
          const waiter = new ExitWaiter(context, (exit) => {
            exits[index] = exit
            count()
          })
          try {
            const place = join(input, waiter)
            if (place === undefined) return
            places.push([place, waiter])
            show(watched, sharer, place)
          } catch (defect) {
            waiter.fail(Cause.die(defect))
          }
        })
        joined?.()
        count()
        return Effect.suspend(() => leaveAll(sharer, fiber, places))
      },
      blockedOn(fiber, watched),
    )
  })

/** A copy of an iterable. A string is refused: it is far more likely one key than a list of letters. */
export const listOf = <A>(option: string, items: Iterable<A>): Array<A> =>
  typeof items !== "string" && isIterable(items)
    ? [...items]
    : check.refuse(option, "an array or other iterable", items)
