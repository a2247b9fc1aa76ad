/** Lets the calls for one key share one run of the work. */
import type * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { dual } from "effect/Function"
import { type Pipeable, pipeArguments } from "effect/Pipeable"
import type * as Scope from "effect/Scope"
import type { Contravariant } from "effect/Types"
import { type Cancelled, Closed } from "./Errors.ts"
import * as check from "./internal/base/check.ts"
import { Flight, Flights } from "./internal/flight/flights.ts"
import type { Form } from "./internal/flight/form.ts"
import { timed } from "./internal/flight/timed.ts"
import { checkEffect, type Timed } from "./internal/limits.ts"
import { ended } from "./internal/work.ts"

const TypeId = "~@millrace/core/SingleFlight"

/** The work under way for keys `K`, which compare by `Equal`. It keeps no results. */
export interface SingleFlight<in K = unknown> extends Pipeable {
  readonly [TypeId]: typeof TypeId
  readonly "~key"?: Contravariant<K>
}

/** How one call waits. */
export interface RunOptions {
  /** Starts a new run even if one is under way. Later calls join the new one. Default `false`. */
  readonly fresh?: boolean | undefined
  /** Limits this caller's wait. Default: no limit. */
  readonly timeout?: Duration.Input | undefined
}

/** Whether a value is a `SingleFlight`. */
export const isSingleFlight = (value: unknown): value is SingleFlight<never> => value instanceof Instance

/** Makes one that is closed with the scope. */
export const make = <K = unknown>(): Effect.Effect<SingleFlight<K>, never, Scope.Scope> =>
  Effect.acquireRelease(
    Effect.map(Effect.context(), (context) => makeUnsafe<K>(context)),
    close,
  )

/**
 * Waits for the work under way for `key`, or else starts `effect` in the caller's context. Everyone who waits gets its
 * outcome, so the calls for one key must agree on its type. A caller that is interrupted or times out leaves the work
 * to the others; the last to leave interrupts it, and waits until it has stopped.
 */
export const run: {
  <K, A, E, R, O extends RunOptions = {}>(
    key: K,
    effect: Effect.Effect<A, E, R>,
    options?: O,
  ): (self: SingleFlight<K>) => Effect.Effect<A, E | Closed | Cancelled | Timed<O>, R>
  <K, A, E, R, O extends RunOptions = {}>(
    self: SingleFlight<K>,
    key: NoInfer<K>,
    effect: Effect.Effect<A, E, R>,
    options?: O,
  ): Effect.Effect<A, E | Closed | Cancelled | Timed<O>, R>
} = /* @__PURE__ */ dual(
  (args) => isSingleFlight(args[0]),
  (self: Instance, key: unknown, effect: Effect.Effect<unknown, unknown, unknown>, options?: RunOptions) =>
    timed(options, (host) => {
      checkEffect("task", effect)
      const current = check.flag("fresh", options?.fresh) ? undefined : self.current.get(key)
      if (self.closed) {
        host.done(Exit.fail(new Closed({ what })))
        return ended
      }
      const flight = current ?? new Flight(self, key)
      flight.join(host)
      if (current === undefined) self.launch(flight, effect, host.context)
      return flight.exitFor(host)
    }),
)

/** Lets the next call for `key` start afresh. Work under way goes on for those who already wait for it. */
export const forget: {
  <K>(key: K): (self: SingleFlight<K>) => Effect.Effect<void>
  <K>(self: SingleFlight<K>, key: NoInfer<K>): Effect.Effect<void>
} = /* @__PURE__ */ dual(2, (self: SingleFlight, key: unknown) =>
  Effect.sync(() => void instanceOf(self).current.delete(key)),
)

/** Interrupts all work, and waits until it has stopped. Its callers fail with `Cancelled`, later ones with `Closed`. */
export const close = (self: SingleFlight<never>): Effect.Effect<void> =>
  Effect.withFiber((fiber) => instanceOf(self).close(what, fiber.context))

/** `make` outside a fiber: the caller must close it. In the `"promise"` form, keys compare as in a `Map`. */
export const makeUnsafe = <K = unknown>(context: Context.Context<never>, form: Form = "effect"): SingleFlight<K> =>
  new Instance(context, form)

const what = "single flight"

class Instance extends Flights<Flight> implements SingleFlight {
  get [TypeId](): typeof TypeId {
    return TypeId
  }

  pipe(): never {
    return pipeArguments(this, arguments) as never
  }
}

const instanceOf = (self: SingleFlight<never>): Instance =>
  self instanceof Instance ? self : check.refuse("self", "a single flight", self)
