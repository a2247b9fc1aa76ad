import { check, Join } from "@millrace/core/private"
import type * as Core from "@millrace/core/Job"
import { InvalidJob } from "@millrace/core/ServerErrors"
import type { Message } from "@millrace/core/Shapes"
import * as Context from "effect/Context"
import { isPromiseLike } from "effect/Predicate"
import type { Handler, Job } from "../job.ts"
import { call } from "./call.ts"
import { BaseContext, fromPromise } from "./task.ts"
import { root } from "./runtime.ts"

/** The effect behind the `run` of each `jobView`. A server runs that itself, so it sees the request's context. */
const effects = new WeakMap<object, Core.Job["run"]>()

/** A user's job for core. Throws `InvalidJob` if it has no `run`; any other fault is passed on for core to name. */
const fromJob = (job: Job): Core.Job => {
  if (typeof job !== "object" || job === null) return job
  if (typeof job.run !== "function")
    throw new InvalidJob({ reason: `run must be a function, but got ${check.show(job.run)}` })
  const { expand, onControl } = job as { readonly expand?: unknown; readonly onControl?: unknown }
  const converted = {
    id: job.id,
    group: job.group,
    deadline: job.deadline,
    run: effects.get(job.run) ?? fromPromise((run) => job.run(new BaseContext(run))),
    expand: typeof expand === "function" ? (count: number) => fromJobs(job.expand!(count)) : expand,
    onControl:
      typeof onControl === "function"
        ? (message: Message) => fromPromise((run) => job.onControl!(message, new BaseContext(run)))
        : onControl,
  }
  return converted as Core.Job
}

const fromJobs = (jobs: ReadonlyArray<Job>): unknown => (Array.isArray(jobs) ? jobs.map(fromJob) : jobs)

/** A handler that gives its job at once does so in core too, which then needs no task for it. */
export const fromHandler =
  (handler: Handler): Core.Handler =>
  (message) => {
    const made = handler(message)
    return isPromiseLike(made)
      ? fromPromise(() => Promise.resolve(made as PromiseLike<Job>).then(fromJob))
      : fromJob(made)
  }

/** A job of core's for the user. Like a job of theirs, its `run` settles only when the work has really stopped. */
export const jobView = (job: Core.Job): Job => {
  const run: Job["run"] = (context) => call(job.run, { signal: context?.signal }, Context.add(root, Join, true))
  effects.set(run, job.run)
  return {
    id: job.id,
    group: job.group,
    deadline: job.deadline as Date | undefined,
    run,
    ...(job.expand !== undefined && { expand: (count) => job.expand!(count).map(jobView) }),
    ...(job.onControl !== undefined && {
      onControl: (message, context) => call(() => job.onControl!(message), { signal: context?.signal }),
    }),
  }
}
