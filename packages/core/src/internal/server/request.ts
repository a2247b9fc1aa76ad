import type { Delivery } from "../../Broker.ts"
import { InvalidBody, JobInterrupted, JobNotAdded, RetryLater } from "../../ServerErrors.ts"
import { takesDetails } from "../broker/rejection.ts"
import { startTimer, type Timer } from "../base/time.ts"
import type { Link } from "../base/waitList.ts"
import type { AnyFuture } from "../future/future.ts"
import { type HandlerCaller, handle } from "./handling.ts"
import type { AnyJob } from "./job.ts"
import { type JobEntry, jobEntry, type JobObserver, type JobOutcome } from "./jobEntry.ts"
import { messageOf, type Origin } from "./origin.ts"
import { failureOf, nextAttempt, ownError } from "./redelivery.ts"
import { paceSettlement, settle, type Verdict } from "./settling.ts"
import type { Slots } from "./slots.ts"

/** One request, from its arrival until its delivery is settled. Every path ends in `finish`, which acts once. */
export class Request implements Link<Request>, HandlerCaller, JobObserver {
  readonly delivery: Delivery
  readonly origin: Origin
  handling: AnyFuture | undefined = undefined
  /** Its job, once the handler has given one. */
  entry: JobEntry | undefined = undefined
  previous: Request | undefined = undefined
  next: Request | undefined = undefined

  private readonly slots: Slots
  private readonly arrivedAt: number
  private readonly onFinished: (request: Request) => void
  private readonly onHandled: (() => void) | undefined
  /** Set while it waits out a `RetryLater` here, because its broker cannot delay it. */
  private delay: Timer | undefined = undefined
  private finished = false

  constructor(
    slots: Slots,
    delivery: Delivery,
    origin: Origin,
    onFinished: (request: Request) => void,
    onHandled: (() => void) | undefined,
  ) {
    this.slots = slots
    this.delivery = delivery
    this.origin = origin
    this.onFinished = onFinished
    this.onHandled = onHandled
    this.arrivedAt = slots.monitor.now()
  }

  private get started(): boolean {
    return this.entry !== undefined && this.entry.slot >= 0
  }

  private get attempt(): number {
    return this.delivery.attempt ?? 1
  }

  begin(): void {
    if (this.delivery.signal?.aborted) return this.lose()
    if (this.slots.closed) return this.turnAway("closing")
    const { pending, settings } = this.slots
    const message = messageOf(this.delivery, this.origin)
    if (message instanceof InvalidBody) this.onNoJob(message)
    else handle(settings.handler, { ...message, attempt: this.attempt }, this, pending)
    // The handler itself may have closed the server, or lost the delivery.
    if (this.finished) this.handling?.stop(undefined)
  }

  /** Requeues it, unless its job has started. */
  turnAway(reason: "full" | "closing"): void {
    if (this.delay !== undefined) this.finish({ type: "requeue" }, undefined)
    else if (!this.started)
      this.finish({ type: "requeue" }, { error: new JobNotAdded({ jobId: this.entry?.job.id, reason }) })
  }

  /** Its delivery is lost. A job that has started is left to `Slots.stop`, and its outcome finishes the request. */
  lose(): void {
    if (!this.started || this.delay !== undefined) this.finish({ type: "requeue" }, undefined)
  }

  onJob(job: AnyJob): void {
    if (this.finished) return
    // Either may have happened a moment ago, with this request not yet told.
    if (this.delivery.signal?.aborted) return this.lose()
    if (this.slots.closed) return this.turnAway("closing")
    this.entry = jobEntry(job, "protected", this.origin, undefined, this)
    this.slots.admit(this.entry)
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

  onOutcome(outcome: JobOutcome, error: unknown): void {
    if (outcome === "succeeded") this.finish({ type: "ack" }, undefined)
    else if (outcome === "failed") this.fail(error)
    else this.finish({ type: "requeue" }, { error })
  }

  private fail(error: unknown): void {
    if (this.finished) return
    const { delivery, origin, slots } = this
    const { monitor, settings } = slots
    const own = ownError(error)
    const brokerDelays = takesDetails(delivery)
    const next = origin.ambient.runInAsyncScope(() =>
      nextAttempt(brokerDelays ? settings.redelivery : undefined, this.attempt, own, (thrown) =>
        monitor.error(thrown, origin, this.entry?.job.id),
      ),
    )
    if (next === undefined) {
      const details = { ...failureOf(own), redelivery: settings.redelivery !== undefined }
      return this.finish({ type: "reject", details }, { error })
    }
    if (brokerDelays || slots.closed || delivery.signal?.aborted) {
      return this.finish({ type: "requeue", details: next }, own instanceof RetryLater ? undefined : { error })
    }
    this.delay = startTimer(origin.context, next.delay, () => this.finish({ type: "requeue" }, undefined))
  }

  private finish(verdict: Verdict, failure: { readonly error: unknown } | undefined): void {
    if (this.finished) return
    this.finished = true
    this.delay?.cancel()
    this.onFinished(this)
    if (!this.started) {
      if (this.entry !== undefined) this.slots.withdraw(this.entry)
      this.handling?.stop(failure?.error)
    }
    paceSettlement(this.origin, () => this.answer(verdict, failure))
  }

  private answer(verdict: Verdict, failure: { readonly error: unknown } | undefined): void {
    const { delivery, entry, origin, slots } = this
    const { pending, monitor } = slots
    const jobId = entry?.job.id
    const done = (): void => {
      if (!this.started) this.handled()
      pending.release()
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
    const { monitor } = this.slots
    monitor.emit?.({
      type: "requestHandled",
      requestId: this.origin.requestId,
      duration: monitor.now() - this.arrivedAt,
    })
    this.onHandled?.()
  }
}
