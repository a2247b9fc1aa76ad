import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { TimeoutError } from "../../Errors.ts"
import type { AnyEffect, AnyExit } from "../base/effects.ts"
import { startTimer } from "../base/time.ts"
import type { AnyFuture } from "../future/future.ts"
import { stopReason } from "../future/interruption.ts"
import { checkUnits } from "../quota/rules.ts"
import type { Pool } from "./pool.ts"
import type { RunSettings } from "./runSettings.ts"
import { errorOf, offer, type Offerer } from "./submit.ts"

/**
 * Offers a task to a caller's `own` pool, to a `shared` one, or to both: it then takes a slot of its own pool first, and
 * keeps that until its work on the shared one has really ended. One of the two must be given, and
 * `offerer` must be a plain object.
 */
export const offerThrough = (
  own: Pool | undefined,
  shared: Pool | undefined,
  task: AnyEffect,
  context: Context.Context<never>,
  settings: RunSettings,
  offerer: Offerer,
): AnyFuture => {
  if (own === undefined || shared === undefined) return offer((own ?? shared)!, task, context, settings, offerer)
  if (settings.cost !== undefined) checkUnits(settings.cost, shared.ledger.limits?.rules ?? [])
  let outer: AnyFuture
  const { queueTimeout: ms } = settings
  const queueTimer = startTimer(context, ms, () =>
    outer.stop(new TimeoutError({ limit: "queueTimeout", ms }), "timedOut"),
  )

  const innerSettings = { ...settings, timeout: Infinity, queueTimeout: Infinity }
  const relay = Effect.withFiber((fiber) =>
    Effect.callback<unknown, unknown>((resume) => {
      let result: AnyExit
      let onEnded = (): void => resume(result)
      const inner = offer(shared, task, fiber.context, innerSettings, {
        ...offerer,
        awaits: true,
        onCreated: undefined,
        onAdmitted: undefined,
        onStarted() {
          queueTimer.cancel()
          offerer.onStarted?.()
        },
        onSettled(exit, status) {
          result = exit
          // If the shared pool calls the task off, that is no failure of the task's.
          if (status === "cancelled" || status === "timedOut") outer.stop(errorOf(exit), status)
        },
        onEnded: () => onEnded(),
      })
      return Effect.callback<void>((stopped) => {
        if (inner.ended) return stopped(Exit.void)
        onEnded = () => stopped(Exit.void)
        inner.stop(stopReason(fiber), "cancelled", fiber.id)
      })
    }),
  )

  const outerSettings = { ...settings, queueTimeout: Infinity, runLimit: undefined, cost: undefined }
  return offer(own, relay, context, outerSettings, {
    ...offerer,
    masked: false,
    onStarted: undefined,
    onCreated(future, entry) {
      outer = future
      future.peek(() => queueTimer.cancel())
      offerer.onCreated?.(future, entry)
    },
  })
}
