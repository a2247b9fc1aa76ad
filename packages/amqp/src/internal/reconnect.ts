import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Fiber from "effect/Fiber"
import * as Random from "effect/Random"
import * as Scope from "effect/Scope"
import { ConnectionFailed } from "../Errors.ts"
import { Connection, type Fault } from "./connection.ts"
import type { Settings } from "./settings.ts"

/** Tries each node once, until one has taken a connection and `setUp`. A clash is the same on all, so it ends the search. */
export const connectToAny = <A>(
  settings: Settings,
  purpose: string,
  setUp: (connection: Connection) => Effect.Effect<A, Fault, Scope.Scope>,
): Effect.Effect<A, Fault, Scope.Scope> =>
  Effect.gen(function* () {
    const failures: Array<ConnectionFailed> = []
    for (const node of settings.nodes.inOrder()) {
      const scope = yield* Scope.fork(yield* Effect.scope)
      const connection = new Connection(settings, node)
      const opening = connection.withConnectTimeout(Effect.flatMap(connection.open(purpose), setUp))
      const result = yield* Effect.result(Scope.provide(opening, scope))
      if (result._tag === "Success") return result.success
      if (result.failure._tag === "TopologyClash") return yield* result.failure
      failures.push(result.failure)
      settings.nodes.demote(node)
      connection.drop(result.failure)
      yield* Scope.close(scope, Exit.void)
    }
    if (failures.length === 1) return yield* failures[0]!
    return yield* new ConnectionFailed({
      address: failures.map(({ address }) => address).join(", "),
      reason: failures.map(({ reason }) => reason).join("; "),
      cause: new AggregateError(failures, "Every node has failed"),
    })
  })

/** What a connection is kept open for: publishing, or one consumer. */
export interface Client {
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
export interface Reconnecting {
  /** Interrupt it to close the connection. It ends by itself if the first attempt fails. */
  readonly fiber: Fiber.Fiber<void>
  /** The outcome of the first attempt. */
  readonly opened: Effect.Effect<void, Fault>
}

/**
 * Opens a connection, and from then on replaces it whenever it is lost. amqplib's own recovery would not do: it does
 * not see a channel that RabbitMQ has closed, cannot call off an attempt in progress, and does not use the Clock.
 */
export const keepOpen = (settings: Settings, client: Client): Effect.Effect<Reconnecting> =>
  Effect.suspend(() => {
    const opened = Deferred.makeUnsafe<void, Fault>()
    let failures = 0

    const session = Effect.gen(function* () {
      const connection = yield* connectToAny(settings, client.role, (each) => Effect.as(client.setUp(each), each))
      failures = 0
      settings.emit({ type: "connected", connection: client.role })
      yield* Deferred.succeed(opened, undefined)
      return yield* Effect.tapError(connection.lost, () => Effect.sync(() => settings.nodes.demote(connection.node)))
    }).pipe(Effect.scoped)

    const sessions = Effect.gen(function* () {
      while (true) {
        const error = yield* Effect.flip(session)
        if (yield* Deferred.fail(opened, error)) return
        if (!client.onFault(error)) return
        const retryIn = yield* backoff(failures++)
        settings.emit({ type: "disconnected", connection: client.role, error, retryIn })
        yield* Effect.sleep(retryIn)
      }
    }).pipe(Effect.onError((cause) => Deferred.failCause(opened, cause)))

    const forking = Effect.forkDetach(sessions, { startImmediately: true })
    return Effect.map(forking, (fiber) => ({ fiber, opened: Deferred.await(opened) }))
  })
