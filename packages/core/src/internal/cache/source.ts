import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { captureAmbient } from "../base/ambient.ts"
import { checkEffect } from "../base/effects.ts"
import { BatcherImpl } from "../batch/batcher.ts"
import { carriedBy, withCarried } from "../batch/carry.ts"
import { settingsOf } from "../batch/settings.ts"
import { type Conventions, promiseConventions } from "../flight/conventions.ts"
import { type Flight, Flights, type Label } from "../flight/flights.ts"
import type { Waiter } from "../flight/shared.ts"
import type { SharedSpan } from "../flight/span.ts"
import type { Sharer } from "../flight/wait.ts"
import type { Settings } from "./settings.ts"

/** What a source gives for a key that `loadMany` left out. */
export const absent: object = {}

/** Runs the user's `load` or `loadMany`, in the context of the cache's creator and with what the waiter carries. */
export interface Source extends Sharer<object> {
  load(key: unknown, waiter: Waiter): object | undefined
  spanOf(place: object): SharedSpan | undefined
  close(grace: 0, caller: Context.Context<never>): Effect.Effect<void>
}

const unnamed: Label = { what: "cache", span: "millrace.cache.load", attributes: {} }

export const labelOf = (name: string | undefined): Label =>
  name === undefined ? unnamed : { ...unnamed, what: `cache "${name}"`, attributes: { "millrace.cache": name } }

const whenMissing = (): unknown => absent

/** A batcher for `loadMany`, a flight for each call of `load`, and nothing if there is neither. */
export const sourceOf = (
  settings: Settings,
  context: Context.Context<never>,
  conventions: Conventions,
): Source | undefined => {
  const { batch, carry, load, loadMany, promised } = settings
  const label = labelOf(settings.name)
  if (loadMany !== undefined) {
    const { concurrency, maxSize, maxWait, pool } = batch ?? {}
    const run = (keys: Array<unknown>): ReturnType<typeof loadMany> => loadMany(keys)
    const batching = settingsOf({ run, whenMissing, concurrency, maxSize, maxWait, pool, carry }, promised)
    return new BatcherImpl(batching, context, conventions, label)
  }
  if (load === undefined) return undefined
  // The cache has merged its callers already, so each waiter is its own key, by reference.
  const flights = new Flights(promiseConventions, label)
  const creator = captureAmbient()
  return {
    load(key, waiter) {
      const effect = Effect.suspend(() => checkEffect("The result of load", load(conventions.stableKey(key))))
      const services = withCarried(context, carry, carriedBy(carry, waiter.context))
      return creator.runInAsyncScope(() => flights.run(waiter, effect, true, waiter, services))
    },
    fiberOf: (flight: Flight) => flights.fiberOf(flight),
    spanOf: (flight: Flight) => flight.span,
    leave: (flight: Flight, waiter, reason, by) => flights.leave(flight, waiter, reason, by),
    close: (_, caller) => flights.close(caller),
  }
}
