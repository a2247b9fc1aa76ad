import type * as Duration from "effect/Duration"
import type { Pipeable } from "effect/Pipeable"
import type { Contravariant } from "effect/Types"

export const TypeId = "~@millrace/core/SingleFlight"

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
