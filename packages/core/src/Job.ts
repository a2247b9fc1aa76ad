/** What a slot server runs, and how it gets it from a message. */
import type * as DateTime from "effect/DateTime"
import type * as Effect from "effect/Effect"
import type { Message } from "./shapes/server.ts"

/** Work for one slot. Any object of this shape will do. */
export interface Job<out A = unknown, out E = unknown, out R = never> {
  /** What control messages address. It need not be unique. */
  readonly id: string
  /** Labels its events and metrics, so keep to a few. An assistant without one has that of the job that it assists. */
  readonly group?: string | undefined
  /** When an external job stops waiting for room. It has no effect on other jobs, nor on one that has started. */
  readonly deadline?: Date | DateTime.DateTime | undefined
  /** The work. It is interrupted when the job must give up its slot. */
  readonly run: Effect.Effect<A, E, R>
  /**
   * Gives at most `count` further assistants, and none if there is nothing for them to do. An assistant may be
   * interrupted at any time, or never start, so let it take its work in `run`.
   */
  expand?(count: number): ReadonlyArray<Job<unknown, unknown, R>>
  /** Takes a control message that has this job's id. Calls may overlap, and are interrupted when the job ends. */
  onControl?(message: Message): Effect.Effect<unknown, unknown, R>
}

/** Turns a message into a job. `R` is what it needs itself, and `RJob` is what its jobs need. */
export type Handler<R = never, RJob = R> = (
  message: Message,
) => Job<unknown, unknown, RJob> | Effect.Effect<Job<unknown, unknown, RJob>, unknown, R>
