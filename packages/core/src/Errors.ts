/** The errors of pools, futures and combinators. Each has `name` and `_tag` equal to its class name. */
import * as Cause from "effect/Cause"
import { show } from "./internal/check.ts"
import { printAsError, taggedError } from "./internal/taggedError.ts"
import type { TimeLimit } from "./shapes/task.ts"

/** A time limit passed. It extends Effect's `TimeoutError`, so `catchTag("TimeoutError")` catches both. */
export class TimeoutError extends Cause.TimeoutError {
  static {
    printAsError(this)
  }

  /** The name of the option whose limit passed. */
  readonly limit: TimeLimit
  /** That limit, in milliseconds. */
  readonly ms: number

  constructor(fields: { readonly limit: TimeLimit; readonly ms: number }) {
    super(`Timed out after ${fields.ms} ms (${fields.limit})`)
    this.limit = fields.limit
    this.ms = fields.ms
  }
}

/** The queue was full, and the pool's `whenFull` policy turned the task away. */
export class PoolFull extends taggedError("PoolFull")<{
  /** The pool's name, if it has one. */
  readonly pool: string | undefined
  /** The bound of its queue. */
  readonly queue: number
}> {
  override get message(): string {
    const pool = this.pool === undefined ? "The pool" : `Pool "${this.pool}"`
    return `${pool} is full: no slot is free, and its queue holds ${this.queue}`
  }
}

/** Work was offered to something that is closed or closing. It was not started. */
export class Closed extends taggedError("Closed")<{
  /** What was closed, such as `pool "uploads"`. */
  readonly what: string
}> {
  override get message(): string {
    return `The ${this.what} is closed`
  }
}

/** Accepted work was called off before it had a result. */
export class Cancelled extends taggedError("Cancelled")<{
  /** Why, in words, such as `the queue was cleared`. */
  readonly reason: string
}> {
  override get message(): string {
    return `Cancelled: ${this.reason}`
  }
}

/** Every allowed attempt failed, or the retry budget was spent. */
export class RetriesExhausted<E = unknown> extends taggedError("RetriesExhausted")<{
  /** How many attempts ran. */
  readonly attempts: number
  /** The error of the last attempt. */
  readonly cause: E
}> {
  override get message(): string {
    const last = this.cause instanceof Error ? `: ${this.cause.message}` : ""
    return `Gave up after ${this.attempts} ${this.attempts === 1 ? "attempt" : "attempts"}${last}`
  }
}

/** One success would have been enough, and there was none. */
export class AllFailed<E = unknown> extends taggedError("AllFailed")<{
  /** Every error, in input order. */
  readonly errors: ReadonlyArray<E>
}> {
  override get message(): string {
    return this.errors.length === 0 ? "There was no task to succeed" : `All ${this.errors.length} tasks failed`
  }
}

/** Too many tasks failed: a quorum is out of reach, or a group that collects errors has some. */
export class TasksFailed<E = unknown> extends taggedError("TasksFailed")<{
  /** Every error, in input order. */
  readonly errors: ReadonlyArray<E>
}> {
  override get message(): string {
    const { length } = this.errors
    return length === 0
      ? "There are too few tasks for the quorum"
      : `${length} ${length === 1 ? "task" : "tasks"} failed`
  }
}

/** A batch function answered, but not for this key. */
export class MissingResult extends taggedError("MissingResult")<{
  /** The key that got no result. */
  readonly key: unknown
}> {
  override get message(): string {
    return `The batch gave no result for the key ${show(this.key)}`
  }
}
