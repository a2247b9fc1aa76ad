import type { Consumer, Delivery } from "@millrace/core/Broker"
import { check, checkConsumer } from "@millrace/core/private"
import { AckFailed, ConsumeFailed, RejectFailed } from "@millrace/core/ServerErrors"
import type { Channel, Message as Received } from "amqplib"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"
import type * as Scope from "effect/Scope"
import { type Connection, consumeFailed, type Fault, replyCodeOf, replyCodes } from "./connection.ts"
import { type ChannelOwner, DeliveryChannel } from "./deliveryChannel.ts"
import { listener } from "./listener.ts"
import type { Publisher } from "./publisher.ts"
import { type Client, keepOpen } from "./reconnect.ts"
import type { Settings } from "./settings.ts"
import { controlExchange, declareControlQueue, declareFleet, rebindControlQueue, requestQueue } from "./topology.ts"
import { messageOf } from "./wire.ts"

/** With no bound, a flood of control messages would pile up in the process, and not in their bounded queue. */
const controlPrefetch = 256

/** RabbitMQ tells the consumers of a queue that it is deleted before it has finished deleting it. */
const resumeDelay = 500

/** RabbitMQ does not say when an exchange is deleted, so a server restores its binding this often. */
const rebindEvery = 5000

/** A control message is never handed out again, so any verdict is an ack, and one that comes too late is no loss. */
const controlDelivery = (connection: Connection, channel: Channel, message: Received): Delivery => {
  let settled = false
  const settle = <E>(Failure: new (fields: { readonly reason: string }) => E): Effect.Effect<void, E> =>
    Effect.suspend(() => {
      if (settled) return Effect.fail(new Failure({ reason: "it is already settled" }))
      settled = true
      return Effect.ignore(connection.call(async () => channel.ack(message)))
    })
  return { ...messageOf(message), ack: settle(AckFailed), reject: () => settle(RejectFailed) }
}

/** A consumer whose functions are safe to call, and to pass on. */
interface Listeners {
  readonly onRequest: (delivery: Delivery) => void
  readonly onControl: (delivery: Delivery) => void
  readonly onError: (error: ConsumeFailed | AckFailed | RejectFailed) => void
}

/**
 * Runs `start` now, and again whenever RabbitMQ cancels what it started, unless `confirmDeletion` then fails. The channel
 * stays, so running jobs go on.
 */
const keepConsuming = Effect.fnUntraced(function* (
  { onError }: Listeners,
  source: string,
  start: (onEnd: () => void) => Effect.Effect<unknown, Fault>,
  confirmDeletion: Effect.Effect<void, Fault> = Effect.void,
) {
  const ended = Latch.makeUnsafe()
  const begin = start(() => void ended.openUnsafe())
  const resume = Effect.gen(function* () {
    yield* ended.await
    yield* ended.close
    yield* confirmDeletion
    onError(new ConsumeFailed({ reason: `RabbitMQ cancelled the consumer of "${source}"; it may have been deleted` }))
    yield* Effect.sleep(resumeDelay)
    yield* begin
  })
  yield* begin
  // A failure has dropped the connection, which is reported and replaced.
  yield* Effect.forkScoped(Effect.ignore(Effect.forever(resume)))
})

/** Takes control messages until the scope closes. */
const consumeControls = Effect.fnUntraced(function* (
  settings: Settings,
  consumer: Listeners,
  connection: Connection,
  channel: Channel,
) {
  let queue: string
  const start = Effect.fnUntraced(function* (onEnd: () => void) {
    const receive = (message: Received | null): void =>
      message === null ? onEnd() : consumer.onControl(controlDelivery(connection, channel, message))
    yield* declareFleet(settings, connection, channel)
    queue = yield* declareControlQueue(settings, connection, channel)
    yield* connection.call(() => channel.consume(queue, receive))
  })
  const rebind = Effect.catch(
    Effect.suspend(() => rebindControlQueue(settings, connection, queue)),
    (error) =>
      // A deleted queue and a lost connection are reported elsewhere.
      Effect.sync(() => {
        if (connection.isOpen && replyCodeOf(error) !== replyCodes.notFound) {
          consumer.onError(
            new ConsumeFailed({
              reason: `"${controlExchange(settings)}" cannot be restored: ${error.reason}`,
              cause: error,
            }),
          )
        }
      }),
  )
  yield* keepConsuming(consumer, controlExchange(settings), start)
  yield* Effect.forkScoped(Effect.forever(Effect.delay(rebind, rebindEvery)))
})

/** One consumer, across all the connections that it has in turn. */
export class Subscription implements Client, ChannelOwner {
  readonly role = "consumer"
  readonly prefetch: number
  readonly publisher: Publisher
  readonly settings: Settings
  isCancelled = false
  readonly consumer: Listeners
  private reconnecting: Fiber.Fiber<void> | undefined = undefined
  private deliveries: DeliveryChannel | undefined = undefined

  /** Throws for a bad consumer. */
  constructor(settings: Settings, publisher: Publisher, consumer: Consumer) {
    const { context } = settings
    this.publisher = publisher
    this.settings = settings
    this.prefetch = check.between("prefetch", checkConsumer(consumer).prefetch, 1, 0xffff)
    this.consumer = {
      onRequest: listener(context, (delivery) => consumer.onRequest(delivery)),
      onControl: listener(context, (delivery) => consumer.onControl(delivery)),
      onError: listener(context, (error) => consumer.onError(error)),
    }
  }

  /** Starts to consume, and keeps at it until `cancel` or `close`. `onEnd` is called when nothing is left of it. */
  start(onEnd: () => void): Effect.Effect<void, ConsumeFailed> {
    return Effect.gen({ self: this }, function* () {
      const { fiber, opened } = yield* keepOpen(this.settings, this)
      this.reconnecting = fiber
      fiber.addObserver(onEnd)
      // Its scope may have been closed already.
      return Effect.tap(opened, () => this.endIfDone())
    }).pipe(Effect.uninterruptible, Effect.flatten, Effect.mapError(consumeFailed))
  }

  setUp(connection: Connection): Effect.Effect<void, Fault, Scope.Scope> {
    const { consumer, settings } = this
    const channelFor = (prefetch: number) =>
      Effect.tap(
        connection.channel((model) => model.createChannel()),
        (channel) => connection.call(() => channel.prefetch(prefetch)),
      )
    return Effect.gen({ self: this }, function* () {
      const controls = yield* channelFor(controlPrefetch)
      const requests = yield* channelFor(this.prefetch)

      // Control messages first, so that no job runs without them.
      yield* consumeControls(settings, consumer, connection, controls)

      const deliveries = (this.deliveries = new DeliveryChannel(this, connection, requests))
      yield* Effect.addFinalizer(() => deliveries.close())
      const start = (onEnd: () => void) =>
        Effect.andThen(declareFleet(settings, connection, controls), deliveries.consume(onEnd))
      yield* keepConsuming(consumer, requestQueue(settings), start, deliveries.confirmDeletion())
    })
  }

  onFault(fault: Fault): boolean {
    this.consumer.onError(consumeFailed(fault))
    return !this.isCancelled
  }

  /** Takes no more requests. The connection ends now if none is unsettled, and else with the last settlement. */
  cancel(): Effect.Effect<void> {
    return Effect.gen({ self: this }, function* () {
      this.isCancelled = true
      if (this.deliveries?.isBusy) yield* this.deliveries.cancel()
      yield* this.endIfDone()
    })
  }

  /** Hands back what is unsettled, and waits until the connection has ended. */
  close(): Effect.Effect<void> {
    return Effect.suspend(() => {
      this.isCancelled = true
      return this.reconnecting === undefined ? Effect.void : Fiber.interrupt(this.reconnecting)
    })
  }

  endIfDone(): Effect.Effect<void> {
    return this.isCancelled && !this.deliveries?.isBusy ? this.close() : Effect.void
  }
}
