import { InvalidBody, jsonMessage, memoryBroker } from "@millrace/promise"
import { Deferred, Effect, Exit, Fiber, type Scope } from "effect"
import manifest from "effect/package.json" with { type: "json" }
import { once } from "node:events"
import { assert, it } from "vitest"
import { makePool, onPool, Resize, serve } from "../src/thumbnails.ts"

const scoped = (name: string, test: Effect.Effect<void, unknown, Scope.Scope>): void =>
  it(name, () => Effect.runPromise(Effect.scoped(test)))

const cat = { file: "cat.png", width: 64, takenAt: "2020-02-02T00:00:00.000Z" }
const message = (body: unknown) => jsonMessage(body, { type: "resize" })

it("is on Effect 3", () => assert.match(manifest.version, /^3\./))

scoped(
  "decodes a message with the application's schema",
  Effect.gen(function* () {
    const seen = yield* Deferred.make<Resize>()
    const { broker } = yield* serve((request) => Effect.asVoid(Deferred.succeed(seen, request)), { slots: 1 })
    yield* Effect.promise(() => broker.publishRequest(message(cat)))

    const request = yield* Deferred.await(seen)
    assert.instanceOf(request, Resize)
    assert.deepStrictEqual(request.takenAt, new Date(cat.takenAt))
  }),
)

scoped(
  "refuses a message that does not fit, in the schema's words",
  Effect.gen(function* () {
    const refused = yield* Deferred.make<unknown>()
    const broker = memoryBroker()
    const server = yield* serve(() => Effect.die("a refused message ran"), {
      slots: 1,
      broker,
      onEvent: (event) => event.type === "error" && Deferred.unsafeDone(refused, Effect.succeed(event.error)),
    })
    yield* Effect.promise(() => broker.publishRequest(message({ ...cat, width: -1 })))

    const error = yield* Deferred.await(refused)
    assert.instanceOf(error, InvalidBody)
    assert.match(error.message, /width[^]*positive/)
    yield* Effect.promise(() => server.close())
    assert.lengthOf(yield* Effect.promise(() => broker.deadLetters()), 1)
  }),
)

scoped(
  "an interrupted fiber aborts its running task, and its queued one never starts",
  Effect.gen(function* () {
    const pool = yield* makePool(1)
    const signals: Array<AbortSignal> = []
    const untilAborted = onPool(pool, (signal) => (signals.push(signal), once(signal, "abort")))
    const fibers = [yield* Effect.fork(untilAborted), yield* Effect.fork(untilAborted)] as const
    yield* Effect.yieldNow()
    assert.include(pool.stats(), { running: 1, queued: 1 })

    assert(Exit.isInterrupted(yield* Fiber.interrupt(fibers[1])))
    assert.include(pool.stats(), { running: 1, queued: 0 })
    assert.isFalse(signals[0]!.aborted)

    assert(Exit.isInterrupted(yield* Fiber.interrupt(fibers[0])))
    yield* Effect.promise(() => pool.idle())
    assert.lengthOf(signals, 1)
    assert.isTrue(signals[0]!.aborted)
    assert.include(pool.stats(), { running: 0, cancelled: 2 })
  }),
)

scoped(
  "interrupting the application interrupts its jobs, and waits for their finalizers",
  Effect.gen(function* () {
    const started = yield* Deferred.make<void>()
    const cleaned: Array<string> = []
    const resize = ({ file }: Resize) =>
      Deferred.succeed(started, undefined).pipe(
        Effect.andThen(Effect.never),
        Effect.onInterrupt(() => Effect.sync(() => cleaned.push(file))),
      )
    const broker = memoryBroker()
    const application = yield* serve(resize, { slots: 1, broker, onEvent: () => {} }).pipe(
      Effect.andThen(Effect.never),
      Effect.scoped,
      Effect.fork,
    )
    yield* Effect.promise(() => broker.publishRequest(message(cat)))
    yield* Deferred.await(started)

    yield* Fiber.interrupt(application)
    assert.deepStrictEqual(cleaned, ["cat.png"])
  }),
)
