import type { Broker, Consumer } from "@millrace/core/Broker"
import { Closed } from "@millrace/core/Errors"
import { delayMark } from "@millrace/core/private"
import type { ConsumeFailed, PublishFailed } from "@millrace/core/ServerErrors"
import type { DeadLetterSelection, Message } from "@millrace/core/Shapes"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type * as Scope from "effect/Scope"
import type { Fault } from "./connection.ts"
import { DeadLetters } from "./deadLetters.ts"
import { Publisher } from "./publisher.ts"
import { keepOpen } from "./reconnect.ts"
import { type Options, settingsOf } from "./settings.ts"
import { Subscription } from "./subscription.ts"
import { requestQueue } from "./topology.ts"
import { packetOf } from "./wire.ts"

type Reading<A, R = never> = Effect.Effect<A, ConsumeFailed | Closed, R>

/** What both forms are made from. */
export interface OpenBroker {
  readonly broker: Broker
  readonly readAll: Reading<ReadonlyArray<Message>>
  /** Gives the effect that reads the next dead letters, or none at the end. */
  readonly openStream: Reading<Reading<ReadonlyArray<Message>>, Scope.Scope>
  readonly replay: (options?: DeadLetterSelection) => Effect.Effect<number, ConsumeFailed | PublishFailed | Closed>
  readonly discard: (options: DeadLetterSelection) => Reading<number>
}

export const openBroker = (options: Options<unknown>): Effect.Effect<OpenBroker, Fault, Scope.Scope> =>
  Effect.gen(function* () {
    const settings = settingsOf(options, yield* Effect.context())
    const publisher = new Publisher(settings)
    const deadLetters = new DeadLetters(settings, publisher)
    const subscriptions = new Set<Subscription>()
    const closed = Deferred.makeUnsafe<never, Closed>()

    const { fiber, opened } = yield* Effect.acquireRelease(keepOpen(settings, publisher), (connection) =>
      Effect.gen(function* () {
        yield* Deferred.fail(closed, new Closed({ what: "broker" }))
        // The publisher is last, because handing back and replaying go through it.
        yield* Effect.forEach([...subscriptions], (each) => each.close(), { concurrency: "unbounded" })
        yield* deadLetters.close()
        yield* publisher.close()
        yield* Fiber.interrupt(connection.fiber)
      }),
    )
    yield* Effect.onInterrupt(opened, () => Fiber.interrupt(fiber))

    const untilClosed = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E | Closed, R> =>
      Effect.raceFirst(Deferred.await(closed), effect)

    const subscribe = (consumer: Consumer): Effect.Effect<Subscription> =>
      Effect.sync(() => {
        const subscription = new Subscription(settings, publisher, consumer)
        subscriptions.add(subscription)
        return subscription
      })

    const broker: Broker = {
      ...delayMark,
      publishRequest: (message) => Effect.suspend(() => publisher.send(requestQueue(settings), packetOf(message))),
      publishControl: (message) => Effect.suspend(() => publisher.broadcast(packetOf(message))),
      consume: (consumer) =>
        Effect.acquireRelease(subscribe(consumer), (subscription) => subscription.cancel()).pipe(
          Effect.flatMap((subscription) =>
            Effect.onError(
              subscription.start(() => subscriptions.delete(subscription)),
              () => subscription.close(),
            ),
          ),
          untilClosed,
        ),
    }
    return {
      broker,
      readAll: untilClosed(deadLetters.readAll()),
      openStream: Effect.map(untilClosed(deadLetters.openStream()), untilClosed),
      replay: (selection) => untilClosed(deadLetters.replay(selection)),
      discard: (selection) => untilClosed(deadLetters.discard(selection)),
    }
  })
