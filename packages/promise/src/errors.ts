/** Core's own error classes, declared here without Effect's types. */
import * as Core from "@millrace/core/Errors"
import type { TimeLimit } from "@millrace/core/Shapes"
import type { ErrorClass, Tagged } from "./internal/errorClass.ts"

/** A time limit passed. */
export interface TimeoutError extends Tagged<"TimeoutError"> {
  /** The name of the option whose limit passed. */
  readonly limit: TimeLimit
  /** That limit, in milliseconds. */
  readonly ms: number
}
/** A time limit passed. */
export const TimeoutError: ErrorClass<TimeoutError> = Core.TimeoutError

/** The queue was full, and the pool's `whenFull` policy turned the task away. */
export interface PoolFull extends Tagged<"PoolFull"> {
  /** The pool's name, if it has one. */
  readonly pool: string | undefined
  /** The bound of its queue. */
  readonly queue: number
}
/** The queue was full, and the pool's `whenFull` policy turned the task away. */
export const PoolFull: ErrorClass<PoolFull> = Core.PoolFull

/** Work was offered to something that is closed or closing. It was not started. */
export interface Closed extends Tagged<"Closed"> {
  /** What was closed, such as `pool "uploads"`. */
  readonly what: string
}
/** Work was offered to something that is closed or closing. It was not started. */
export const Closed: ErrorClass<Closed> = Core.Closed

/** Accepted work was called off before it had a result. */
export interface Cancelled extends Tagged<"Cancelled"> {
  /** Why, in words. */
  readonly reason: string
}
/** Accepted work was called off before it had a result. */
export const Cancelled: ErrorClass<Cancelled> = Core.Cancelled

/** Every allowed attempt failed, or the retry budget was spent. */
export interface RetriesExhausted extends Tagged<"RetriesExhausted"> {
  /** How many attempts ran. */
  readonly attempts: number
  /** The error of the last attempt. */
  readonly cause: unknown
}
/** Every allowed attempt failed, or the retry budget was spent. */
export const RetriesExhausted: ErrorClass<RetriesExhausted, "cause"> = Core.RetriesExhausted

/** One success would have been enough, and there was none. */
export interface AllFailed extends Tagged<"AllFailed"> {
  /** Every error, in input order. */
  readonly errors: ReadonlyArray<unknown>
}
/** One success would have been enough, and there was none. */
export const AllFailed: ErrorClass<AllFailed> = Core.AllFailed

/** Too many tasks failed: a quorum is out of reach, or a group that collects errors has some. */
export interface TasksFailed extends Tagged<"TasksFailed"> {
  /** Every error, in input order. */
  readonly errors: ReadonlyArray<unknown>
}
/** Too many tasks failed: a quorum is out of reach, or a group that collects errors has some. */
export const TasksFailed: ErrorClass<TasksFailed> = Core.TasksFailed

/** A batch function answered, but not for this key. */
export interface MissingResult extends Tagged<"MissingResult"> {
  /** The key that got no result. */
  readonly key: unknown
}
/** A batch function answered, but not for this key. */
export const MissingResult: ErrorClass<MissingResult> = Core.MissingResult
