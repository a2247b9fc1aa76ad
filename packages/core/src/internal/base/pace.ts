/**
 * Tasks that end at once start each other directly or through microtasks, which would starve timers and I/O. Whoever
 * starts work from a backlog asks here first, and when told to, waits for a turn of the event loop.
 */
import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { Scheduler } from "effect/Scheduler"
import { defer, isLive } from "./time.ts"
import { isWorkerd } from "./workerd.ts"

const mostSteps = 1024
const longestMillis = 20
/** One step counts for this long at most, so that a single stall, such as a collection, delays no start. */
const longestStep = 4

/** Steps since the event loop last turned, and the time that they took. */
let steps = 0
let busy = 0
/** The step at which the clock was last read, and what it said. */
let readStep = 0
let readAt = 0
/** The clock is next read at this step. The stride grows while steps are quick. */
let nextReading = 0

const reset = (): void => {
  steps = 0
}

/** Counts one step, and says whether the event loop must turn before it is taken. */
export const mustPause = (context: Context.Context<never>): boolean => {
  if (steps === 0) {
    busy = readStep = 0
    readAt = performance.now()
    // On a virtual clock, and in workerd, work takes no time.
    nextReading = !isWorkerd && isLive(Context.get(context, Clock.Clock)) ? 1 : mostSteps
    // If this call is lost, the next pause makes up for it.
    defer(context, reset)
  } else if (steps >= nextReading) {
    const now = performance.now()
    const elapsed = now - readAt
    busy += Math.min(elapsed, longestStep * (steps - readStep))
    readStep = steps
    readAt = now
    // Under `runSync` there is no event loop to let turn.
    if (steps >= mostSteps || busy >= longestMillis) return Context.get(context, Scheduler).executionMode !== "sync"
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

/** `afterPause` for a backlog that may be told to pause many times in one turn. It resumes once. */
export class Resumer {
  private pauses = 0
  private readonly resume: () => void

  constructor(resume: () => void) {
    this.resume = resume
  }

  ask(context: Context.Context<never>): void {
    const { pauses } = this
    defer(context, () => {
      if (pauses !== this.pauses) return
      this.pauses++
      reset()
      this.resume()
    })
  }
}

/** Waits for the next turn. */
export const pause: Effect.Effect<void> = /* @__PURE__ */ Effect.map(Effect.yieldNow, reset)

/** Counts one step of a fiber's loop, and pauses if it must. */
export const paced: Effect.Effect<void> = /* @__PURE__ */ Effect.withFiber((fiber) =>
  mustPause(fiber.context) ? pause : Effect.void,
)
