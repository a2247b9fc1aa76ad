import type * as Context from "effect/Context"
import { startTimer, stopwatch, type Timer } from "../time.ts"
import { entry, type Entry, WaitList } from "../waitList.ts"

/**
 * At most `limit` starts in any `per` milliseconds. A start is reserved with the slot, and timed only when it has
 * happened: a slow worker could otherwise bunch the starts of several windows into one.
 */
export class RateWindow {
  private readonly starts = new WaitList<Entry<number>>()
  private readonly reserved = new Set<object>()
  private readonly rate: { readonly limit: number; readonly per: number }
  private readonly context: Context.Context<never>
  private readonly now: () => number
  private readonly reopened: () => void
  private timer: Timer | undefined = undefined

  constructor(rate: RateWindow["rate"], context: Context.Context<never>, reopened: () => void) {
    this.rate = rate
    this.context = context
    this.now = stopwatch(context)
    this.reopened = reopened
  }

  /** Reserves a start for `task`. If there is none to be had, `reopened` is called when the oldest one expires. */
  reserve(task: object): boolean {
    const { limit, per } = this.rate
    const now = this.now()
    while (this.starts.first !== undefined && this.starts.first.value + per <= now) this.starts.shift()
    if (this.starts.size + this.reserved.size < limit) {
      this.reserved.add(task)
      return true
    }
    if (this.starts.first === undefined) return false
    // At least a millisecond, or rounding could ask a virtual clock for no time at all, again and again.
    this.timer ??= startTimer(this.context, Math.max(1, this.starts.first.value + per - now), () => {
      this.timer = undefined
      this.reopened()
    })
    return false
  }

  /** Turns the task's reservation into a start, now. */
  spend(task: object): void {
    if (this.reserved.delete(task)) this.starts.push(entry(this.now()))
  }

  /** Gives back the reservation of a task that never started. */
  refund(task: object): void {
    this.reserved.delete(task)
  }

  /** Nothing waits any more. */
  rest(): void {
    this.timer?.cancel()
    this.timer = undefined
  }
}
