import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import { JobNotAdded } from "../../ServerErrors.ts"
import type { Message } from "../../shapes/server.ts"
import * as keepAlive from "../base/keepAlive.ts"
import { startTimer, type Timer } from "../base/time.ts"
import { type HandlerCaller, handle } from "./handling.ts"
import { type AnyJob, epochOf } from "./job.ts"
import type { Origin } from "./origin.ts"
import type { Slots } from "./slots.ts"

interface Waiter extends HandlerCaller {
  job: AnyJob | undefined
  expiry: Timer | undefined
}

const timeLeft = (job: AnyJob, { context }: Origin): number =>
  epochOf(job.deadline) - Context.get(context, Clock.Clock).currentTimeMillisUnsafe()

/**
 * The external jobs that wait for room. A message takes its place before the handler runs, so the order is that of
 * arrival, and slow handlers count toward the bound.
 */
export class ExternalQueue {
  private readonly slots: Slots
  private readonly waiting = new Set<Waiter>()

  constructor(slots: Slots) {
    this.slots = slots
  }

  get size(): number {
    return this.waiting.size
  }

  /** Calls `done` once the message's job is waiting, or never will. */
  add(message: Message, origin: Origin, done: () => void): void {
    const { pending, monitor, settings } = this.slots
    if (this.slots.closed || this.size >= settings.maxWaiting) {
      if (this.slots.closed) this.reportDropped(origin, undefined, "closing")
      else monitor.error(new JobNotAdded({ jobId: undefined, reason: "full" }), origin)
      return done()
    }
    const waiter: Waiter = {
      origin,
      handling: undefined,
      job: undefined,
      expiry: undefined,
      onJob: (job) => {
        waiter.job = job
        const ms = timeLeft(job, origin)
        if (ms <= 0) this.drop(waiter, "expired")
        else if (this.waiting.has(waiter))
          waiter.expiry = startTimer(origin.context, ms, () => this.drop(waiter, "expired"))
        done()
      },
      onNoJob: (error) => {
        if (this.remove(waiter)) monitor.error(error, origin)
        done()
      },
    }
    this.waiting.add(waiter)
    if (this.startsByItself) keepAlive.hold()
    handle(settings.handler, message, waiter, pending)
    // The handler itself may have closed the server.
    if (this.slots.closed) waiter.handling?.stop(undefined)
  }

  /** Removes and gives the oldest job that is ready. */
  take(): { readonly job: AnyJob; readonly origin: Origin } | undefined {
    for (const waiter of this.waiting) {
      const { job, origin } = waiter
      if (job === undefined) continue
      // Its timer may be late.
      if (timeLeft(job, origin) <= 0) this.drop(waiter, "expired")
      else if (this.remove(waiter)) return { job, origin }
    }
    return undefined
  }

  /** Call it once the server is closed. */
  dropAll(): void {
    for (const waiter of this.waiting) this.drop(waiter, "closing")
  }

  /** Whether a waiting job is pending work, which keeps the process alive: without a timer, nothing is due to start it. */
  private get startsByItself(): boolean {
    return this.slots.settings.expandEvery !== Infinity
  }

  private remove(waiter: Waiter): boolean {
    waiter.expiry?.cancel()
    if (!this.waiting.delete(waiter)) return false
    if (this.startsByItself) keepAlive.release()
    return true
  }

  private drop(waiter: Waiter, reason: "expired" | "closing"): void {
    if (!this.remove(waiter)) return
    this.reportDropped(waiter.origin, waiter.job?.id, reason)
    waiter.handling?.stop(undefined)
  }

  private reportDropped({ requestId }: Origin, jobId: string | undefined, reason: "expired" | "closing"): void {
    this.slots.monitor.emit?.({ type: "jobDropped", requestId, jobId, reason })
  }
}
