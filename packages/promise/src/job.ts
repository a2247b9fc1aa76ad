import type { Message } from "@millrace/core/Shapes"
import type { Task, TaskContext } from "./types.ts"

/** Work for one slot. Any object of this shape will do. */
export interface Job<A = unknown> {
  /** What control messages address. It need not be unique. */
  readonly id: string
  /** Labels its events. An assistant without one has that of the job that it assists. */
  readonly group?: string | undefined
  /** When an external job stops waiting for room. It has no effect on other jobs, nor on one that has started. */
  readonly deadline?: Date | undefined
  /** The work. Once its signal aborts it counts as interrupted, and it keeps its slot until its promise settles. */
  readonly run: Task<A>
  /**
   * Gives at most `count` further assistants, and none if there is nothing for them to do. An assistant may be
   * interrupted at any time, or never start, so let it take its work in `run`.
   */
  expand?(count: number): ReadonlyArray<Job>
  /**
   * Takes a control message that has this job's id. Calls may overlap, and nothing waits for them. The signal of a call
   * that is still pending aborts when the job ends. A server always passes a context; your own call may leave it out.
   */
  onControl?(message: Message, ...context: Array<TaskContext>): unknown
}

/** Turns a message into a job. */
export type Handler = (message: Message) => Job | PromiseLike<Job>
