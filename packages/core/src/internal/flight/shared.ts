import type * as Cause from "effect/Cause"
import type * as Context from "effect/Context"

/** One caller of shared work. It is answered once, unless it has left. These calls must not throw. */
export interface Waiter {
  readonly context: Context.Context<never>
  succeed(value: unknown): void
  fail(cause: Cause.Cause<unknown>): void
  /** Called when its input, which had to wait, has room in a batcher's queue. */
  admitted?(): void
}

/** Who waits for work that callers share, in order of arrival. Most has one waiter, so there is a set only for more. */
export interface Shared {
  first: Waiter | undefined
  later: Set<Waiter> | undefined
}

export const countWaiters = ({ first, later }: Shared): number => (first === undefined ? 0 : 1) + (later?.size ?? 0)

export const waitersOf = ({ first, later }: Shared): Array<Waiter> => [...(first ? [first] : []), ...(later ?? [])]

export const addWaiter = (shared: Shared, waiter: Waiter): void => {
  if (shared.first === undefined && shared.later === undefined) shared.first = waiter
  else (shared.later ??= new Set()).add(waiter)
}

/** Says whether it was the last to wait. */
export const removeWaiter = (shared: Shared, waiter: Waiter): boolean => {
  if (shared.first === waiter) shared.first = undefined
  else if (shared.later?.delete(waiter) !== true) return false
  return countWaiters(shared) === 0
}
