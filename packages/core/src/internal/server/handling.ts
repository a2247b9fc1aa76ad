import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import type { Handler } from "../../Job.ts"
import { HandlerError, InvalidBody, InvalidHeaders, InvalidJob, JobInterrupted } from "../../ServerErrors.ts"
import type { Message } from "../../shapes/server.ts"
import { type AnyFuture, FiberFuture } from "../future/future.ts"
import type { Errands } from "./errands.ts"
import { type AnyJob, readJob } from "./job.ts"
import type { Origin } from "./origin.ts"

/** Who waits for the handler. Exactly one of its functions is called, perhaps at once. */
export interface Applicant {
  readonly origin: Origin
  /** Set while the handler's effect runs. Stopping it leads to `onNoJob`, with `JobInterrupted`. */
  handling: AnyFuture | undefined
  onJob(job: AnyJob): void
  onNoJob(error: InvalidBody | InvalidHeaders | InvalidJob | HandlerError | JobInterrupted): void
}

const accept = (applicant: Applicant, value: unknown): void => {
  const job = readJob(value)
  if (job instanceof InvalidJob) applicant.onNoJob(job)
  else applicant.onJob(job)
}

const refuse = (applicant: Applicant, error: unknown): void =>
  applicant.onNoJob(
    error instanceof InvalidBody || error instanceof InvalidHeaders || error instanceof InvalidJob
      ? error
      : new HandlerError({ cause: error }),
  )

/** Has the handler make a job. A handler that gives a plain job costs no task. */
export const handle = (handler: Handler, message: Message, applicant: Applicant, errands: Errands): void => {
  let result: unknown
  try {
    result = applicant.origin.ambient.runInAsyncScope(() => handler(message))
  } catch (error) {
    return refuse(applicant, error)
  }
  if (!Effect.isEffect(result)) return accept(applicant, result)

  const task: AnyFuture = new FiberFuture(applicant.origin.context, {
    onSettled(exit, status) {
      applicant.handling = undefined
      if (exit._tag === "Success") accept(applicant, exit.value)
      else if (status === "failed") refuse(applicant, Cause.squash(exit.cause))
      else applicant.onNoJob(new JobInterrupted({ jobId: undefined, reason: "itself" }))
      // A promise that has been called off is not waited for: a handler has no signal, and holds no slot.
      errands.release()
    },
  })
  errands.hold()
  applicant.handling = task
  task.start(result)
}
