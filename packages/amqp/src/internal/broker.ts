import type { Consumer } from "@millrace/core/Broker"
import { Closed } from "@millrace/core/Errors"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type * as Scope from "effect/Scope"
import * as Semaphore from "effect/Semaphore"
import type { AmqpBroker, Options } from "../AmqpBroker.ts"
import { replayDeadLetters, visitDeadLetters } from "./deadLetters.ts"
import { Outbox } from "./outbox.ts"
import { type Fault, keepOpen } from "./recovery.ts"
import { settingsOf } from "./settings.ts"
import { Subscription } from "./subscription.ts"
import { messageOf, packetOf } from "./wire.ts"

export const openBroker = (options: Options): Effect.Effect<AmqpBroker, Fault, Scope.Scope> =>
  Effect.gen(function* () {
    const settings = settingsOf(options, yield* Effect.context())
    const outbox = new Outbox(settings)
    const subscriptions = new Set<Subscription>()
    const closed = Deferred.makeUnsafe<never, Closed>()
    // A reader holds the dead letters that it has seen, and would hide them from a second one.
    const deadLetterTurn = Semaphore.makeUnsafe(1)

    const { fiber, opened } = yield* Effect.acquireRelease(keepOpen(settings, outbox), (kept) =>
      Effect.gen(function* () {
        yield* Deferred.fail(closed, new Closed({ what: "broker" }))
        // The outbox is last, because handing back and replaying publish through it.
        yield* Effect.forEach([...subscriptions], (each) => each.close(), { concurrency: "unbounded" })
        yield* deadLetterTurn.withPermit(outbox.close())
        yield* Fiber.interrupt(kept.fiber)
      }),
    )
    yield* Effect.onInterrupt(opened, () => Fiber.interrupt(fiber))

    const untilClosed = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E | Closed, R> =>
      Effect.raceFirst(Deferred.await(closed), effect)

    const subscribe = (consumer: Consumer): Effect.Effect<Subscription> =>
      Effect.sync(() => {
        const subscription = new Subscription(settings, outbox, consumer)
        subscriptions.add(subscription)
        return subscription
      })

    return {
      publishRequest: (message) => Effect.suspend(() => outbox.publish("request", packetOf(message))),
      publishControl: (message) => Effect.suspend(() => outbox.publish("control", packetOf(message))),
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
      deadLetters: visitDeadLetters(settings, (letter) => Effect.succeed(messageOf(letter))).pipe(
        (reading) => deadLetterTurn.withPermit(reading),
        untilClosed,
      ),
      replayDeadLetters: replayDeadLetters(settings, outbox).pipe(
        (replaying) => deadLetterTurn.withPermit(replaying),
        untilClosed,
      ),
    }
  })
