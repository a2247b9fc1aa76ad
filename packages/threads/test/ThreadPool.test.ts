import { assert, it } from "@effect/vitest"
import { Future, Sizer, TaskPool } from "@millrace/core"
import { Cause, Context, Deferred, Effect, Exit, Fiber, Schema, Stream } from "effect"
import { TestClock } from "effect/testing"
import { ThreadPool } from "../src/index.ts"
import { Gate, module, type Work } from "./forms.ts"

class NotFound extends Schema.TaggedError<NotFound>()("NotFound", { id: Schema.FiniteFromString }) {}

const make = (options?: Partial<ThreadPool.Options>) => ThreadPool.make<Work>({ module, size: 1, ...options })

it.effect("runs, submits and wraps, data-first and in a pipe", () =>
  Effect.gen(function* () {
    const pool = yield* make()
    const results = yield* Effect.all([
      ThreadPool.run(pool, "add", [1, 1]),
      pool.pipe(ThreadPool.run("add", [2, 2], { priority: 1 })),
      Effect.flatten(ThreadPool.submit(pool, "add", [3, 3])),
      Effect.flatten(pool.pipe(ThreadPool.submit("add", [4, 4]))),
      ThreadPool.wrap(pool, "add")(5, 5),
      pool.pipe(ThreadPool.wrap("add"))(6, 6),
    ])
    assert.deepStrictEqual(results, [2, 4, 6, 8, 10, 12])
  }),
)

it.effect("starts the effect that onProgress gives, with the caller's services", () =>
  Effect.gen(function* () {
    class Inbox extends Context.Service<Inbox, Deferred.Deferred<unknown>>()("Inbox") {}
    const inbox = yield* Deferred.make<unknown>()
    const onProgress = (value: unknown) => Inbox.use((deferred) => Deferred.succeed(deferred, value))
    yield* ThreadPool.run(yield* make(), "report", ["done", 1], { onProgress }).pipe(
      Effect.provideService(Inbox, inbox),
    )
    assert.strictEqual(yield* Deferred.await(inbox), 0)
  }),
)

it.effect("fails with an UnknownError that holds what was thrown", () =>
  Effect.gen(function* () {
    const error = yield* Effect.flip(ThreadPool.run(yield* make(), "fail", ["rich"]))
    assert.deepStrictEqual([error._tag, error.message], ["UnknownError", "over quota"])
    assert.instanceOf(error.cause, RangeError)
  }),
)

it.effect("decodes a failure with a Schema, and leaves alone what that does not accept", () =>
  Effect.gen(function* () {
    const pool = yield* make()
    const options = { error: NotFound }
    const decoded = yield* Effect.flip(ThreadPool.run(pool, "fail", ["tagged"], options))
    assert.instanceOf(decoded, NotFound)
    assert.strictEqual(decoded.id, 7)
    const future = yield* ThreadPool.submit(pool, "failWith", [{ _tag: "NotFound", id: "8" }], options)
    assert.instanceOf(yield* Effect.flip(future), NotFound)
    assert.strictEqual((yield* Effect.flip(ThreadPool.run(pool, "fail", ["rich"], options)))._tag, "UnknownError")
    assert.strictEqual((yield* Effect.flip(ThreadPool.run(pool, "exit", [1], options)))._tag, "ThreadCrashed")
    assert.strictEqual(yield* ThreadPool.run(pool, "add", [1, 2], options), 3)
  }),
)

it.effect.each([undefined, NotFound])("waits for an interrupted task, and kills it by the Clock", (error) =>
  Effect.gen(function* () {
    const pool = yield* make({ killTimeout: "1 hour" })
    const gate = new Gate()
    const task = yield* Effect.forkChild(ThreadPool.run(pool, "spin", [gate.cells], { error }))
    yield* Effect.promise(() => gate.reached())
    const interrupting = yield* Effect.forkChild(Fiber.interrupt(task), { startImmediately: true })
    yield* TestClock.adjust("59 minutes")
    assert.isUndefined(interrupting.pollUnsafe())
    yield* TestClock.adjust("1 minute")
    yield* Fiber.join(interrupting)
    assert.include(yield* ThreadPool.stats(pool), { running: 0, cancelled: 1 })
  }),
)

it.effect("does not kill the next task of a thread whose cancelled task ended just in time", () =>
  Effect.gen(function* () {
    const pool = yield* make({ killTimeout: "1 second" })
    const thread = yield* ThreadPool.run(pool, "whoAmI", [])
    const [first, second] = [new Gate(), new Gate()]
    const late = yield* ThreadPool.submit(pool, "block", [first.cells], { runTimeout: "1 second" })
    const next = yield* ThreadPool.submit(pool, "block", [second.cells])
    yield* Effect.promise(() => first.reached())
    yield* TestClock.adjust("1999 millis")
    first.open()
    yield* Effect.promise(() => second.reached())
    yield* TestClock.adjust("1 hour")
    second.open()
    assert.strictEqual((yield* Effect.flip(late))._tag, "TimeoutError")
    assert.strictEqual(yield* next, thread)
  }),
)

it.effect("ends idle threads by the Clock", () =>
  Effect.gen(function* () {
    const pool = yield* make({ idleTimeout: "1 minute" })
    const thread = yield* ThreadPool.run(pool, "whoAmI", [])
    yield* TestClock.adjust("59 seconds")
    assert.strictEqual(yield* ThreadPool.run(pool, "whoAmI", []), thread)
    yield* TestClock.adjust("1 minute")
    assert.notStrictEqual(yield* ThreadPool.run(pool, "whoAmI", []), thread)
  }),
)

it.effect("spares a thread whose task goes on until the stream that it sent has ended", () =>
  Effect.gen(function* () {
    const pool = yield* make({ idleTimeout: "1 minute" })
    const sent = yield* Deferred.make<ReadableStream<number>>()
    const onProgress = (stream: ReadableStream<number>) => Deferred.succeed(sent, stream)
    const task = yield* ThreadPool.submit(pool, "feedStream", [50], { onProgress })
    const stream = yield* Deferred.await(sent)
    yield* TestClock.adjust("1 hour")
    const chunks = yield* Stream.runCollect(Stream.fromAsyncIterable(stream, (error) => error))
    assert.deepStrictEqual(
      chunks,
      Array.from({ length: 50 }, (_, n) => n),
    )
    yield* task
  }),
)

it.effect("cancels its tasks and ends its threads with its scope", () =>
  Effect.gen(function* () {
    const gate = new Gate()
    const { future, pool } = yield* Effect.scoped(
      Effect.gen(function* () {
        const pool = yield* make()
        const future = yield* ThreadPool.submit(pool, "spinUntilCancelled", [gate.cells])
        yield* Effect.promise(() => gate.reached())
        return { future, pool }
      }),
    )
    assert.strictEqual(Future.statusUnsafe(future), "cancelled")
    assert.strictEqual((yield* ThreadPool.stats(pool)).workers, 0)
  }),
)

it.effect("is a TaskPool, with its sizers and controls", () =>
  Effect.gen(function* () {
    const pool = yield* make({ size: Sizer.every("1 minute", () => 3) })
    yield* TaskPool.adjust(pool)
    yield* TaskPool.pause(pool)
    yield* ThreadPool.submit(pool, "add", [1, 2])
    assert.include(yield* TaskPool.stats(pool), { size: 3, queued: 1 })
    assert.strictEqual(yield* TaskPool.clear(pool), 1)
  }),
)

it.effect("lends a task's thread to its nested calls, also after one of them has crashed it", () =>
  Effect.gen(function* () {
    const pool = yield* make()
    const nested = ThreadPool.run(pool, "exit", [1]).pipe(
      Effect.catchTag("ThreadCrashed", () => ThreadPool.run(pool, "add", [1, 2])),
    )
    assert.strictEqual(yield* TaskPool.run(pool, nested), 3)
  }),
)

it.effect("dies for a pool without threads, and for an `error` that is no Schema", () =>
  Effect.gen(function* () {
    const defect = (effect: Effect.Effect<unknown, unknown>) =>
      Effect.map(Effect.exit(effect), (exit) =>
        Exit.isFailure(exit) && Cause.hasDies(exit.cause) ? String(Cause.squash(exit.cause)) : "",
      )
    const plain: any = yield* TaskPool.make(1)
    assert.match(yield* defect(ThreadPool.run<Work, never, "add">(plain, "add", [1, 2])), /pool must be a pool from/)
    const pool = yield* make()
    assert.match(yield* defect(ThreadPool.run(pool, "add", [1, 2], { error: Error as any })), /error must be a Schema/)
  }),
)
