import type { ConsumeFailed } from "@millrace/core/ServerErrors"
import type { Message as Received } from "amqplib"
import * as Effect from "effect/Effect"
import { Connection, promptly } from "./connection.ts"
import { consumeFailed, type Fault } from "./recovery.ts"
import type { Settings } from "./settings.ts"
import { deadQueue, declareFleet } from "./topology.ts"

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
