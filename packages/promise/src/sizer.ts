import { check } from "@millrace/core/Adapter"
import * as Core from "@millrace/core/Sizer"
import { fromTask } from "./internal/promiseWork.ts"
import type { Task } from "./types.ts"

/** A rule for the size of a pool. Many pools can share one. */
export interface Sizer {
  readonly "~@millrace/core/Sizer": "~@millrace/core/Sizer"
}

/** The rules that can be given as a pool's `size`. */
export const sizer: {
  /**
   * Reads the size now, and again `interval` milliseconds after each reading. Nothing runs before the first reading.
   * If one fails it goes to `onUnhandled` and the size stays, or becomes 1 if there was none.
   */
  every(interval: number, read: Task<number>): Sizer
} = {
  every: (interval, read) => Core.every(interval, fromTask(check.callable("read", read))),
}
