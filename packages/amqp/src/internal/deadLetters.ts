import type { Closed } from "@millrace/core/Errors"
import { checkSelection, type Selection } from "@millrace/core/private"
import { ConsumeFailed, PublishFailed } from "@millrace/core/ServerErrors"
import type { DeadLetterSelection, Message } from "@millrace/core/Shapes"
import type { Message as Received } from "amqplib"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Scope from "effect/Scope"
import * as Semaphore from "effect/Semaphore"
import { reasonOf } from "./connection.ts"
import { freshCopy } from "./copies.ts"
import { DeadLetterReader } from "./deadLetterReader.ts"
import { isUnsendable, type Publisher } from "./publisher.ts"
import type { Settings } from "./settings.ts"
import { requestQueue } from "./topology.ts"
import { deadLetterOf } from "./wire.ts"

/** What a broker does with its dead letters. One call runs at a time, since a reader hides what it has seen. */
export class DeadLetters {
  private readonly settings: Settings
  private readonly publisher: Publisher
  private readonly lock = Semaphore.makeUnsafe(1)
  /** The parent of every reader's scope, so that a stream which was abandoned ends with the broker. */
  private readonly readers = Scope.makeUnsafe()
  /** The page that a stream's user is busy with, if a stream has the lock. */
  private pageInUse: object | undefined = undefined

  constructor(settings: Settings, publisher: Publisher) {
    this.settings = settings
    this.publisher = publisher
  }

  /** Gives the effect that reads the next letters, or none at the end. */
  openStream(): Effect.Effect<Effect.Effect<ReadonlyArray<Message>, ConsumeFailed>, ConsumeFailed, Scope.Scope> {
    return Effect.map(this.open(), (reader) =>
      Effect.suspend(() => {
        this.pageInUse = undefined
        return Effect.map(reader.nextPage(), (letters) => (this.pageInUse = letters.map(deadLetterOf)))
      }),
    )
  }

  readAll(): Effect.Effect<Array<Message>, ConsumeFailed> {
    return Effect.gen({ self: this }, function* () {
      const reader = yield* this.open()
      const all: Array<Message> = []
      for (let page = yield* reader.nextPage(); page.length > 0; page = yield* reader.nextPage()) {
        all.push(...page.map(deadLetterOf))
      }
      return all
    }).pipe(Effect.scoped)
  }

  discard(options: DeadLetterSelection): Effect.Effect<number, ConsumeFailed> {
    return Effect.suspend(() => this.removeEach(checkSelection("discard", options), () => Effect.succeed(true)))
  }

  /** A letter that can never be sent stays, and holds up none of the rest. */
  replay(options?: DeadLetterSelection): Effect.Effect<number, ConsumeFailed | PublishFailed | Closed> {
    const { publisher, settings } = this
    return Effect.gen({ self: this }, function* () {
      let unsendable = 0
      let cause: unknown
      const copy = (letter: Received): Effect.Effect<boolean, PublishFailed | Closed> =>
        Effect.suspend(() => publisher.send(requestQueue(settings), freshCopy(letter))).pipe(
          Effect.as(true),
          Effect.catchCause((failure) => {
            if (!isUnsendable(failure)) return Effect.failCause(failure)
            if (unsendable++ === 0) cause = Cause.squash(failure)
            return Effect.succeed(false)
          }),
        )
      const replayed = yield* this.removeEach(checkSelection("replay", options), copy)
      if (unsendable === 0) return replayed
      const which = `${unsendable} of ${unsendable + replayed} dead letters cannot be encoded or are too large`
      return yield* new PublishFailed({ reason: `${which} (${reasonOf(cause)}); the others were replayed`, cause })
    })
  }

  /** Ends every reader, and waits until they have let go. */
  close(): Effect.Effect<void> {
    return Effect.andThen(Scope.close(this.readers, Exit.void), this.lock.withPermit(Effect.void))
  }

  /** Removes each chosen letter for which `prepare` gives true, and gives their number. */
  private removeEach<E>(
    { limit, where }: Selection,
    prepare: (letter: Received) => Effect.Effect<boolean, E>,
  ): Effect.Effect<number, E | ConsumeFailed> {
    return Effect.gen({ self: this }, function* () {
      const reader = yield* this.open()
      let removed = 0
      const removeOne = Effect.fnUntraced(function* (letter: Received) {
        if (!(yield* prepare(letter))) return
        yield* reader.remove(letter)
        removed++
      })
      let unseen: Array<Received> = []
      while (removed < limit) {
        if (unseen.length === 0) unseen = [...(yield* reader.nextPage())]
        if (unseen.length === 0) break
        const chosen: Array<Received> = []
        while (unseen.length > 0 && removed + chosen.length < limit) {
          const letter = unseen.shift()!
          if (where(deadLetterOf(letter))) chosen.push(letter)
        }
        // One failure interrupts no other letter, whose copy might get in although it is not removed.
        const exits = yield* Effect.forEach(chosen, (letter) => Effect.exit(removeOne(letter)), {
          concurrency: "unbounded",
        })
        yield* exits.find(Exit.isFailure) ?? Effect.void
      }
      yield* reader.flush()
      return removed
    }).pipe(Effect.scoped)
  }

  private open(): Effect.Effect<DeadLetterReader, ConsumeFailed, Scope.Scope> {
    const release = Effect.suspend(() => {
      this.pageInUse = undefined
      return this.lock.release(1)
    })
    const acquireLock = Effect.uninterruptibleMask((restore) =>
      Effect.andThen(
        restore(this.lock.take(1)),
        Effect.addFinalizer(() => release),
      ),
    )
    const opening = Effect.andThen(
      Effect.raceFirst(acquireLock, this.stalledStream()),
      DeadLetterReader.open(this.settings),
    )
    return Effect.flatMap(
      Effect.acquireRelease(Scope.fork(this.readers), (scope, exit) => Scope.close(scope, exit)),
      (scope) => Scope.provide(opening, scope),
    )
  }

  /** Fails once a stream has the lock and does not move. A call from inside its loop would otherwise wait for ever. */
  private stalledStream(): Effect.Effect<never, ConsumeFailed> {
    const reason = "a stream of this broker's dead letters is still open, and holds them; finish or leave it first"
    return Effect.forever(
      Effect.suspend(() => {
        const page = this.pageInUse
        return Effect.flatMap(Effect.sleep(this.settings.connectTimeout), () =>
          page !== undefined && page === this.pageInUse ? Effect.fail(new ConsumeFailed({ reason })) : Effect.void,
        )
      }),
    )
  }
}
