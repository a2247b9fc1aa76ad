import * as Effect from "effect/Effect"
import type { ConnectionFailed } from "../Errors.ts"
import { type Connection, replyCodeOf, replyCodes } from "./connection.ts"
import type { Settings } from "./settings.ts"
import { requestQueue } from "./topology.ts"

/** RabbitMQ cancels a deleted queue's consumers before the queue is gone. These end before a server declares it again. */
const looks = 5
const betweenLooks = 50

/**
 * RabbitMQ cancels a consumer when its queue is deleted, and from 4.3 on also when a delivery outlasts the consumer
 * time-out. It does not say which, but after a time-out the queue is still there. The request is then back in it, so
 * this drops the connection, which stops the jobs, as an older RabbitMQ does by itself.
 */
export const failIfTimedOut = (settings: Settings, connection: Connection): Effect.Effect<void, ConnectionFailed> => {
  const queue = requestQueue(settings)
  const exists = connection
    .attempt((channel) => channel.checkQueue(queue))
    .pipe(
      Effect.as(true),
      Effect.catchIf(
        (error) => replyCodeOf(error) === replyCodes.notFound,
        () => Effect.succeed(false),
      ),
    )
  return Effect.gen(function* () {
    for (let look = 1; yield* connection.withConnectTimeout(exists); look++) {
      if (look === looks)
        return yield* Effect.fail(`a delivery from "${queue}" timed out (RabbitMQ's consumer_timeout)`)
      yield* Effect.sleep(betweenLooks)
    }
  }).pipe(Effect.mapError((cause) => connection.drop(cause)))
}
