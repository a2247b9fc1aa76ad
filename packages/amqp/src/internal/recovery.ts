import { ConsumeFailed } from "@millrace/core/ServerErrors"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import type * as Fiber from "effect/Fiber"
import * as Random from "effect/Random"
import type * as Scope from "effect/Scope"
import type { ConnectionFailed, TopologyClash } from "../Errors.ts"
import { Connection, promptly } from "./connection.ts"
import type { Settings } from "./settings.ts"

export type Fault = ConnectionFailed | TopologyClash

export const consumeFailed = (fault: Fault): ConsumeFailed => new ConsumeFailed({ reason: fault.message, cause: fault })

/** What a connection is kept open for. */
export interface Use {
  readonly role: "publisher" | "consumer"
  /** Runs on each new connection, in a scope that closes just before the connection does. */
  setUp(connection: Connection): Effect.Effect<unknown, Fault, Scope.Scope>
  /** Told of each loss and each failed attempt. Says whether to try again. */
  onFault(fault: Fault): boolean
}

/** Doubles from 100 ms to 5 s. Up to half is taken off at random, so that a fleet does not come back all at once. */
const backoff = (failures: number): Effect.Effect<number> =>
  Effect.map(Random.next, (random) => Math.round(Math.min(100 * 2 ** failures, 5000) * (1 - random / 2)))

/** A connection that is being kept open. */
export interface Kept {
  /** Interrupt it to close the connection. It ends by itself if the first attempt fails. */
  readonly fiber: Fiber.Fiber<void>
  /** The outcome of the first attempt. */
  readonly opened: Effect.Effect<void, Fault>
}

/**
 * Opens a connection, and from then on replaces it whenever it is lost. amqplib's own recovery would not do: it does
 * not see a channel that RabbitMQ has closed, cannot call off an attempt in progress, and does not use the Clock.
 */
export const keepOpen = (settings: Settings, use: Use): Effect.Effect<Kept> =>
  Effect.suspend(() => {
    const opened = Deferred.makeUnsafe<void, Fault>()
    let failures = 0

    const session = Effect.gen(function* () {
      const opening = Effect.tap(new Connection(settings).open(use.role), (connection) => use.setUp(connection))
      const connection = yield* promptly(settings, opening)
      failures = 0
      settings.emit({ type: "connected", connection: use.role })
      yield* Deferred.succeed(opened, undefined)
      return yield* connection.lost
    }).pipe(Effect.scoped)

    const sessions = Effect.gen(function* () {
      while (true) {
        const error = yield* Effect.flip(session)
        if (yield* Deferred.fail(opened, error)) return
        if (!use.onFault(error)) return
        const retryIn = yield* backoff(failures++)
        settings.emit({ type: "disconnected", connection: use.role, error, retryIn })
        yield* Effect.sleep(retryIn)
      }
    }).pipe(Effect.onError((cause) => Deferred.failCause(opened, cause)))

    const forking = Effect.forkDetach(sessions, { startImmediately: true })
    return Effect.map(forking, (fiber) => ({ fiber, opened: Deferred.await(opened) }))
  })
