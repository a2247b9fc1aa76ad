import type * as Context from "effect/Context"
import { startTimer, type Timer } from "../time.ts"
import type { Judge } from "./fan.ts"

/**
 * Lets a fan start its next task `interval` after the last one started, which is not when it was queued: a copy of a
 * task that still waits for a slot would only add to the load. With `onFailure`, a failure lets one start at once.
 */
export const spaced = <A, Out>(
  judge: Judge<A, Out>,
  spacing: { readonly interval: number; readonly onFailure: boolean },
  context: Context.Context<never>,
  advance: () => void,
): Judge<A, Out> => {
  let allowed = 1
  let timer: Timer | undefined
  return {
    allows: (index) => index < allowed,
    onStarted() {
      timer?.cancel()
      timer = startTimer(context, spacing.interval, () => {
        allowed++
        advance()
      })
    },
    onResult(exit, index) {
      if (spacing.onFailure && exit._tag === "Failure") {
        timer?.cancel()
        allowed++
      }
      return judge.onResult(exit, index)
    },
    onEnd: () => judge.onEnd(),
    onOver: () => timer?.cancel(),
  }
}
