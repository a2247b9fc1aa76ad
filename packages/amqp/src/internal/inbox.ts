import type { Delivery } from "@millrace/core/Broker"
import { Closed } from "@millrace/core/Errors"
import { AckFailed, RejectFailed } from "@millrace/core/ServerErrors"
import type { Channel, Message as Received } from "amqplib"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"
import * as Schedule from "effect/Schedule"
import { setMaxListeners } from "node:events"
import type { ConnectionFailed } from "../Errors.ts"
import type { Connection } from "./connection.ts"
import type { Outbox } from "./outbox.ts"
import { Settlements } from "./settlements.ts"
import type { Settings } from "./settings.ts"
import { requestQueue } from "./topology.ts"
import { messageOf, packetAgain } from "./wire.ts"

/** How long a request is held before it is handed back, so that one which no server can take does not spin. */
const handBackDelay = 200

/** RabbitMQ 3 holds back a channel's settlements while 32 are in progress, and forgets them if the channel closes. */
const safeBurst = 16

/** What an inbox needs of its subscription. */
export interface Owner {
  readonly settings: Settings
  readonly outbox: Outbox
  readonly prefetch: number
  /** Whether no more requests are wanted. */
  readonly isCancelled: boolean
  /** Runs after each settlement. */
  endIfDone(): Effect.Effect<void>
}

/** The requests that one channel has delivered. They are settled on that channel, or not at all. */
export class Inbox {
  private readonly owner: Owner
  private readonly connection: Connection
  private readonly channel: Channel
  private readonly settlements: Settlements
  private readonly lost = new AbortController()
  private readonly unwatch: () => void
  private readonly unsettled = new Set<Received>()
  private readonly handedBack = Latch.makeUnsafe(true)
  private readonly cancelled = Latch.makeUnsafe()
  private handingBack = 0
  private cancelling = false
  private closing = false
  private consumerTag: string | undefined = undefined
  private framesAtCancel = 0

  constructor(owner: Owner, connection: Connection, channel: Channel) {
    this.owner = owner
    this.connection = connection
    this.channel = channel
    this.settlements = new Settlements(connection, channel)
    setMaxListeners(0, this.lost.signal)
    this.unwatch = connection.onLost((error) => this.lost.abort(error))
  }

  /** Whether it holds a request that can still be settled. */
  get isBusy(): boolean {
    return this.connection.isOpen && this.unsettled.size + this.handingBack > 0
  }

  /** Starts deliveries, unless the owner has cancelled. `onEnd` is called if RabbitMQ stops them. */
  consume(onRequest: (delivery: Delivery) => void, onEnd: () => void): Effect.Effect<void, ConnectionFailed> {
    const receive = (message: Received | null): void => {
      if (message === null) {
        this.consumerTag = undefined
        return onEnd()
      }
      this.settlements.expect(message)
      this.unsettled.add(message)
      if (this.connection.isOpen && !this.closing) onRequest(this.deliveryOf(message))
    }
    return this.connection.call(async () => {
      if (this.owner.isCancelled) return
      // A new tag each time, so that an ack meant for a deleted queue settles nothing in its successor.
      this.consumerTag = crypto.randomUUID()
      await this.channel.consume(requestQueue(this.owner.settings), receive, { consumerTag: this.consumerTag })
    })
  }

  /**
   * Stops deliveries. RabbitMQ 3 charges a delivery to a request that is on its way at that moment, so until then
   * nothing is settled or handed back that would set one on its way, and those that are have time to arrive.
   */
  cancel(): Effect.Effect<void> {
    const { channel, connection, owner, settlements } = this
    const stopping = connection.call(async () => {
      settlements.hold()
      // None is on its way once the prefetch is used up, or the queue is empty.
      while (this.consumerTag !== undefined && settlements.outstanding < owner.prefetch) {
        if ((await channel.checkQueue(requestQueue(owner.settings))).messageCount === 0) break
      }
      if (this.consumerTag !== undefined) await channel.cancel(this.consumerTag)
      this.framesAtCancel = settlements.frames
      settlements.flush()
    })
    return Effect.suspend(() => {
      if (this.cancelling) return this.cancelled.await
      this.cancelling = true
      return Effect.ensuring(connection.whileClosing(stopping), this.cancelled.open)
    })
  }

  /** Takes back what is unsettled, and waits until the queue has every settlement, or tells `onError`. */
  close(onError: (error: AckFailed) => void): Effect.Effect<void> {
    return Effect.suspend(() => {
      if (!this.connection.isOpen) return Effect.void
      this.closing = true
      this.unwatch()
      const stopWatching = this.connection.onLost((cause) => {
        if (this.settlements.frames === 0) return
        onError(new AckFailed({ reason: `the last acks may not have arrived: ${cause.reason}`, cause }))
      })
      if (this.unsettled.size > 0) this.lost.abort(new Closed({ what: "broker" }))
      const settling = Effect.andThen(this.handBackAll(), this.flush())
      return this.cancel().pipe(Effect.andThen(this.connection.whileClosing(settling)), Effect.map(stopWatching))
    })
  }

  private deliveryOf(message: Received): Delivery {
    const { body, headers } = messageOf(message)
    return {
      headers,
      body,
      signal: this.lost.signal,
      ack: Effect.suspend(() => this.refusal(message, AckFailed) ?? this.settle(message, "ack")),
      reject: (requeue) =>
        requeue
          ? this.requeue(message)
          : Effect.suspend(() => this.refusal(message, RejectFailed) ?? this.settle(message, "reject")),
    }
  }

  private refusal<E>(
    message: Received,
    Failure: new (fields: { readonly reason: string; readonly cause?: unknown }) => E,
  ): Effect.Effect<never, E> | undefined {
    const { aborted, reason: cause } = this.lost.signal
    if (aborted) return Effect.fail(new Failure({ reason: "it was lost", cause }))
    return this.unsettled.has(message) ? undefined : Effect.fail(new Failure({ reason: "it is already settled" }))
  }

  private settle(message: Received, verdict: "ack" | "reject"): Effect.Effect<void> {
    this.unsettled.delete(message)
    this.settlements.send(message, verdict)
    return this.owner.endIfDone()
  }

  /** In a fiber of its own, so that a caller who stops waiting does not leave the request half handed back. */
  private requeue(message: Received): Effect.Effect<void, RejectFailed> {
    const requeuing = Effect.suspend(
      () =>
        this.refusal(message, RejectFailed) ??
        this.handBack(message).pipe(
          Effect.mapError((cause) => new RejectFailed({ reason: "it was lost", cause })),
          Effect.tap(() => this.owner.endIfDone()),
        ),
    )
    return Effect.flatMap(Effect.forkDetach(requeuing, { startImmediately: true }), Fiber.join)
  }

  /**
   * Before RabbitMQ 4.3 a plain requeue counts toward the delivery limit, so this publishes a copy and then acks. If no
   * copy gets in for `publishTimeout`, it does requeue: a full queue could never drain while its consumers all wait.
   */
  private handBack(message: Received): Effect.Effect<void, ConnectionFailed> {
    const { outbox, settings } = this.owner
    this.unsettled.delete(message)
    if (this.handingBack++ === 0) this.handedBack.closeUnsafe()
    const copying = outbox
      .publish("request", packetAgain(message))
      .pipe(Effect.retry(Schedule.spaced(handBackDelay)), Effect.timeout(settings.publishTimeout))
    return Effect.timeoutOption(this.cancelled.await, handBackDelay).pipe(
      Effect.flatMap(() => (this.cancelling ? this.cancelled.await : Effect.void)),
      Effect.andThen(copying),
      Effect.matchCause({ onSuccess: () => "ack" as const, onFailure: () => "requeue" as const }),
      Effect.raceFirst(this.connection.lost),
      Effect.flatMap((verdict) => this.connection.call(async () => this.settlements.send(message, verdict))),
      Effect.ensuring(Effect.sync(() => --this.handingBack === 0 && this.handedBack.openUnsafe())),
    )
  }

  private handBackAll(): Effect.Effect<void, ConnectionFailed> {
    return Effect.suspend(() => {
      if (!this.connection.isOpen) return Effect.void
      const each = Effect.forEach([...this.unsettled], (message) => this.handBack(message), {
        concurrency: "unbounded",
      })
      return Effect.andThen(each, this.handedBack.await)
    })
  }

  /**
   * AMQP has no answer to an ack. A cancel or a get is answered only when the queue has applied what came before it,
   * and by the answer to a further question the channel has passed on whatever it was holding back.
   */
  private flush(): Effect.Effect<void, ConnectionFailed> {
    const { channel, connection, settlements } = this
    const queue = requestQueue(this.owner.settings)
    const afterAcks = <A>(request: () => Promise<A> | false): Effect.Effect<A | false, ConnectionFailed> =>
      connection.call(async () => {
        settlements.flush()
        return request()
      })
    return afterAcks(() => settlements.frames - this.framesAtCancel > safeBurst && channel.get(queue)).pipe(
      Effect.flatMap((taken) => (taken === false ? Effect.void : this.handBack(taken))),
      Effect.andThen(afterAcks(() => channel.checkQueue(queue))),
      Effect.andThen(connection.call(() => channel.close())),
    )
  }
}
