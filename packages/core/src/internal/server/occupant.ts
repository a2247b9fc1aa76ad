import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import { JobInterrupted, JobNotKilled } from "../../ServerErrors.ts"
import type { Message, ServerJobEvent, SlotStatus } from "../../shapes/server.ts"
import { checkEffect } from "../base/effects.ts"
import { type AnyFuture, FiberFuture, type Owner } from "../future/future.ts"
import { startTimer, type Timer } from "../base/time.ts"
import type { Link } from "../base/waitList.ts"
import type { AnyJob } from "./job.ts"
import type { Origin } from "./origin.ts"
import type { Slots } from "./slots.ts"

/** Who waits to hear what becomes of a protected job. */
export interface Sponsor {
  onStarted(): void
  /** It will never start, since no slot can be had. */
  onRefused(): void
  /** It has stopped or is stuck. Called once. */
  onOutcome(outcome: "succeeded" | "failed" | "interrupted", error: unknown): void
}

/** A job, from its wait for a slot until it has stopped. */
export class Occupant implements Link<Occupant>, Owner<unknown, unknown> {
  readonly job: AnyJob
  readonly status: SlotStatus
  readonly origin: Origin
  /** The job that it assists. */
  readonly served: Occupant | undefined
  readonly group: string | undefined
  state: "waiting" | "running" | "stopping" | "stuck" | "gone" = "waiting"
  slot = -1
  previous: Occupant | undefined = undefined
  next: Occupant | undefined = undefined

  private readonly slots: Slots
  private sponsor: Sponsor | undefined
  /** Those that wait or run. */
  private assistants: Set<Occupant> | undefined = undefined
  private controls: Set<AnyFuture> | undefined = undefined
  private task: AnyFuture | undefined = undefined
  private interruption: JobInterrupted | undefined = undefined
  private killTimer: Timer | undefined = undefined
  private startedAt = 0

  constructor(slots: Slots, job: AnyJob, status: SlotStatus, origin: Origin, served?: Occupant, sponsor?: Sponsor) {
    this.slots = slots
    this.job = job
    this.status = status
    this.origin = origin
    this.served = served
    this.sponsor = sponsor
    this.group = job.group ?? served?.group
    if (served !== undefined) (served.assistants ??= new Set()).add(this)
  }

  /** How many jobs assist it, or are about to, directly or not. */
  get following(): number {
    let count = 0
    for (const assistant of this.assistants ?? []) count += 1 + assistant.following
    return count
  }

  get root(): Occupant {
    return this.served?.root ?? this
  }

  /** Runs the job up to its first wait. It has its slot. */
  start(): void {
    // The sponsor is read now, since a listener may bring the job to its end.
    const { slots, sponsor } = this
    const task = (this.task = new FiberFuture(this.origin.context, this))
    this.startedAt = slots.monitor.now()
    this.origin.ambient.runInAsyncScope(() => {
      slots.monitor.emit?.({ type: "jobStarted", ...this.about() })
      sponsor?.onStarted()
      task.start(this.job.run)
    })
  }

  /** Takes the job out of the wait for a slot, if that is where it is. */
  withdraw(): void {
    if (this.state !== "waiting") return
    this.served?.assistants?.delete(this)
    this.slots.change(() => this.slots.move(this, "gone"))
  }

  /** Turns away a job that waits for a slot. */
  refuse(): void {
    this.withdraw()
    this.sponsor?.onRefused()
  }

  /** Interrupts the job and its assistants. */
  stop(reason: JobInterrupted["reason"]): void {
    if (this.state !== "running") return this.withdraw()
    this.served?.assistants?.delete(this)
    const interruption = (this.interruption = new JobInterrupted({ jobId: this.job.id, reason }))
    this.slots.change(() => {
      this.slots.move(this, "stopping")
      this.dismissAssistants()
      this.task!.stop(interruption)
      if (this.state !== "stopping") return
      this.killTimer = startTimer(this.origin.context, this.slots.settings.killTimeout, () => this.giveUp())
    })
  }

  /** Passes a control message on, and does not wait. */
  control(message: Message, origin: Origin): void {
    const { errands, monitor } = this.slots
    const effect = Effect.suspend(() => checkEffect("what onControl returns", this.job.onControl!(message)))
    const task: AnyFuture = new FiberFuture(this.origin.context, {
      onSettled: (exit, status) => {
        this.controls!.delete(task)
        if (status === "failed" && exit._tag === "Failure") monitor.error(Cause.squash(exit.cause), origin, this.job.id)
        // A promise that has been called off is not waited for, or it would hold up closing.
        task.end(status, exit)
        errands.release()
      },
    })
    errands.hold()
    ;(this.controls ??= new Set()).add(task)
    this.origin.ambient.runInAsyncScope(() => task.start(effect))
  }

  /** Its presence marks a failure as observed. The slot is held until `onEnded`. */
  onSettled(): void {}

  onEnded(): void {
    const { job, origin, slots } = this
    const { exit, status } = this.task!
    const outcome = status === "succeeded" || status === "failed" ? status : "interrupted"
    const error =
      outcome === "interrupted"
        ? (this.interruption ?? new JobInterrupted({ jobId: job.id, reason: "itself" }))
        : exit!._tag === "Failure"
          ? Cause.squash(exit!.cause)
          : undefined
    slots.change(() => {
      this.killTimer?.cancel()
      this.served?.assistants?.delete(this)
      slots.move(this, "gone")
      const duration = slots.monitor.now() - this.startedAt
      slots.monitor.emit?.({ type: "jobStopped", ...this.about(), outcome, duration, error })
      if (this.sponsor !== undefined) this.conclude(outcome, error)
      else if (outcome === "failed") slots.monitor.error(error, origin, job.id)
      this.dismissAssistants()
      this.stopControls()
    })
  }

  private giveUp(): void {
    const { job, origin, slots } = this
    slots.change(() => {
      slots.move(this, "stuck")
      slots.monitor.error(new JobNotKilled({ jobId: job.id, ms: slots.settings.killTimeout }), origin, job.id)
      this.conclude("interrupted", this.interruption)
      this.stopControls()
    })
  }

  private conclude(outcome: "succeeded" | "failed" | "interrupted", error: unknown): void {
    const sponsor = this.sponsor
    this.sponsor = undefined
    sponsor?.onOutcome(outcome, error)
  }

  private dismissAssistants(): void {
    for (const assistant of this.assistants ?? []) assistant.stop("orphaned")
  }

  private stopControls(): void {
    for (const control of this.controls ?? []) control.stop(this.interruption)
  }

  private about(): ServerJobEvent {
    const { group, job, origin, slot, status } = this
    return { requestId: origin.requestId, jobId: job.id, group, slot, status }
  }
}
