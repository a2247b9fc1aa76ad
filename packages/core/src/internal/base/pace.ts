/**
 * Tasks that end at once start each other directly or through microtasks, which would starve timers and I/O. Whoever
 * starts work from a backlog asks here first, and when told to, waits for a turn of the event loop.
 */
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { PreventSchedulerYield, Scheduler } from "effect/Scheduler"
import { virtualClock } from "./clock.ts"
import { defer } from "./time.ts"
import { isWorkerd } from "./workerd.ts"

const mostSteps = 1024
/** A turn costs as much as fifty instant tasks, so steps that have taken less than `briefMillis` go on for longer. */
const mostBriefSteps = 4096
const briefMillis = 2
const longestMillis = 40
/** One reading of the clock adds this much at most, so that a few stalls, such as collections, delay no start. */
const longestReading = 4
const longestStride = 16

/** Steps since the event loop last turned, and the time that they took. */
let steps = 0
let busy = 0
/** What the clock last said, and the step at which it is next read. */
let readAt = 0
let nextReading = 0
/** The steps between two readings. It grows while steps are quick. */
let stride = 0
/** Whether a timer may be overdue. The next turn can begin before the timers' phase, so the pause then takes two. */
let isLate = false

/** When the nearest time limit around a context passes, by `performance.now`. It is `Infinity` once it needs no care. */
export interface Deadline {
  at: number
  /** How many slow steps have ended after it. One may be a mere stall, so it takes two to pause. */
  overruns: number
}

const Nearest = /* @__PURE__ */ Context.Reference<Deadline>("@millrace/core/Deadline", {
  defaultValue: () => ({ at: Infinity, overruns: 0 }),
})

/** On a virtual clock, and in workerd, work takes no time. */
const takesTime = (context: Context.Context<never>): boolean => !isWorkerd && virtualClock(context) === undefined

/** A deadline `ms` from now, unless the context has a nearer one. A timer may fire a millisecond late. */
export const deadlineIn = (context: Context.Context<never>, ms: number): Deadline | undefined => {
  const at = takesTime(context) ? performance.now() + ms + 1 : Infinity
  nextReading = stride = 0
  return at < Context.get(context, Nearest).at ? { at, overruns: 0 } : undefined
}

/** Steps in this context pause once when `deadline` has passed, so that its timer can fire. */
export const withDeadline = (context: Context.Context<never>, deadline: Deadline): Context.Context<never> =>
  Context.add(context, Nearest, deadline)

const reset = (): void => {
  nextReading = steps = 0
}

/** Counts one step, and says whether the event loop must turn before it is taken. */
export const mustPause = (context: Context.Context<never>): boolean => {
  if (steps >= nextReading && isSpent(context)) return canPause(context)
  steps++
  return false
}

/** Under `runSync` there is no event loop to let turn, and under `PreventSchedulerYield` nobody else is to run. */
const canPause = (context: Context.Context<never>): boolean =>
  Context.get(context, Scheduler).executionMode !== "sync" && !Context.get(context, PreventSchedulerYield)

const isSpent = (context: Context.Context<never>): boolean => {
  const now = takesTime(context) ? performance.now() : readAt
  if (steps === 0) {
    busy = stride = 0
    // If this call is lost, the next pause makes up for it.
    defer(context, reset)
  } else busy += Math.max(0, Math.min(now - readAt, longestReading))
  const isSlow = steps > 0 && now - readAt >= 1
  stride = stride > 0 && !isSlow ? Math.min(2 * stride, longestStride) : 1
  readAt = now
  const deadline = isSlow ? Context.get(context, Nearest) : undefined
  if (deadline !== undefined && deadline.at <= now && ++deadline.overruns === 2) {
    deadline.at = Infinity
    busy = longestMillis
  }
  isLate = busy >= longestMillis
  if (isLate || steps >= (busy > 0 && busy < briefMillis ? mostBriefSteps : mostSteps)) stride = 0
  nextReading = steps + stride
  return stride === 0
}

/** Calls `resume` when the event loop has turned. Each caller asks for its own, so none depends on another's arriving. */
export const afterPause = (context: Context.Context<never>, resume: () => void): void => {
  const end = (): void => {
    reset()
    resume()
  }
  defer(context, isLate ? () => defer(context, end) : end)
}

/** Waits until the event loop has turned. */
export const pause: Effect.Effect<void> = /* @__PURE__ */ Effect.suspend(() =>
  Effect.map(isLate ? Effect.andThen(Effect.yieldNow, Effect.yieldNow) : Effect.yieldNow, reset),
)

/** Counts one step of a fiber's loop, and pauses if it must. */
export const paced: Effect.Effect<void> = /* @__PURE__ */ Effect.withFiber((fiber) =>
  mustPause(fiber.context) ? pause : Effect.void,
)
