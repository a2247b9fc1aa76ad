import * as Exit from "effect/Exit"
import type { Task } from "../task.ts"
import type { Running } from "../work.ts"

export type AnyExit = Exit.Exit<unknown, unknown>

/** One caller of shared work. */
export interface Waiter<A = unknown, E = unknown> {
  /** Called exactly once. It must not throw. */
  done(exit: Exit.Exit<A, E>): void
}

/**
 * The rule for shared work: it runs while anyone waits for it, and stops when the last one leaves. Those who leave
 * earlier go at once; the last one stays until the work has stopped, so nothing outlives its callers.
 */
export abstract class SharedWork {
  // Most work has one waiter, and a set for each would cost more than the rest of a load.
  private waiters: Waiter | Set<Waiter> | undefined = undefined

  /** How many wait. */
  get audience(): number {
    return this.waiters === undefined ? 0 : this.waiters instanceof Set ? this.waiters.size : 1
  }

  join(waiter: Waiter): void {
    if (this.waiters === undefined) this.waiters = waiter
    else if (this.waiters instanceof Set) this.waiters.add(waiter)
    else this.waiters = new Set([this.waiters, waiter])
  }

  /** Lets `heir` wait in the place of `waiter`, and says whether that one was waiting. */
  replace(waiter: Waiter, heir: Waiter): boolean {
    if (!this.remove(waiter)) return false
    this.join(heir)
    return true
  }

  /** The handle by which a waiter leaves. */
  exitFor(waiter: Waiter): Running {
    return { stop: (reason) => this.leave(waiter, reason) }
  }

  /** Answers everyone, in order of arrival. By now, new callers must be unable to find this work. */
  settle(exit: AnyExit): void {
    const { waiters } = this
    if (waiters instanceof Set) {
      // One at a time, because an answer may make a later waiter leave.
      for (const waiter of waiters) {
        waiters.delete(waiter)
        waiter.done(exit)
      }
    } else {
      this.waiters = undefined
      waiters?.done(exit)
    }
  }

  /** Nobody waits any more: hides the work from new callers, stops it, and then calls `stopped`. */
  protected abstract abandon(reason: unknown, stopped: () => void): void

  private remove(waiter: Waiter): boolean {
    if (this.waiters !== waiter) return this.waiters instanceof Set && this.waiters.delete(waiter)
    this.waiters = undefined
    return true
  }

  private leave(waiter: Waiter, reason: unknown): void {
    if (!this.remove(waiter)) return
    const release = (): void => waiter.done(Exit.interrupt())
    if (this.audience > 0) release()
    else this.abandon(reason, release)
  }
}

/** Stops the task behind shared work, and calls `stopped` once it has settled. */
export const stopTask = (task: Task<unknown, unknown>, reason: unknown, stopped: () => void): void => {
  task.stop(reason)
  task.peek(stopped)
}
