import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as check from "../base/check.ts"
import { type AnyEffect, checkEffect } from "../base/effects.ts"
import { metadataFor, Recurrence } from "../base/recurrence.ts"
import { startTimer, stopwatch } from "../base/time.ts"
import { keptAlive, waitFor } from "../base/waitFor.ts"
import { withTimeout } from "../future/child.ts"

/** What a loop gives each turn of its task. */
export interface Turn {
  /** Counts the turns from 0. */
  readonly index: number
  /** Ends the loop without an error: no further turn starts, and the running ones finish. */
  readonly stop: Effect.Effect<void>
}

/** How often a task is run. */
export interface RepeatOptions {
  /** The time from one start to the next. After a longer turn the next starts at once, and none is made up for. */
  readonly every?: Duration.Input | undefined
  /** Limits the whole. Default: none. */
  readonly timeout?: Duration.Input | undefined
}

/**
 * Runs `task` on the caller's fiber until `done` holds for its value, which is then the result, or it runs `stop`.
 * `between` parts two turns that have no time between them. By default it yields, as `Effect.repeat` does.
 */
export const turns = (
  task: AnyEffect | ((turn: Turn) => AnyEffect),
  options: RepeatOptions | undefined,
  fallback: number,
  done: (value: unknown) => boolean,
  between: Effect.Effect<void> = Effect.yieldNow,
): AnyEffect => {
  const loop = Effect.gen(function* () {
    const every = check.millis("every", options?.every, fallback)
    const context = yield* Effect.context()
    const now = stopwatch(context)
    const recurrence = new Recurrence(context)
    let stopped = false
    let wake: (() => void) | undefined
    const stop = Effect.sync(() => {
      stopped = true
      wake?.()
    })
    const sleep = (ms: number): AnyEffect =>
      waitFor((resume) => {
        const timer = startTimer(context, ms, (wake = () => resume(Effect.void)))
        return () => timer.cancel()
      })
    // oxlint-disable-next-line no-unmodified-loop-condition -- `stop` sets it
    for (let index = 0; !stopped; index++) {
      const startedAt = now()
      const turn = Effect.isEffect(task) ? task : checkEffect("task", task({ index, stop }))
      const value: unknown = yield* metadataFor(turn, recurrence.metadata)
      if (done(value)) return value
      const left = every === 0 ? 0 : Math.max(0, startedAt + every - now())
      recurrence.next(value, index, left)
      if (!stopped) yield* left > 0 ? sleep(left) : between
    }
    return undefined
  })
  return withTimeout(keptAlive(loop), options, ["every", "timeout"])
}
