import type { Delivery } from "../../Broker.ts"
import { InvalidBody, JobInterrupted, JobNotAdded, RetryLater } from "../../ServerErrors.ts"
import { takesDetails } from "../broker/rejection.ts"
import { startTimer, type Timer } from "../base/time.ts"
import type { Link } from "../base/waitList.ts"
import type { AnyFuture } from "../future/future.ts"
import { type Applicant, handle } from "./handling.ts"
import type { AnyJob } from "./job.ts"
import { Occupant, type Sponsor } from "./occupant.ts"
import { messageOf, type Origin } from "./origin.ts"
import { failureOf, nextAttempt, ownError } from "./redelivery.ts"
import type { Requests } from "./requests.ts"
import { settle, type Verdict } from "./settling.ts"

/** One request, from its arrival until its delivery is settled. Every path ends in `finish`, which acts once. */
export class Request implements Link<Request>, Applicant, Sponsor {
  readonly delivery: Delivery
  readonly origin: Origin
  handling: AnyFuture | undefined = undefined
  previous: Request | undefined = undefined
  next: Request | undefined = undefined

  private readonly requests: Requests
  private readonly arrivedAt: number
  private readonly onHandled: (() => void) | undefined
  private occupant: Occupant | undefined = undefined
  /** Set while it waits out a `RetryLater` here, because its broker cannot delay it. */
  private delay: Timer | undefined = undefined
  private finished = false

  constructor(requests: Requests, delivery: Delivery, origin: Origin, onHandled: (() => void) | undefined) {
    this.requests = requests
    this.delivery = delivery
    this.origin = origin
    this.onHandled = onHandled
    this.arrivedAt = requests.slots.monitor.now()
  }

  private get started(): boolean {
    return this.occupant !== undefined && this.occupant.slot >= 0
  }

  private get attempt(): number {
    return this.delivery.attempt ?? 1
  }

  begin(): void {
    if (this.delivery.signal?.aborted) return this.lose()
    if (this.requests.closed) return this.turnAway("closing")
    const { errands, settings } = this.requests.slots
    const message = messageOf(this.delivery, this.origin)
    if (message instanceof InvalidBody) this.onNoJob(message)
    else handle(settings.handler, { ...message, attempt: this.attempt }, this, errands)
    // The handler itself may have closed the server, or lost the delivery.
    if (this.finished) this.handling?.stop(undefined)
  }

  /** Requeues it, unless its job has started. */
  turnAway(reason: "full" | "closing"): void {
    if (this.delay !== undefined) this.finish({ type: "requeue" }, undefined)
    else if (!this.started)
      this.finish({ type: "requeue" }, { error: new JobNotAdded({ jobId: this.occupant?.job.id, reason }) })
  }

  lose(): void {
    if (this.started && this.delay === undefined) this.occupant!.stop("lost")
    else this.finish({ type: "requeue" }, undefined)
  }

  onJob(job: AnyJob): void {
    if (this.finished) return
    const { slots } = this.requests
    this.occupant = new Occupant(slots, job, "protected", this.origin, undefined, this)
    slots.admit(this.occupant)
  }

  onNoJob(error: Error): void {
    if (error instanceof JobInterrupted) this.finish({ type: "requeue" }, { error })
    else this.fail(error)
  }

  onStarted(): void {
    this.handled()
  }

  onRefused(): void {
    this.turnAway("full")
  }

  onOutcome(outcome: "succeeded" | "failed" | "interrupted", error: unknown): void {
    if (outcome === "succeeded") this.finish({ type: "ack" }, undefined)
    else if (outcome === "failed") this.fail(error)
    else this.finish({ type: "requeue" }, { error })
  }

  private fail(error: unknown): void {
    if (this.finished) return
    const { delivery, origin, requests } = this
    const { monitor, settings } = requests.slots
    const own = ownError(error)
    const brokerDelays = takesDetails(delivery)
    const next = origin.ambient.runInAsyncScope(() =>
      nextAttempt(brokerDelays ? settings.redelivery : undefined, this.attempt, own, (thrown) =>
        monitor.error(thrown, origin, this.occupant?.job.id),
      ),
    )
    if (next === undefined) {
      const details = { ...failureOf(own), redelivery: settings.redelivery !== undefined }
      return this.finish({ type: "reject", details }, { error })
    }
    if (brokerDelays || requests.closed || delivery.signal?.aborted) {
      return this.finish({ type: "requeue", details: next }, own instanceof RetryLater ? undefined : { error })
    }
    this.delay = startTimer(origin.context, next.delay, () => this.finish({ type: "requeue" }, undefined))
  }

  private finish(verdict: Verdict, failure: { readonly error: unknown } | undefined): void {
    if (this.finished) return
    this.finished = true
    this.delay?.cancel()
    this.requests.forget(this)
    if (!this.started) {
      this.occupant?.withdraw()
      this.handling?.stop(failure?.error)
    }
    this.requests.pacer.run(this.origin, () => this.answer(verdict, failure))
  }

  private answer(verdict: Verdict, failure: { readonly error: unknown } | undefined): void {
    const { delivery, occupant, origin, requests } = this
    const { errands, monitor } = requests.slots
    const jobId = occupant?.job.id
    const done = (): void => {
      if (!this.started) this.handled()
      errands.release()
    }
    if (delivery.signal?.aborted) {
      // It may have been lost after its fate seemed clear, as while its job was stopping.
      monitor.error(new JobInterrupted({ jobId, reason: "lost" }), origin, jobId)
      return done()
    }
    if (failure !== undefined) monitor.error(failure.error, origin, jobId)
    settle(delivery, verdict, origin, monitor, jobId, done)
  }

  private handled(): void {
    const { monitor } = this.requests.slots
    monitor.emit?.({
      type: "requestHandled",
      requestId: this.origin.requestId,
      duration: monitor.now() - this.arrivedAt,
    })
    this.onHandled?.()
  }
}
