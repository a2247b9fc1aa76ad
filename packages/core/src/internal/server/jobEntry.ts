import type { JobInterrupted } from "../../ServerErrors.ts"
import type { SlotStatus } from "../../shapes/server.ts"
import type { Timer } from "../base/time.ts"
import type { AnyFuture } from "../future/future.ts"
import type { AnyJob } from "./job.ts"
import type { Origin } from "./origin.ts"
import type { SlotEntry } from "./slotLedger.ts"

export type JobOutcome = "succeeded" | "failed" | "interrupted"

/** Who waits to hear what becomes of a protected job. */
export interface JobObserver {
  onStarted(): void
  /** It will never start, since no slot can be had. */
  onRefused(): void
  /** It has stopped or is stuck. Called once. */
  onOutcome(outcome: JobOutcome, error: unknown): void
}

/** A job, from its wait for a slot until it has stopped. */
export interface JobEntry extends SlotEntry<JobEntry> {
  readonly job: AnyJob
  readonly origin: Origin
  readonly group: string | undefined
  observer: JobObserver | undefined
  future: AnyFuture | undefined
  /** Its calls of `onControl` that have not ended. */
  controls: Set<AnyFuture> | undefined
  interruption: JobInterrupted | undefined
  killTimer: Timer | undefined
}

export const jobEntry = (
  job: AnyJob,
  status: SlotStatus,
  origin: Origin,
  parent?: JobEntry,
  observer?: JobObserver,
): JobEntry => ({
  job,
  status,
  origin,
  parent,
  observer,
  group: job.group ?? parent?.group,
  assistants: undefined,
  state: "waiting",
  slot: -1,
  future: undefined,
  controls: undefined,
  interruption: undefined,
  killTimer: undefined,
  previous: undefined,
  next: undefined,
})
