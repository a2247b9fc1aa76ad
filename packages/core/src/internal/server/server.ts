import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { pipeArguments } from "effect/Pipeable"
import * as Scope from "effect/Scope"
import type { Broker, Delivery } from "../../Broker.ts"
import { Closed } from "../../Errors.ts"
import type { ConsumeFailed } from "../../ServerErrors.ts"
import type { ServerStats } from "../../shapes/server.ts"
import { captureAmbient } from "../base/ambient.ts"
import { readHeader } from "../broker/message.ts"
import { canDelay } from "../broker/rejection.ts"
import * as check from "../base/check.ts"
import { checkEffect } from "../base/effects.ts"
import { disown, retained } from "../base/context.ts"
import { FiberFuture } from "../future/future.ts"
import { startTimer, type Timer } from "../base/time.ts"
import { Errands } from "./errands.ts"
import { expand } from "./expansion.ts"
import type { recordMetrics } from "./metrics.ts"
import { Monitor } from "./monitor.ts"
import { Offers } from "./offers.ts"
import { messageOf, type Origin, originOf } from "./origin.ts"
import { Pacer } from "./pacer.ts"
import { Requests } from "./requests.ts"
import type { Settings } from "./settings.ts"
import { settle } from "./settling.ts"
import { Slots } from "./slots.ts"

export const TypeId = "~@millrace/core/SlotServer"

/** Gives the delivery, and throws for one that could not be settled. */
const checkDelivery = (delivery: Delivery): Delivery => {
  const { ack, signal } = check.record("delivery", delivery)
  checkEffect("delivery.ack", ack)
  // oxlint-disable-next-line typescript/unbound-method -- only checked here
  check.callable("delivery.reject", delivery.reject)
  return signal === undefined || typeof signal?.addEventListener === "function"
    ? delivery
    : check.refuse("delivery.signal", "an AbortSignal", signal)
}

/** Ties a server's parts to its broker, its timers and its callers. */
export class Server {
  readonly broker: Broker
  readonly settings: Settings
  /** Ends when consuming has begun. */
  readonly connecting: FiberFuture<void, ConsumeFailed | Closed>

  private readonly context: Context.Context<never>
  private readonly errands = new Errands()
  private readonly subscription = Scope.makeUnsafe()
  private readonly monitor: Monitor
  private readonly pacer: Pacer
  private readonly slots: Slots
  private readonly requests: Requests
  private readonly offers: Offers
  private expansionTimer: Timer | undefined = undefined
  private expanding = false

  constructor(settings: Settings, broker: Broker, context: Context.Context<never>, metrics?: typeof recordMetrics) {
    // oxlint-disable-next-line typescript/unbound-method -- only checked here
    check.callable("broker.consume", check.record("broker", broker).consume)
    if (settings.redelivery !== undefined && !canDelay(broker)) {
      throw new TypeError("redelivery needs a broker that can delay a request, as ours can, but got one of your own")
    }
    const record = metrics?.(context, settings.name, () => this.stats())
    this.broker = broker
    this.settings = settings
    this.context = retained(context)
    this.monitor = new Monitor(this.context, settings.onEvent, record)
    this.slots = new Slots(settings, this.monitor, this.errands)
    this.pacer = new Pacer()
    this.requests = new Requests(this.slots, this.pacer)
    this.offers = new Offers(this.slots)
    record?.()
    this.expandLater()
    this.connecting = this.errand()
    this.connecting.start(this.consume())
  }

  get [TypeId](): typeof TypeId {
    return TypeId
  }

  pipe(): unknown {
    return pipeArguments(this, arguments)
  }

  /** The context for a message that is handed over directly: the caller's services, over those of the server. */
  contextFor(caller: Context.Context<never>): Context.Context<never> {
    return disown(Context.merge(this.context, caller))
  }

  request(delivery: Delivery, context: Context.Context<never>, done?: () => void): void {
    this.requests.take(checkDelivery(delivery), originOf(delivery, context), done)
  }

  control(delivery: Delivery, context: Context.Context<never>, done?: () => void): void {
    const { errands, monitor } = this
    const origin = originOf(checkDelivery(delivery), context)
    const arrivedAt = monitor.now()
    let parts = 2
    const partDone = (): void => {
      if (--parts > 0) return
      monitor.emit?.({ type: "controlHandled", requestId: origin.requestId, duration: monitor.now() - arrivedAt })
      done?.()
      errands.release()
    }
    errands.hold()
    // Passed on first, since the ack may bring the next message at once.
    this.passOn(delivery, origin, partDone)
    this.pacer.run(origin, () =>
      delivery.signal?.aborted ? partDone() : settle(delivery, { type: "ack" }, origin, monitor, undefined, partDone),
    )
  }

  /** Calls `done` when the assistants that it got have started, or cannot. */
  expand(done: () => void): void {
    const { monitor, requests, slots } = this
    if (requests.closed) return done()
    // A job or a listener has called, in the middle of a change.
    if (slots.changing || this.expanding) return void Promise.resolve().then(() => this.expand(done))
    const startedAt = monitor.now()
    this.expanding = true
    expand(slots, this.offers, () => requests.closed)
    this.expanding = false
    slots.whenPlaced(() => {
      monitor.emit?.({ type: "expanded", duration: monitor.now() - startedAt })
      done()
    })
  }

  stats(): ServerStats {
    const { offers, requests, settings, slots } = this
    return { slots: settings.slots, empty: slots.empty, ...slots.taken, waiting: offers.size, closed: requests.closed }
  }

  /** Calls `done` when nothing is left. */
  close(grace: number, done: () => void): void {
    const { errands, slots } = this
    const interrupt = (status: "external" | "protected"): void =>
      slots.change(() => {
        for (const occupant of slots.active()) if (occupant.status === status) occupant.stop("closing")
      })
    slots.change(() => {
      if (!this.requests.closed) this.stopTaking()
      interrupt("external")
      if (grace === 0) return interrupt("protected")
      const timer = startTimer(this.context, grace, () => interrupt("protected"))
      errands.whenNone(() => timer.cancel())
    })
    errands.whenNone(done)
  }

  private stopTaking(): void {
    this.requests.closed = true
    this.expansionTimer?.cancel()
    this.connecting.stop(new Closed({ what: "server" }))
    // First, so that what is requeued goes to another server.
    this.errand().start(Scope.close(this.subscription, Exit.void))
    this.requests.turnAway()
    this.slots.dropRecruits()
    this.offers.close()
  }

  private consume(): Effect.Effect<void, ConsumeFailed | Closed> {
    const { context, monitor } = this
    // A broker may deliver in the `AsyncLocalStorage` context of a publisher, or of the job that was acked last.
    const ambient = captureAmbient()
    const consuming = Effect.suspend(() =>
      this.broker.consume({
        prefetch: this.settings.slots,
        onRequest: (delivery) => ambient.runInAsyncScope(() => this.request(delivery, context)),
        onControl: (delivery) => ambient.runInAsyncScope(() => this.control(delivery, context)),
        onError: (error) => monitor.error(error),
      }),
    )
    return Scope.provide(consuming, this.subscription)
  }

  /** Prepares a call to the broker, which closing waits for. A failure is an event, and unhandled unless it is awaited. */
  private errand<E>(): FiberFuture<void, E> {
    const task = new FiberFuture<void, E>(this.context, { onEnded: () => this.errands.release() })
    task.peek((exit) => {
      if (exit._tag === "Success" || task.status === "cancelled") return
      this.monitor.emit?.({ type: "error", error: Cause.squash(exit.cause), requestId: undefined, jobId: undefined })
    })
    this.errands.hold()
    return task
  }

  private passOn(delivery: Delivery, origin: Origin, done: () => void): void {
    const message = messageOf(delivery, origin)
    const address = message instanceof Error ? message : readHeader(message.headers, this.settings.jobIdHeader)
    if (message instanceof Error || address instanceof Error) this.monitor.error(address, origin)
    else if (address === undefined) return this.offers.add(message, origin, done)
    else {
      for (const occupant of this.slots.active()) {
        const { job, state } = occupant
        if (job.id === address && job.onControl !== undefined && state === "running") occupant.control(message, origin)
      }
    }
    done()
  }

  private expandLater(): void {
    this.expansionTimer = startTimer(this.context, this.settings.expandEvery, () => {
      this.expandLater()
      this.expand(() => {})
    })
  }
}
