import type { ConsumeFailed } from "@millrace/core/ServerErrors"
import type { Channel, Message as Received } from "amqplib"
import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import type * as Scope from "effect/Scope"
import { type Connection, consumeFailed, type Fault } from "./connection.ts"
import { connectToAny } from "./reconnect.ts"
import type { Settings } from "./settings.ts"
import { deadQueue, declareFleet } from "./topology.ts"

/** A page doubles from one letter up to these, so large letters come few at a time. */
const pageLetters = 500
const pageBytes = 8 * 1024 * 1024

/** RabbitMQ finds an acked letter by a walk over those that its channel holds, so no channel holds many more. */
const heldPerChannel = 2000

/** A page that has gained nothing for so long is taken as it is. Another reader may have the rest. */
const stallTime = 500

/**
 * Reads the dead letters that are there at the start, so that one which dies again meanwhile is not seen twice. Those
 * that are not removed stay unsettled, which costs this process nothing, and go back when the connection ends.
 *
 * A prefetch cannot span them all, so each page has a consumer of its own. `basic.get` would do without, but on
 * RabbitMQ 4 each one scans all the letters that are held.
 */
export class DeadLetterReader {
  private readonly connection: Connection
  private readonly queue: string
  private readonly withAcks = new Set<Channel>()
  private channel: Channel
  private held = 0
  private left = Infinity
  /** How many letters to ask for next. For one, a get is used, which also says how many there are. */
  private pageSize = 1

  private constructor(settings: Settings, connection: Connection, channel: Channel) {
    this.connection = connection
    this.queue = deadQueue(settings)
    this.channel = channel
  }

  /** It has a connection of its own, until the scope closes. */
  static open(settings: Settings): Effect.Effect<DeadLetterReader, ConsumeFailed, Scope.Scope> {
    const setUp = Effect.fnUntraced(function* (connection: Connection) {
      const channel = yield* connection.channel((model) => model.createChannel())
      yield* declareFleet(settings, connection, channel)
      const reader = new DeadLetterReader(settings, connection, channel)
      yield* Effect.addFinalizer(() => reader.close())
      return reader
    })
    return Effect.mapError(connectToAny(settings, "dead letters", setUp), consumeFailed)
  }

  /** The next letters, or none at the end. */
  nextPage(): Effect.Effect<ReadonlyArray<Received>, ConsumeFailed> {
    return Effect.suspend(() => {
      if (this.left === 0) return Effect.succeed([])
      return (this.held >= heldPerChannel ? this.nextChannel() : Effect.void).pipe(
        Effect.andThen(this.pageSize > 1 ? this.consume(Math.min(this.pageSize, this.left)) : Effect.succeed([])),
        Effect.flatMap((letters) => (letters.length > 0 ? Effect.succeed(letters) : this.get())),
        Effect.tap((letters) => Effect.sync(() => this.count(letters))),
        Effect.mapError(consumeFailed),
      )
    })
  }

  /** Deletes a letter of the latest page. */
  remove(letter: Received): Effect.Effect<void, ConsumeFailed> {
    const acking = this.connection.call(async () => {
      this.channel.ack(letter)
      this.withAcks.add(this.channel)
      this.held--
    })
    return Effect.mapError(acking, consumeFailed)
  }

  /** Waits until the queue has every removal. AMQP has no answer to an ack, but a get is answered in turn. */
  flush(): Effect.Effect<void, ConsumeFailed> {
    const flushOne = (channel: Channel): Effect.Effect<void, Fault> =>
      this.ask(async () => {
        await channel.get(this.queue)
        // By this answer, the channel has passed on the acks that it was holding back.
        await channel.checkQueue(this.queue)
        this.withAcks.delete(channel)
      })
    return Effect.suspend(() => Effect.forEach([...this.withAcks], flushOne, { discard: true })).pipe(
      Effect.mapError(consumeFailed),
    )
  }

  private close(): Effect.Effect<void> {
    const { connection } = this
    return Effect.andThen(
      Effect.ignore(this.flush()),
      connection.whileClosing(connection.call(() => this.channel.close())),
    )
  }

  private nextChannel(): Effect.Effect<void, Fault> {
    const { connection } = this
    return Effect.map(
      connection.withConnectTimeout(connection.channel((model) => model.createChannel())),
      (channel) => {
        this.channel = channel
        this.held = 0
      },
    )
  }

  private count(page: ReadonlyArray<Received>): void {
    const largest = Math.max(1, ...page.map(({ content }) => content.length))
    this.pageSize = Math.max(2, Math.min(page.length * 2, pageLetters, Math.floor(pageBytes / largest)))
    this.held += page.length
    this.left -= page.length
  }

  private ask<A>(request: () => Promise<A>): Effect.Effect<A, Fault> {
    const { connection } = this
    return Effect.mapError(connection.withConnectTimeout(connection.call(request)), (error) => connection.drop(error))
  }

  private get(): Effect.Effect<Array<Received>, Fault> {
    return this.ask(async () => {
      const letter = await this.channel.get(this.queue)
      this.left = letter === false ? 0 : Math.min(this.left, letter.fields.messageCount + 1)
      return letter === false ? [] : [letter]
    })
  }

  private consume(count: number): Effect.Effect<Array<Received>, Fault> {
    return Effect.gen({ self: this }, function* () {
      const { channel, connection, queue } = this
      const letters: Array<Received> = []
      const full = Latch.makeUnsafe()
      const receive = (letter: Received | null): void => {
        if (letter === null) connection.drop(`RabbitMQ cancelled the consumer of "${queue}"; it may have been deleted`)
        else if (letters.push(letter) === count) full.openUnsafe()
      }
      yield* this.ask(() => channel.prefetch(count))
      const { consumerTag } = yield* this.ask(() => channel.consume(queue, receive))
      for (let before = -1; before < letters.length && letters.length < count;) {
        before = letters.length
        yield* Effect.raceFirst(Effect.timeoutOption(full.await, stallTime), connection.lost)
      }
      yield* this.ask(() => channel.cancel(consumerTag))
      return letters
    })
  }
}
