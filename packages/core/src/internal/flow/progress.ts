import type * as Context from "effect/Context"
import type { Progress as Figures } from "../../shapes/task.ts"
import type { AnyExit } from "../base/effects.ts"
import { notify } from "../base/report.ts"

/** Counts results for an `onProgress` listener. */
export class Progress {
  private done = 0
  private failed = 0
  private readonly listener: (progress: Figures) => unknown
  private readonly context: Context.Context<never>

  constructor(listener: (progress: Figures) => unknown, context: Context.Context<never>) {
    this.listener = listener
    this.context = context
  }

  count(exit: AnyExit, total: number | undefined): void {
    this.done++
    if (exit._tag === "Failure") this.failed++
    notify(this.context, this.listener, { done: this.done, failed: this.failed, total })
  }
}
