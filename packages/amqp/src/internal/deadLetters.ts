import type { Closed } from "@millrace/core/Errors"
import { type ConsumeFailed, PublishFailed } from "@millrace/core/ServerErrors"
import type { Message as Received } from "amqplib"
import * as Effect from "effect/Effect"
import { Connection, promptly } from "./connection.ts"
import type { Outbox } from "./outbox.ts"
import { consumeFailed, type Fault } from "./recovery.ts"
import type { Settings } from "./settings.ts"
import { deadQueue, declareFleet } from "./topology.ts"
import { packetAgain } from "./wire.ts"

/**
 * Gives `visit` each dead letter that is there at the start, so that one which dies again meanwhile is not seen twice.
 * Those that it does not `remove` go back to their queue when the connection, which is this call's own, ends.
 */
export const visitDeadLetters = <A, E>(
  settings: Settings,
  visit: (letter: Received, remove: Effect.Effect<void, ConsumeFailed>) => Effect.Effect<A, E>,
): Effect.Effect<Array<A>, E | ConsumeFailed> =>
  Effect.gen(function* () {
    const step = <B, R>(exchange: Effect.Effect<B, Fault, R>) =>
      Effect.mapError(promptly(settings, exchange), consumeFailed)

    const connection = yield* step(new Connection(settings).open("dead letters"))
    const channel = yield* step(connection.channel((model) => model.createChannel()))
    yield* step(declareFleet(settings, connection, channel))
    // Closing the connection alone could overtake the last ack.
    yield* Effect.addFinalizer(() => connection.whileClosing(connection.call(() => channel.close())))

    const results: Array<A> = []
    for (let left = Infinity; left > 0;) {
      const letter = yield* step(connection.call(() => channel.get(deadQueue(settings))))
      if (letter === false) break
      left = Math.min(left - 1, letter.fields.messageCount)
      const remove = connection.call(async () => channel.ack(letter))
      results.push(yield* visit(letter, Effect.mapError(remove, consumeFailed)))
    }
    return results
  }).pipe(Effect.scoped)

/** Gives the number of letters that it replayed. One that amqplib cannot encode stays, and holds up none of the rest. */
export const replayDeadLetters = (
  settings: Settings,
  outbox: Outbox,
): Effect.Effect<number, ConsumeFailed | PublishFailed | Closed> =>
  Effect.gen(function* () {
    const defects: Array<unknown> = []
    const visited = yield* visitDeadLetters(settings, (letter, remove) =>
      outbox.publish("request", packetAgain(letter)).pipe(
        Effect.andThen(remove),
        Effect.catchDefect((defect) => Effect.sync(() => void defects.push(defect))),
      ),
    )
    if (defects.length === 0) return visited.length
    const reason = `${defects.length} of ${visited.length} dead letters cannot be encoded, as with headers over 64 KiB; the others were replayed`
    return yield* new PublishFailed({ reason, cause: defects[0] })
  })
