/** The errors of slot servers and brokers. Each has `name` and `_tag` equal to its class name. */
import type * as Duration from "effect/Duration"
import { errorClass } from "./internal/base/errorClass.ts"
import { describe } from "./internal/server/describe.ts"

/** A message's body is too large, is not JSON, or does not fit its schema. */
export class InvalidBody
  extends /* @__PURE__ */ errorClass("InvalidBody")<{
    /** What is wrong, in words. */
    readonly reason: string
    /** The path of the first bad field, such as `items[2].price`, if a field is to blame. */
    readonly field?: string | undefined
    /** What the parser or the schema said. */
    readonly cause?: unknown
  }>
{
  /** @internal */
  static describe({ field, reason }: InvalidBody): string {
    return `Invalid body${field === undefined ? "" : ` at ${field}`}: ${reason}`
  }
}

/** A header is missing, cannot be read as text, or names no route. */
export class InvalidHeaders
  extends /* @__PURE__ */ errorClass("InvalidHeaders")<{
    /** The header's name. */
    readonly header: string
    /** What is wrong, in words. */
    readonly reason: string
  }>
{
  /** @internal */
  static describe({ header, reason }: InvalidHeaders): string {
    return `Invalid header "${header}": ${reason}`
  }
}

/** A handler, or a job's `expand`, gave something that is not a job. */
export class InvalidJob
  extends /* @__PURE__ */ errorClass("InvalidJob")<{
    /** What is wrong, in words. */
    readonly reason: string
  }>
{
  /** @internal */
  static describe({ reason }: InvalidJob): string {
    return `Invalid job: ${reason}`
  }
}

/** The handler failed with an error of its own. */
export class HandlerError
  extends /* @__PURE__ */ errorClass("HandlerError")<{
    /** That error. */
    readonly cause: unknown
  }>
{
  /** @internal */
  static describe({ cause }: HandlerError): string {
    return `The handler failed: ${describe(cause)}`
  }
}

/** A message's job was not started. A request is requeued, and an external job is dropped. */
export class JobNotAdded
  extends /* @__PURE__ */ errorClass("JobNotAdded")<{
    /** The job's id, unless the handler had not made it yet. */
    readonly jobId: string | undefined
    /** No slot or room could be had, or the server is closing. */
    readonly reason: "full" | "closing"
  }>
{
  /** @internal */
  static describe({ jobId, reason }: JobNotAdded): string {
    return `${jobId === undefined ? "A job" : `Job "${jobId}"`} was not added: the server is ${reason}`
  }
}

/** An interrupted job has not stopped within `killTimeout`. Its slot is stuck until it does. */
export class JobNotKilled
  extends /* @__PURE__ */ errorClass("JobNotKilled")<{
    /** The job's id. */
    readonly jobId: string
    /** The server's `killTimeout`, in milliseconds. */
    readonly ms: number
  }>
{
  /** @internal */
  static describe({ jobId, ms }: JobNotKilled): string {
    return `Job "${jobId}" has not stopped ${ms} ms after it was interrupted`
  }
}

/** A job was stopped before it had a result. */
export class JobInterrupted
  extends /* @__PURE__ */ errorClass("JobInterrupted")<{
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
  }>
{
  /** @internal */
  static describe({ jobId, reason }: JobInterrupted): string {
    const why = {
      displaced: "another job needs its slot",
      orphaned: "the job that it assists has ended",
      closing: "the server is closing",
      lost: "its delivery was lost",
      itself: "it gave up by itself",
    }
    return `${jobId === undefined ? "A job" : `Job "${jobId}"`} was interrupted: ${why[reason]}`
  }
}

/** A handler or a job fails with it to hand its request back for a time. That uses no attempt. */
export class RetryLater
  extends /* @__PURE__ */ errorClass("RetryLater")<{
    /** How long until the request comes again. */
    readonly delay: Duration.Input
  }>
{
  /** @internal */
  static describe(): string {
    return "The request is to be tried again later"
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
export class AckFailed extends /* @__PURE__ */ errorClass("AckFailed")<BrokerFailure> {
  /** @internal */
  static describe({ reason }: AckFailed): string {
    return `Could not ack the delivery: ${reason}`
  }
}

/** A delivery could not be rejected or requeued, so the broker may hand it out again. */
export class RejectFailed extends /* @__PURE__ */ errorClass("RejectFailed")<BrokerFailure> {
  /** @internal */
  static describe({ reason }: RejectFailed): string {
    return `Could not reject the delivery: ${reason}`
  }
}

/** The broker did not confirm that it has the message. It may still have it. */
export class PublishFailed extends /* @__PURE__ */ errorClass("PublishFailed")<BrokerFailure> {
  /** @internal */
  static describe({ reason }: PublishFailed): string {
    return `Could not publish the message: ${reason}`
  }
}

/** Consuming could not begin, or was broken off. */
export class ConsumeFailed extends /* @__PURE__ */ errorClass("ConsumeFailed")<BrokerFailure> {
  /** @internal */
  static describe({ reason }: ConsumeFailed): string {
    return `Could not consume: ${reason}`
  }
}
