import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import { JobNotAdded } from "../../ServerErrors.ts"
import type { Message } from "../../shapes/server.ts"
import * as keepAlive from "../base/keepAlive.ts"
import { startTimer, type Timer } from "../base/time.ts"
import { type Applicant, handle } from "./handling.ts"
import { type AnyJob, epochOf } from "./job.ts"
import type { Origin } from "./origin.ts"
import type { Slots } from "./slots.ts"

interface Offer extends Applicant {
  job: AnyJob | undefined
  expiry: Timer | undefined
}

const timeLeft = (job: AnyJob, { context }: Origin): number =>
  epochOf(job.deadline) - Context.get(context, Clock.Clock).currentTimeMillisUnsafe()

/**
 * The external jobs that wait for room. A message takes its place before the handler runs, so the order is that of
 * arrival, and slow handlers count toward the bound.
 */
export class Offers {
  private readonly slots: Slots
  private readonly waiting = new Set<Offer>()
  private closed = false

  constructor(slots: Slots) {
    this.slots = slots
  }

  get size(): number {
    return this.waiting.size
  }

  /** Calls `done` once the message's job is waiting, or never will. */
  add(message: Message, origin: Origin, done: () => void): void {
    const { errands, monitor, settings } = this.slots
    if (this.closed || this.size >= settings.maxWaiting) {
      if (this.closed) this.reportDropped(origin, undefined, "closing")
      else monitor.error(new JobNotAdded({ jobId: undefined, reason: "full" }), origin)
      return done()
    }
    const offer: Offer = {
      origin,
      handling: undefined,
      job: undefined,
      expiry: undefined,
      onJob: (job) => {
        offer.job = job
        const ms = timeLeft(job, origin)
        if (ms <= 0) this.drop(offer, "expired")
        else if (this.waiting.has(offer))
          offer.expiry = startTimer(origin.context, ms, () => this.drop(offer, "expired"))
        done()
      },
      onNoJob: (error) => {
        if (this.remove(offer)) monitor.error(error, origin)
        done()
      },
    }
    this.waiting.add(offer)
    if (this.startsByItself) keepAlive.hold()
    handle(settings.handler, message, offer, errands)
    // The handler itself may have closed the server.
    if (this.closed) offer.handling?.stop(undefined)
  }

  /** Removes and gives the oldest job that is ready. */
  take(): { readonly job: AnyJob; readonly origin: Origin } | undefined {
    for (const offer of this.waiting) {
      const { job, origin } = offer
      if (job === undefined) continue
      // Its timer may be late.
      if (timeLeft(job, origin) <= 0) this.drop(offer, "expired")
      else if (this.remove(offer)) return { job, origin }
    }
    return undefined
  }

  close(): void {
    this.closed = true
    for (const offer of this.waiting) this.drop(offer, "closing")
  }

  /** Whether a waiting job is pending work, which keeps the process alive: without a timer, nothing is due to start it. */
  private get startsByItself(): boolean {
    return this.slots.settings.expandEvery !== Infinity
  }

  private remove(offer: Offer): boolean {
    offer.expiry?.cancel()
    if (!this.waiting.delete(offer)) return false
    if (this.startsByItself) keepAlive.release()
    return true
  }

  private drop(offer: Offer, reason: "expired" | "closing"): void {
    if (!this.remove(offer)) return
    this.reportDropped(offer.origin, offer.job?.id, reason)
    offer.handling?.stop(undefined)
  }

  private reportDropped({ requestId }: Origin, jobId: string | undefined, reason: "expired" | "closing"): void {
    this.slots.monitor.emit?.({ type: "jobDropped", requestId, jobId, reason })
  }
}
