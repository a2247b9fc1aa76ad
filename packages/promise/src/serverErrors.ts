/** Core's errors of slot servers and brokers, declared here without Effect's types. */
import * as Core from "@millrace/core/ServerErrors"
import type { ErrorClass, Tagged } from "./internal/errorClass.ts"

/** A message's body is too large, is not JSON, or does not fit its schema. */
export interface InvalidBody extends Tagged<"InvalidBody"> {
  /** What is wrong, in words. */
  readonly reason: string
  /** The path of the first bad field, such as `items[2].price`, if a field is to blame. */
  readonly field?: string | undefined
  /** What the parser or the schema said. */
  readonly cause?: unknown
}
/** A message's body is too large, is not JSON, or does not fit its schema. */
export const InvalidBody: ErrorClass<InvalidBody, "cause"> = Core.InvalidBody

/** A header is missing, cannot be read as text, or names no route. */
export interface InvalidHeaders extends Tagged<"InvalidHeaders"> {
  /** The header's name. */
  readonly header: string
  /** What is wrong, in words. */
  readonly reason: string
}
/** A header is missing, cannot be read as text, or names no route. */
export const InvalidHeaders: ErrorClass<InvalidHeaders> = Core.InvalidHeaders

/** A handler, or a job's `expand`, gave something that is not a job. */
export interface InvalidJob extends Tagged<"InvalidJob"> {
  /** What is wrong, in words. */
  readonly reason: string
}
/** A handler, or a job's `expand`, gave something that is not a job. */
export const InvalidJob: ErrorClass<InvalidJob> = Core.InvalidJob

/** The handler failed with an error of its own. */
export interface HandlerError extends Tagged<"HandlerError"> {
  /** That error. */
  readonly cause: unknown
}
/** The handler failed with an error of its own. */
export const HandlerError: ErrorClass<HandlerError, "cause"> = Core.HandlerError

/** A message's job was not started. A request is requeued, and an external job is dropped. */
export interface JobNotAdded extends Tagged<"JobNotAdded"> {
  /** The job's id, unless the handler had not made it yet. */
  readonly jobId: string | undefined
  /** No slot or room could be had, or the server is closing. */
  readonly reason: "full" | "closing"
}
/** A message's job was not started. A request is requeued, and an external job is dropped. */
export const JobNotAdded: ErrorClass<JobNotAdded> = Core.JobNotAdded

/** An interrupted job has not stopped within `killTimeout`. Its slot is stuck until it does. */
export interface JobNotKilled extends Tagged<"JobNotKilled"> {
  /** The job's id. */
  readonly jobId: string
  /** The server's `killTimeout`, in milliseconds. */
  readonly ms: number
}
/** An interrupted job has not stopped within `killTimeout`. Its slot is stuck until it does. */
export const JobNotKilled: ErrorClass<JobNotKilled> = Core.JobNotKilled

/** A job was stopped before it had a result. */
export interface JobInterrupted extends Tagged<"JobInterrupted"> {
  /** The job's id, unless the handler had not made it yet. */
  readonly jobId: string | undefined
  /**
   * - `displaced`: another job needed its slot.
   * - `orphaned`: the job that it assisted has ended.
   * - `closing`: the server is closing.
   * - `lost`: its delivery was lost, and the broker hands it out again.
   * - `itself`: the job, written as an effect, interrupted itself.
   */
  readonly reason: "displaced" | "orphaned" | "closing" | "lost" | "itself"
}
/** A job was stopped before it had a result. */
export const JobInterrupted: ErrorClass<JobInterrupted> = Core.JobInterrupted

/** A handler or a job throws it to hand its request back for a time. That uses no attempt. */
export interface RetryLater extends Tagged<"RetryLater"> {
  /** How many milliseconds until the request comes again. */
  readonly delay: number
}
/** A handler or a job throws it to hand its request back for a time. That uses no attempt. */
export const RetryLater: ErrorClass<RetryLater> = Core.RetryLater as ErrorClass<RetryLater>

/** What every failure of a broker says. */
interface BrokerFailure<Tag extends string> extends Tagged<Tag> {
  /** Why, in words. */
  readonly reason: string
  /** The error behind it, if there is one. */
  readonly cause?: unknown
}

/** A delivery could not be acked, so the broker may hand it out again. */
export interface AckFailed extends BrokerFailure<"AckFailed"> {}
/** A delivery could not be acked, so the broker may hand it out again. */
export const AckFailed: ErrorClass<AckFailed, "cause"> = Core.AckFailed

/** A delivery could not be rejected or requeued, so the broker may hand it out again. */
export interface RejectFailed extends BrokerFailure<"RejectFailed"> {}
/** A delivery could not be rejected or requeued, so the broker may hand it out again. */
export const RejectFailed: ErrorClass<RejectFailed, "cause"> = Core.RejectFailed

/** The broker did not confirm that it has the message. It may still have it. */
export interface PublishFailed extends BrokerFailure<"PublishFailed"> {}
/** The broker did not confirm that it has the message. It may still have it. */
export const PublishFailed: ErrorClass<PublishFailed, "cause"> = Core.PublishFailed

/** Consuming could not begin, or was broken off. */
export interface ConsumeFailed extends BrokerFailure<"ConsumeFailed"> {}
/** Consuming could not begin, or was broken off. */
export const ConsumeFailed: ErrorClass<ConsumeFailed, "cause"> = Core.ConsumeFailed
