// What holds between tasks and their source.
import { assert, describe, it } from "@effect/vitest"
import { Deferred, Effect, Fiber, Queue, Stream } from "effect"
import { Flow, Loop } from "../../src/index.ts"
import { limited } from "./operators.ts"
import { after, type Any, failAfter, law, pair, show } from "./world.ts"

const two = { concurrency: 2 }

describe("sources", () => {
  type Drain = (source: Stream.Stream<any, any, any>, f: (item: any) => Any) => Any
  const each: Drain = (source, f) => Stream.runForEach(source, f)
  const mapped: Drain = (source, f) => Stream.runDrain(Stream.mapEffect(source, f, two))
  const serial = [
    pair<Drain>("Loop.consume", (source, f) => Loop.consume(source, f), each),
    pair<Drain>("Flow.forEach, one at a time", (source, f) => Flow.forEach(source, f, { concurrency: 1 }), each),
    pair<Drain>(
      "Flow.mapStream, one at a time",
      (source, f) => Stream.runDrain(Flow.mapStream(source, f)),
      (source, f) => Stream.runDrain(Stream.mapEffect(source, f)),
    ),
  ]
  const concurrent = [
    pair<Drain>("Flow.map", (source, f) => Effect.asVoid(Flow.map(source, f, two)), mapped),
    pair<Drain>("Loop.consume, two at a time", (source, f) => Loop.consume(source, f, two), mapped),
    pair<Drain>("Flow.mapStream", (source, f) => Stream.runDrain(Flow.mapStream(source, f, two)), mapped),
    pair<Drain>(
      "Flow.mapStream by completion",
      (source, f) => Stream.runDrain(Flow.mapStream(source, f, { ...two, order: "completion" })),
      mapped,
    ),
    limited<Drain>(
      "Flow.forEach on a pool",
      (pool) => (source, f) => Flow.forEach(source, f, { pool }),
      () => mapped,
      { size: 2 },
    ),
  ]
  const drains = [...serial, ...concurrent]
  const scoped = (log: (line: string) => Any, source: Stream.Stream<unknown, unknown>) =>
    Stream.unwrap(
      Effect.as(
        Effect.addFinalizer((exit) => Effect.orDie(log(`source: ${exit._tag === "Success" ? "ok" : show(exit)}`))),
        source,
      ),
    )
  const oneThenSilent = Stream.concat(Stream.make(1), Stream.never)

  law(
    "a source's dying finalizer is a defect",
    drains,
    (drain, { result }) => result(drain(Stream.ensuring(Stream.make(1, 2), Effect.die("cleanup")), Effect.succeed)),
    ["die cleanup"],
  )
  law(
    "a task's failure and the source's dying finalizer are both in the cause",
    serial,
    (drain, { result }) =>
      result(drain(Stream.ensuring(oneThenSilent, Effect.die("cleanup")), () => failAfter(10, "no"))),
    ["die cleanup, die no"],
  )
  law(
    "a source's scope is closed with a task's failure",
    drains,
    (drain, { log, result }) => result(drain(scoped(log, oneThenSilent), () => failAfter(10, "no"))),
    ["source: fail no", "fail no"],
  )
  law(
    "a source's scope is closed with its own failure",
    drains,
    (drain, { log, result }) => result(drain(scoped(log, Stream.fail("broken")), Effect.succeed)),
    ["source: fail broken", "fail broken"],
  )
  law(
    "a source's scope is closed with the interruption, after the task has stopped",
    drains,
    (drain, { interruptAt, log }) =>
      interruptAt(
        10,
        drain(scoped(log, oneThenSilent), () => Effect.ensuring(Effect.never, Effect.delay(log("cleaned"), 10))),
      ),
    ["cleaned", "source: interrupt", "caller: interrupt"],
  )
  law(
    "a source's scope stays open until the last task has ended",
    drains,
    (drain, { log }) => drain(scoped(log, Stream.make(10, 20)), (ms) => Effect.delay(log(ms), ms)),
    ["10", "20", "source: ok"],
  )
  law(
    "the caller waits for a source's slow finalizer",
    drains,
    (drain, { log, result }) =>
      result(drain(Stream.ensuring(oneThenSilent, Effect.delay(log("closed"), 50)), () => Effect.fail("no"))),
    ["closed", "fail no"],
  )
  law(
    "a source's child lives on for its later pulls",
    drains,
    (drain, { log }) =>
      Effect.flatMap(Deferred.make<number>(), (later) => {
        const first = Effect.as(Effect.forkChild(Effect.delay(Deferred.succeed(later, 2), 10)), 1)
        return drain(Stream.concat(Stream.fromEffect(first), Stream.fromEffect(Deferred.await(later))), log)
      }),
    ["1", "2"],
  )
  law(
    "a source is pulled on its caller's fiber",
    serial,
    (drain, { log }) =>
      Effect.flatMap(Effect.fiberId, (caller) => drain(Stream.fromEffect(Effect.fiberId), (id) => log(id === caller))),
    ["true"],
  )
  law(
    "a source that interrupts itself interrupts the call",
    drains,
    (drain, { result }) => result(drain(Stream.fromEffect(Effect.interrupt), Effect.succeed)),
    ["interrupt"],
  )
  law(
    "a pull that waits is interrupted when a task fails",
    concurrent,
    (drain, { result, watch }) =>
      result(
        drain(Stream.concat(Stream.make(1), Stream.fromEffect(watch("pull", Effect.never))), () => failAfter(10, "no")),
      ),
    ["pull: interrupt", "fail no"],
  )
  law(
    "a queue is read as it fills, to its end",
    drains,
    (drain, { log }) =>
      Effect.gen(function* () {
        const queue = yield* Queue.unbounded<number, any>()
        const reader = yield* Effect.forkChild(drain(Stream.fromQueue(queue), log))
        for (const n of [1, 2, 3]) yield* Effect.delay(Queue.offer(queue, n), 10)
        yield* Queue.end(queue)
        yield* Fiber.join(reader)
      }),
    ["1", "2", "3"],
  )
  law(
    "an iterator that throws is a defect",
    [
      pair<(items: Iterable<number>) => Any>(
        "Flow.map",
        (items) => Flow.map(items, Effect.succeed),
        (items) => Effect.forEach(items, Effect.succeed, two),
      ),
    ],
    (map, { result }) =>
      result(
        map(
          (function* () {
            yield 1
            throw "broken"
          })(),
        ),
      ),
    ["die broken"],
  )

  it.each(drains)("runSync reads a stream of 5,000 items: $name", ({ ours }) => {
    let sum = 0
    const program = Effect.flatMap(ours, (drain) => drain(Stream.range(1, 5000), (n) => Effect.sync(() => (sum += n))))
    Effect.runSync(Effect.scoped(program) as Effect.Effect<unknown>)
    assert.strictEqual(sum, 12_502_500)
  })

  type Through = (source: Stream.Stream<any, any, any>, f: (item: any) => Any) => Stream.Stream<any, any, any>
  const streams = [
    pair<Through>(
      "Flow.mapStream",
      (source, f) => Flow.mapStream(source, f, two),
      (source, f) => Stream.mapEffect(source, f, two),
    ),
  ]
  law(
    "a reader that leaves stops the tasks, and waits for them",
    streams,
    (through, { result, watch }) =>
      result(
        Stream.runCollect(
          Stream.take(
            through(Stream.make(10, 50), (ms) => watch(ms, after(ms, ms))),
            1,
          ),
        ),
      ),
    ["10: ok 10", "50: interrupt", "ok [10]"],
  )
  law(
    "a reader that leaves closes the source's scope with a success",
    streams,
    (through, { log, result }) =>
      result(Stream.runCollect(Stream.take(through(scoped(log, oneThenSilent), Effect.succeed), 1))),
    ["source: ok", "ok [1]"],
  )
  law(
    "a reader's failure closes the source's scope",
    streams,
    (through, { log, result }) =>
      result(Stream.runForEach(through(scoped(log, oneThenSilent), Effect.succeed), () => Effect.fail("reader"))),
    ["source: fail reader", "fail reader"],
  )
  law(
    "tasks outlive the fiber of the pull that started them",
    streams,
    (through, { result }) =>
      Effect.flatMap(Stream.toPull(through(Stream.make(10, 50), (ms) => after(ms, ms))), (pull) =>
        Effect.replicateEffect(result(Effect.flatMap(Effect.forkChild(pull), Fiber.join)), 2),
      ),
    ["ok [10]", "ok [50]"],
  )
})
