import * as Schema from "@effect/schema/Schema"
import { createPool, createServer, jsonRoute, type Pool, router, type ServerOptions } from "@millrace/promise"
import { Effect, Runtime } from "effect"

/** The application's own schema. It turns the text of `takenAt` into a `Date`. */
export class Resize extends Schema.Class<Resize>("Resize")({
  file: Schema.NonEmptyString,
  width: Schema.Int.pipe(Schema.positive()),
  takenAt: Schema.Date,
}) {}

/** A pool that closes with the scope. Tasks that are left are cancelled, and waited for. */
export const makePool = (size: number) =>
  Effect.acquireRelease(
    Effect.sync(() => createPool(size)),
    (pool) => Effect.promise(() => pool.close({ grace: 0 })),
  )

/** Runs a task on the pool. Effect aborts `signal` when the fiber is interrupted, and the pool passes that on. */
export const onPool = <A>(pool: Pool, task: (signal: AbortSignal) => Promise<A>) =>
  Effect.tryPromise((signal) => pool.run((context) => task(context.signal), { signal }))

/** Serves `resize` messages until the scope closes. Each job is an effect, which has the application's services. */
export const serve = <E, R>(
  resize: (request: Resize) => Effect.Effect<void, E, R>,
  options: Omit<ServerOptions, "handler">,
) =>
  Effect.gen(function* () {
    const runPromise = Runtime.runPromise(yield* Effect.runtime<R>())
    const handler = router({
      header: "type",
      routes: {
        resize: jsonRoute(Schema.decodeUnknownSync(Resize), (request) => ({
          id: request.file,
          run: ({ signal }) => runPromise(resize(request), { signal }),
        })),
      },
    })
    return yield* Effect.acquireRelease(
      Effect.sync(() => createServer({ ...options, handler })),
      (server) => Effect.promise(() => server.close({ grace: 0 })),
    )
  })
