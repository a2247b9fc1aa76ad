import type { Delivery } from "@millrace/core/Broker"
import { Closed } from "@millrace/core/Errors"
import { type Delay, type Failure, isDelay, withDetails } from "@millrace/core/private"
import { AckFailed, RejectFailed } from "@millrace/core/ServerErrors"
import type { Channel, Message as Received } from "amqplib"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"
import { setMaxListeners } from "node:events"
import type { ConnectionFailed } from "../Errors.ts"
import type { Connection } from "./connection.ts"
import { failIfTimedOut } from "./consumerTimeout.ts"
import { Isolation } from "./isolation.ts"
import type { Publisher } from "./publisher.ts"
import { Republisher } from "./republisher.ts"
import type { Settings } from "./settings.ts"
import { Settlements, type Verdict } from "./settlements.ts"
import { requestQueue } from "./topology.ts"
import { attemptOf, messageOf } from "./wire.ts"

/** RabbitMQ 3 holds back a channel's settlements while 32 are in progress, and forgets them if the channel closes. */
const safeBurst = 16

/** What a channel needs of its subscription. */
export interface ChannelOwner {
  readonly settings: Settings
  readonly publisher: Publisher
  readonly consumer: {
    readonly onRequest: (delivery: Delivery) => void
    readonly onError: (error: AckFailed | RejectFailed) => void
  }
  readonly prefetch: number
  /** Whether no more requests are wanted. */
  readonly isCancelled: boolean
  /** Runs after each settlement. */
  endIfDone(): Effect.Effect<void>
}

/** The requests that one channel has delivered. They are settled on that channel, or not at all. */
export class DeliveryChannel {
  private readonly owner: ChannelOwner
  private readonly connection: Connection
  private readonly channel: Channel
  private readonly settlements: Settlements
  private readonly republisher: Republisher
  private readonly isolation: Isolation
  private readonly lost = new AbortController()
  private readonly unwatch: () => void
  private readonly unsettled = new Set<Received>()
  private readonly republished = Latch.makeUnsafe(true)
  private readonly cancelled = Latch.makeUnsafe()
  private republishing = 0
  private cancelling = false
  private closing = false
  private consumerTag: string | undefined = undefined
  private framesAtCancel = 0

  constructor(owner: ChannelOwner, connection: Connection, channel: Channel) {
    this.owner = owner
    this.connection = connection
    this.channel = channel
    this.settlements = new Settlements(connection, channel)
    const { consumer, publisher, settings } = owner
    const hold = (ms: number): Effect.Effect<void> =>
      Effect.flatMap(Effect.timeoutOption(this.cancelled.await, ms), () =>
        this.cancelling ? this.cancelled.await : Effect.void,
      )
    this.republisher = new Republisher({ settings, publisher, connection, hold, onError: consumer.onError })
    this.isolation = new Isolation(settings, this.republisher, {
      deliver: (message) => {
        if (connection.isOpen && !this.closing) consumer.onRequest(this.deliveryOf(message))
      },
      move: (message, copying) => this.move(message, copying),
      // Setting the prefetch again changes nothing.
      roundTrip: connection.call(() => channel.prefetch(owner.prefetch)),
      lost: connection.lost,
    })
    setMaxListeners(0, this.lost.signal)
    this.unwatch = connection.onLost((error) => this.lost.abort(error))
  }

  /** Whether it holds a request that can still be settled. */
  get isBusy(): boolean {
    return this.connection.isOpen && this.unsettled.size + this.republishing > 0
  }

  /** Starts deliveries, unless the owner has cancelled. `onEnd` is called if RabbitMQ stops them. */
  consume(onEnd: () => void): Effect.Effect<void, ConnectionFailed> {
    const receive = (message: Received | null): void => {
      if (message === null) {
        this.consumerTag = undefined
        // Until `confirmDeletion`: the ack of a delivery that has timed out would revive the consumer.
        this.settlements.hold()
        return onEnd()
      }
      this.settlements.expect(message)
      this.unsettled.add(message)
      if (this.connection.isOpen && !this.closing) this.isolation.admit(message)
    }
    return this.connection.call(async () => {
      if (this.owner.isCancelled) return
      // A new tag each time, so that an ack meant for a deleted queue settles nothing in its successor.
      this.consumerTag = crypto.randomUUID()
      await this.channel.consume(requestQueue(this.owner.settings), receive, { consumerTag: this.consumerTag })
    })
  }

  /** Call it when RabbitMQ has stopped deliveries. It drops the connection if that was for a time-out. */
  confirmDeletion(): Effect.Effect<void, ConnectionFailed> {
    const { connection, owner, settlements } = this
    return Effect.suspend(() =>
      settlements.outstanding > 0 ? failIfTimedOut(owner.settings, connection) : Effect.void,
    ).pipe(Effect.map(() => settlements.flush()))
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

  /** Takes back what is unsettled, and waits until the queue has every settlement, or reports that it may not. */
  close(): Effect.Effect<void> {
    return Effect.suspend(() => {
      if (!this.connection.isOpen) return Effect.void
      this.closing = true
      this.unwatch()
      const stopWatching = this.connection.onLost((cause) => {
        if (this.settlements.frames === 0) return
        this.owner.consumer.onError(
          new AckFailed({ reason: `the last acks may not have arrived: ${cause.reason}`, cause }),
        )
      })
      if (this.unsettled.size > 0) this.lost.abort(new Closed({ what: "broker" }))
      const settling = Effect.andThen(this.handBackAll(), this.flush())
      return this.cancel().pipe(Effect.andThen(this.connection.whileClosing(settling)), Effect.map(stopWatching))
    })
  }

  private deliveryOf(message: Received): Delivery {
    const reject = (requeue: boolean, details: Delay | Failure | undefined): Effect.Effect<void, RejectFailed> => {
      const { republisher } = this
      if (isDelay(details))
        return this.move(message, republisher.delay(message, details.delay, { attempt: details.attempt, lost: 0 }))
      if (requeue) return this.move(message, republisher.handBack(message))
      if (details !== undefined) return this.move(message, republisher.deadLetter(message, details))
      return Effect.suspend(() => this.refusal(message, RejectFailed) ?? this.settle(message, "reject"))
    }
    return {
      ...messageOf(message, attemptOf(message)),
      signal: this.lost.signal,
      ack: Effect.suspend(() => this.refusal(message, AckFailed) ?? this.settle(message, "ack")),
      reject: withDetails(reject),
    }
  }

  private refusal<E>(
    message: Received,
    Failed: new (fields: { readonly reason: string; readonly cause?: unknown }) => E,
  ): Effect.Effect<never, E> | undefined {
    const { aborted, reason: cause } = this.lost.signal
    if (aborted) return Effect.fail(new Failed({ reason: "it was lost", cause }))
    return this.unsettled.has(message) ? undefined : Effect.fail(new Failed({ reason: "it is already settled" }))
  }

  private settle(message: Received, verdict: "ack" | "reject"): Effect.Effect<void> {
    this.unsettled.delete(message)
    this.isolation.release(message)
    this.settlements.send(message, verdict)
    return this.owner.endIfDone()
  }

  /** In a fiber of its own, so that a caller who stops waiting does not leave the request half moved. */
  private move(message: Received, copying: Effect.Effect<Verdict>): Effect.Effect<void, RejectFailed> {
    const moving = Effect.suspend(
      () =>
        this.refusal(message, RejectFailed) ??
        this.republish(message, copying).pipe(
          Effect.mapError((cause) => new RejectFailed({ reason: "it was lost", cause })),
          Effect.tap(() => this.owner.endIfDone()),
        ),
    )
    return Effect.flatMap(Effect.forkDetach(moving, { startImmediately: true }), Fiber.join)
  }

  /** Runs `copying`, and settles the original with the verdict that it gives. */
  private republish(message: Received, copying: Effect.Effect<Verdict>): Effect.Effect<void, ConnectionFailed> {
    this.unsettled.delete(message)
    if (this.republishing++ === 0) this.republished.closeUnsafe()
    return Effect.raceFirst(copying, this.connection.lost).pipe(
      Effect.flatMap((verdict) => this.connection.call(async () => this.settlements.send(message, verdict))),
      Effect.ensuring(
        Effect.sync(() => {
          this.isolation.release(message)
          if (--this.republishing === 0) this.republished.openUnsafe()
        }),
      ),
    )
  }

  private handBackAll(): Effect.Effect<void, ConnectionFailed> {
    return Effect.suspend(() => {
      if (!this.connection.isOpen) return Effect.void
      const each = Effect.forEach(
        [...this.unsettled],
        (message) => this.republish(message, this.republisher.handBack(message)),
        {
          concurrency: "unbounded",
        },
      )
      return Effect.andThen(each, this.republished.await)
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
      Effect.flatMap((taken) =>
        taken === false ? Effect.void : this.republish(taken, this.republisher.handBack(taken)),
      ),
      Effect.andThen(afterAcks(() => channel.checkQueue(queue))),
      Effect.andThen(connection.call(() => channel.close())),
    )
  }
}
