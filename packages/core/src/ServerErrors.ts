/** The errors of slot servers and brokers. Each has `name` and `_tag` equal to its class name. */
import { describe } from "./internal/server/describe.ts"
import { taggedError } from "./internal/taggedError.ts"

/** A message's body is too large, is not JSON, or does not fit its schema. */
export class InvalidBody extends taggedError("InvalidBody")<{
  /** What is wrong, in words. */
  readonly reason: string
  /** The path of the first bad field, such as `items[2].price`, if a field is to blame. */
  readonly field?: string | undefined
  /** What the parser or the schema said. */
  readonly cause?: unknown
}> {
  override get message(): string {
    return `Invalid body${this.field === undefined ? "" : ` at ${this.field}`}: ${this.reason}`
  }
}

/** A header is missing, cannot be read as text, or names no route. */
export class InvalidHeaders extends taggedError("InvalidHeaders")<{
  /** The header's name. */
  readonly header: string
  /** What is wrong, in words. */
  readonly reason: string
}> {
  override get message(): string {
    return `Invalid header "${this.header}": ${this.reason}`
  }
}

/** A handler, or a job's `expand`, gave something that is not a job. */
export class InvalidJob extends taggedError("InvalidJob")<{
  /** What is wrong, in words. */
  readonly reason: string
}> {
  override get message(): string {
    return `Invalid job: ${this.reason}`
  }
}

/** The handler failed with an error of its own. */
export class HandlerError extends taggedError("HandlerError")<{
  /** That error. */
  readonly cause: unknown
}> {
  override get message(): string {
    return `The handler failed: ${describe(this.cause)}`
  }
}

/** A message's job was not started. A request is requeued, and an external job is dropped. */
export class JobNotAdded extends taggedError("JobNotAdded")<{
  /** The job's id, unless the handler had not made it yet. */
  readonly jobId: string | undefined
  /** No slot or room could be had, or the server is closing. */
  readonly reason: "full" | "closing"
}> {
  override get message(): string {
    return `${this.jobId === undefined ? "A job" : `Job "${this.jobId}"`} was not added: the server is ${this.reason}`
  }
}

/** An interrupted job has not stopped within `killTimeout`. Its slot is stuck until it does. */
export class JobNotKilled extends taggedError("JobNotKilled")<{
  /** The job's id. */
  readonly jobId: string
  /** The server's `killTimeout`, in milliseconds. */
  readonly ms: number
}> {
  override get message(): string {
    return `Job "${this.jobId}" has not stopped ${this.ms} ms after it was interrupted`
  }
}

/** A job was stopped before it had a result. */
export class JobInterrupted extends taggedError("JobInterrupted")<{
  /** The job's id, unless the handler had not made it yet. */
  readonly jobId: string | undefined
  /**
   * - `displaced`: another job needed its slot.
   * - `orphaned`: the job that it assisted has ended.
   * - `closing`: the server is closing.
   * - `lost`: its delivery was lost, and the broker hands it out again.
   * - `itself`: the job interrupted itself.
   */
  readonly reason: "displaced" | "orphaned" | "closing" | "lost" | "itself"
}> {
  override get message(): string {
    const why = {
      displaced: "another job needs its slot",
      orphaned: "the job that it assists has ended",
      closing: "the server is closing",
      lost: "its delivery was lost",
      itself: "it gave up by itself",
    }
    return `${this.jobId === undefined ? "A job" : `Job "${this.jobId}"`} was interrupted: ${why[this.reason]}`
  }
}

/** What every failure of a broker says. */
interface BrokerFailure {
  /** Why, in words. */
  readonly reason: string
  /** The error behind it, if there is one. */
  readonly cause?: unknown
}

/** A delivery could not be acked, so the broker may hand it out again. */
export class AckFailed extends taggedError("AckFailed")<BrokerFailure> {
  override get message(): string {
    return `Could not ack the delivery: ${this.reason}`
  }
}

/** A delivery could not be rejected or requeued, so the broker may hand it out again. */
export class RejectFailed extends taggedError("RejectFailed")<BrokerFailure> {
  override get message(): string {
    return `Could not reject the delivery: ${this.reason}`
  }
}

/** The broker did not confirm that it has the message. It may still have it. */
export class PublishFailed extends taggedError("PublishFailed")<BrokerFailure> {
  override get message(): string {
    return `Could not publish the message: ${this.reason}`
  }
}

/** Consuming could not begin, or was broken off. */
export class ConsumeFailed extends taggedError("ConsumeFailed")<BrokerFailure> {
  override get message(): string {
    return `Could not consume: ${this.reason}`
  }
}
