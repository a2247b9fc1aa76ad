import * as Effect from "effect/Effect"
import type { Job } from "../../Job.ts"
import { InvalidJob } from "../../ServerErrors.ts"
import * as check from "../base/check.ts"
import { describe } from "./describe.ts"

/** A job whose services are in the context that it will be given. */
export type AnyJob = Job<unknown, unknown, never>

export const defaultJobIdHeader = "x-job-id"

/** Also true of a date from another realm. */
const isDate = (value: unknown): value is Date => Object.prototype.toString.call(value) === "[object Date]"

/** A deadline in milliseconds since the epoch. A `DateTime` is read by its field, to keep its module out of bundles. */
export const epochOf = (deadline: AnyJob["deadline"]): number =>
  deadline === undefined ? Infinity : isDate(deadline) ? deadline.getTime() : Number(deadline?.epochMilliseconds)

/** Gives the job, or else the error that says what is wrong with it. */
export const readJob = (value: unknown): AnyJob | InvalidJob => {
  try {
    const job = check.record("a job", value as AnyJob)
    if (job instanceof Promise) check.refuse("a job", "an object with an id and a run", job)
    check.text("id", job.id)
    if (!Effect.isEffect(job.run)) check.refuse("run", "an effect", job.run)
    if (job.group !== undefined) check.text("group", job.group)
    if (Number.isNaN(epochOf(job.deadline))) check.refuse("deadline", "a valid date", job.deadline)
    // oxlint-disable typescript/unbound-method -- only checked here
    check.optionalCallable("expand", job.expand)
    check.optionalCallable("onControl", job.onControl)
    // oxlint-enable typescript/unbound-method
    return job
  } catch (error) {
    return new InvalidJob({ reason: describe(error) })
  }
}
