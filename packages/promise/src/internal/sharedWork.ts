/** A promise as a caller of a batcher, a single flight or a cache. It needs no fiber: it only waits. */
import { TimeoutError } from "@millrace/core/Errors"
import { ExitWaiter, FutureImpl, type Sharer, timeoutOf, type Waiter, warnOfUnknown } from "@millrace/core/private"
import type * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as Exit from "effect/Exit"
import type { Stop } from "../types.ts"
import { cancelOnAbort } from "./call.ts"
import { rejectWith } from "./rejection.ts"
import { errorOf, root } from "./runtime.ts"
import { signalOf } from "./signals.ts"

/** A waiter that settles a promise. */
export class Caller<A> implements Waiter {
  private readonly resolve: (value: A | PromiseLike<A>) => void
  private readonly reject: (error: unknown) => void

  constructor(resolve: (value: A | PromiseLike<A>) => void, reject: (error: unknown) => void) {
    this.resolve = resolve
    this.reject = reject
  }

  get context(): Context.Context<never> {
    return root
  }

  succeed(value: unknown): void {
    this.resolve(value as A)
  }

  fail(cause: Cause.Cause<unknown>): void {
    rejectWith(this.resolve, this.reject, errorOf(cause))
  }
}

/** Throws for bad options, and the signal's reason if it has aborted. Warns of an option that is none of `names`. */
export const checkStop = <O extends Stop | undefined>(stop: O, names: ReadonlyArray<string>): O => {
  if (signalOf(stop)?.aborted) throw stop!.signal!.reason
  if (stop !== undefined) warnOfUnknown(stop, names)
  return stop
}

/** Waits for the work that `join` finds or starts, and leaves it on abort or time-out. */
export const waitUnless = <A, Place>(
  stop: Stop | undefined,
  names: ReadonlyArray<string>,
  sharer: Sharer<Place>,
  join: (waiter: Waiter) => Place | undefined,
): Promise<A> =>
  new Promise((resolve, reject) => {
    const timeout = timeoutOf(checkStop(stop, names)) ?? Infinity
    // A deadline that has already passed must not start any work.
    if (timeout < 0) throw new TimeoutError({ limit: "timeout", ms: timeout })
    let place: Place | undefined
    // This future is never started. It ends with the answer, or is stopped.
    const wait = new FutureImpl<unknown, unknown>(root, {
      onSettled(exit) {
        if (exit._tag === "Success") return resolve(exit.value as A)
        const error = errorOf(exit.cause)
        if (place !== undefined) sharer.leave(place, waiter, error)
        rejectWith(resolve, reject, error, stop?.signal)
      },
    })
    const waiter = new ExitWaiter(root, (exit) => wait.end(Exit.isSuccess(exit) ? "succeeded" : "failed", exit))
    try {
      place = join(waiter)
    } catch (error) {
      wait.end("failed", Exit.fail(error))
    }
    if (!wait.ended) cancelOnAbort(wait.limit("timeout", timeout), stop?.signal)
  })
