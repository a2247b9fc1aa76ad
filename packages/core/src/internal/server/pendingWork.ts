import * as keepAlive from "../base/keepAlive.ts"

/** Counts what closing must wait for: jobs, handlers, unsettled deliveries and calls to the broker. */
export class PendingWork {
  private count = 0
  private readonly waiters = new Set<() => void>()

  /** Each call needs one `release`. The process stays alive in between. */
  hold(): void {
    this.count++
    keepAlive.hold()
  }

  release(): void {
    keepAlive.release()
    if (--this.count > 0) return
    for (const wake of this.waiters) if (this.count === 0 && this.waiters.delete(wake)) wake()
  }

  /** Calls `wake` when none is left, at once if that is now. */
  whenNone(wake: () => void): void {
    if (this.count === 0) wake()
    else this.waiters.add(wake)
  }
}
