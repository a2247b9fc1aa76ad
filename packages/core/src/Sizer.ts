/** Rules for the size of a pool. Give one as the `size` of `TaskPool.make`; many pools can share one. */
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type { Covariant } from "effect/Types"
import * as check from "./internal/check.ts"
import { type Decide, type Plan, TypeId } from "./internal/pool/sizing.ts"

/** Decides the size of a pool, with the services `R`. */
export interface Sizer<out R = never> {
  readonly [TypeId]: typeof TypeId
  readonly "~services"?: Covariant<R>
}

const make = <S>(plan: Omit<Plan<S>, typeof TypeId>): Sizer => ({ [TypeId]: TypeId, ...plan })

const reading =
  (read: Effect.Effect<number, unknown, unknown> | (() => number)): Decide =>
  () =>
    Effect.isEffect(read) ? (read as Effect.Effect<number, unknown>) : Effect.sync(read)

/**
 * Reads the size now, and again `interval` after each reading. Nothing runs before the first reading. If one fails it
 * is reported as unhandled and the size stays, or becomes 1 if there was none.
 */
export const every = <R = never>(
  interval: Duration.Input,
  read: Effect.Effect<number, unknown, R> | (() => number),
): Sizer<R> =>
  make({
    initial: undefined,
    interval: check.period("interval", interval),
    observes: false,
    settings: Effect.isEffect(read) ? read : check.callable("read", read),
    policy: reading,
  })
