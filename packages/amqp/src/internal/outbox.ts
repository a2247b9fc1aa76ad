import { startTimer } from "@millrace/core/Adapter"
import { Closed } from "@millrace/core/Errors"
import { PublishFailed } from "@millrace/core/ServerErrors"
import type { ConfirmChannel } from "amqplib"
import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import type { Connection } from "./connection.ts"
import type { Fault, Use } from "./recovery.ts"
import type { Settings } from "./settings.ts"
import { controlExchange, declareFleet, requestQueue } from "./topology.ts"
import type { Packet } from "./wire.ts"

interface Letter {
  readonly kind: "request" | "control"
  readonly packet: Packet
  /** Answers the publisher. Only the first call counts. */
  finish(result: Effect.Effect<void, PublishFailed>): void
}

const failure = (reason: string, cause?: unknown): Effect.Effect<never, PublishFailed> =>
  Effect.fail(new PublishFailed(cause === undefined ? { reason } : { reason, cause }))

/**
 * Publishes in the order of the calls, which a latch or a semaphore would not keep across a wait. It has a connection
 * of its own, because RabbitMQ stops reading from one that it blocks, acks included.
 */
export class Outbox implements Use {
  readonly role = "publisher"
  private readonly settings: Settings
  private readonly unsent = new Set<Letter>()
  private readonly unconfirmed = new Set<Letter>()
  private readonly empty = Latch.makeUnsafe(true)
  private channel: ConfirmChannel | undefined = undefined
  private fault: Fault | undefined = undefined
  private blockedFor: string | undefined = undefined
  private bufferFull = false
  private closed = false

  constructor(settings: Settings) {
    this.settings = settings
  }

  /** Waits for RabbitMQ's confirm. Once this has failed or been interrupted, a message that was unsent stays so. */
  publish(kind: Letter["kind"], packet: Packet): Effect.Effect<void, PublishFailed | Closed> {
    return Effect.callback((resume) => {
      if (this.closed) return resume(Effect.fail(new Closed({ what: "broker" })))
      const { context, publishTimeout } = this.settings
      const timer = startTimer(context, publishTimeout, () =>
        this.giveUp(letter, `${publishTimeout} ms have passed (publishTimeout)`),
      )
      const finish: Letter["finish"] = (result) => {
        if (!this.unsent.delete(letter) && !this.unconfirmed.delete(letter)) return
        timer.cancel()
        resume(result)
        if (this.unsent.size + this.unconfirmed.size === 0) this.empty.openUnsafe()
      }
      const letter: Letter = { kind, packet, finish }
      this.unsent.add(letter)
      this.empty.closeUnsafe()
      this.send()
      return Effect.sync(() => finish(Effect.void))
    })
  }

  setUp(connection: Connection): Effect.Effect<void, Fault> {
    const opening = connection.channel((model) => {
      model.on("blocked", (reason) => this.block(reason)).on("unblocked", () => this.block(undefined))
      return model.createConfirmChannel()
    })
    return opening.pipe(
      Effect.tap((channel) => declareFleet(this.settings, connection, channel)),
      Effect.map((channel) => this.adopt(connection, channel)),
    )
  }

  onFault(fault: Fault): boolean {
    this.fault = fault
    return true
  }

  /** Takes no more, and gives what it has until `connectTimeout` to be confirmed. */
  close(): Effect.Effect<void> {
    return Effect.gen({ self: this }, function* () {
      this.closed = true
      yield* Effect.timeoutOption(this.empty.await, this.settings.connectTimeout)
      for (const letter of [...this.unconfirmed, ...this.unsent]) this.giveUp(letter, "the broker was closed")
    })
  }

  private adopt(connection: Connection, channel: ConfirmChannel): void {
    // A return does not say which publish it answers. All requests go to one queue, so none can be trusted to have
    // arrived; dropping the connection fails them all, and the next one declares the queue again.
    channel.on("return", () => connection.drop(`there is no queue "${requestQueue(this.settings)}" to route to`))
    channel.on("drain", () => {
      this.bufferFull = false
      this.send()
    })
    this.channel = channel
    connection.onLost((error) => this.lose(error))
    this.send()
  }

  private get canSend(): boolean {
    return this.channel !== undefined && !this.bufferFull && this.blockedFor === undefined
  }

  private send(): void {
    // Checked before the walk too: finding the first entry of a set costs as much as those that were deleted before it.
    if (!this.canSend) return
    for (const letter of this.unsent) {
      if (!this.canSend) return
      this.unsent.delete(letter)
      this.unconfirmed.add(letter)
      try {
        this.bufferFull = !this.write(this.channel!, letter)
      } catch (error) {
        letter.finish(Effect.die(error))
      }
    }
  }

  private write(channel: ConfirmChannel, letter: Letter): boolean {
    const mandatory = letter.kind === "request"
    const [exchange, key] = mandatory ? ["", requestQueue(this.settings)] : [controlExchange(this.settings), ""]
    const { content, properties } = letter.packet
    // In a microtask, so that no publisher's code runs inside amqplib, and a lost connection is not taken for a refusal.
    return channel.publish(exchange, key, content, { ...properties, persistent: true, mandatory }, (refused) =>
      queueMicrotask(() =>
        letter.finish(refused ? failure("RabbitMQ refused it; its queue may be full") : Effect.void),
      ),
    )
  }

  private block(reason: string | undefined): void {
    this.blockedFor = reason
    const connection = this.role
    this.settings.emit(
      reason === undefined ? { type: "unblocked", connection } : { type: "blocked", connection, reason },
    )
    this.send()
  }

  private lose(fault: Fault): void {
    this.fault = fault
    this.channel = this.blockedFor = undefined
    this.bufferFull = false
    for (const letter of this.unconfirmed) letter.finish(failure(fault.reason, fault))
  }

  private giveUp(letter: Letter, when: string): void {
    if (this.channel === undefined) {
      return letter.finish(failure(`${when}, and there is no connection: ${this.fault?.reason}`, this.fault))
    }
    const why = this.blockedFor === undefined ? "has not confirmed it" : `blocks publishers: ${this.blockedFor}`
    letter.finish(failure(`${when}, and RabbitMQ ${why}`))
  }
}
