import type * as Context from "effect/Context"
import { Pace } from "../pace.ts"
import { entry, type Entry, WaitList } from "../waitList.ts"
import type { AnyTask } from "./poolTask.ts"

/**
 * Runs the user's code, so that the dispatcher's books are in order whenever that code calls back into the pool.
 * One loop does it all, which keeps the stack flat and the starts in order.
 */
export class Launcher {
  readonly pace: Pace
  private readonly ready = new WaitList<Entry<AnyTask>>()
  private readonly admitted = new WaitList<Entry<AnyTask>>()
  private flushing = false

  /** `resume` must lead to a `flush`. */
  constructor(context: Context.Context<never>, resume: () => void) {
    this.pace = new Pace(context, resume)
  }

  /** Whether a task added now would be the first thing that the next `flush` runs. */
  get isClear(): boolean {
    return !this.flushing && this.ready.size + this.admitted.size === 0 && !this.pace.spent
  }

  /** Whether a `flush` now would begin this task first. */
  isNext(task: AnyTask): boolean {
    return !this.flushing && this.ready.first?.value === task && !this.pace.spent
  }

  /** The task has all that it needs to begin. */
  add(task: AnyTask): void {
    this.ready.push(entry(task))
  }

  /** The task's `submit` may return. */
  announce(task: AnyTask): void {
    if (task.unannounced) this.admitted.push(entry(task))
  }

  flush(): void {
    if (this.flushing) return
    this.flushing = true
    try {
      while (!this.pace.spent) {
        if (this.ready.first?.value.held === true) break
        if (this.ready.size > 0) this.ready.shift()!.value.begin()
        else if (this.admitted.size > 0) this.admitted.shift()!.value.announce()
        else break
      }
    } finally {
      this.flushing = false
    }
  }
}
