/**
 * Tasks that end at once start each other directly or through microtasks, which would starve timers and I/O. Whoever
 * starts work from a backlog asks here first, and when told to, waits for a turn of the event loop.
 */
import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { defer, isLive } from "./time.ts"
import { isWorkerd } from "./workerd.ts"

const mostSteps = 1024
const longestMillis = 10

/** Steps since the event loop last turned. */
let steps = 0
/** When the first of them was taken. It is infinite on a virtual clock and in workerd, where work takes no time. */
let since = 0
/** The clock is next read at this step. The stride doubles while steps are quick. */
let nextReading = 0

const reset = (): void => {
  steps = 0
}

/** Counts one step, and says whether the event loop must turn before it is taken. */
export const mustPause = (context: Context.Context<never>): boolean => {
  if (steps === 0) {
    since = !isWorkerd && isLive(Context.get(context, Clock.Clock)) ? performance.now() : Infinity
    nextReading = 1
    // If this call is lost, the next pause makes up for it.
    defer(context, reset)
  } else if (steps >= nextReading) {
    const elapsed = performance.now() - since
    if (steps >= mostSteps || elapsed >= longestMillis) return true
    nextReading = steps + (elapsed < 1 ? Math.min(steps, 16) : 1)
  }
  steps++
  return false
}

/** Calls `resume` in the next turn. Each caller asks for its own, so none depends on another's arriving. */
export const afterPause = (context: Context.Context<never>, resume: () => void): void =>
  defer(context, () => {
    reset()
    resume()
  })

/** Waits for the next turn. */
export const pause: Effect.Effect<void> = /* @__PURE__ */ Effect.map(Effect.yieldNow, reset)

/** Counts one step of a fiber's loop, and pauses if it must. */
export const paced: Effect.Effect<void> = /* @__PURE__ */ Effect.withFiber((fiber) =>
  mustPause(fiber.context) ? pause : Effect.void,
)
