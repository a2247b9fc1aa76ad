import type * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as keepAlive from "../base/keepAlive.ts"

/** One caller of shared work. It is answered once, unless it has left. These calls must not throw. */
export interface Waiter {
  readonly context: Context.Context<never>
  succeed(value: unknown): void
  fail(cause: Cause.Cause<unknown>): void
  /** Called when its input, which had to wait, has room in a batcher's queue. */
  admitted?(): void
}

/** The record of work that callers share: who waits for it, in order of arrival. */
export class Shared {
  // Most work has one waiter, and a set for each would cost more than the rest of a load.
  waiters: Waiter | Set<Waiter> | undefined = undefined

  get waiting(): number {
    return this.waiters === undefined ? 0 : this.waiters instanceof Set ? this.waiters.size : 1
  }

  add(waiter: Waiter): void {
    keepAlive.join()
    if (this.waiters === undefined) this.waiters = waiter
    else if (this.waiters instanceof Set) this.waiters.add(waiter)
    else this.waiters = new Set([this.waiters, waiter])
  }

  /** Says whether it was the last to wait. */
  remove(waiter: Waiter): boolean {
    if (this.waiters instanceof Set) return this.waiters.delete(waiter) && this.waiters.size === 0
    if (this.waiters !== waiter) return false
    this.waiters = undefined
    return true
  }

  toArray(): Array<Waiter> {
    return this.waiters === undefined ? [] : this.waiters instanceof Set ? [...this.waiters] : [this.waiters]
  }
}
