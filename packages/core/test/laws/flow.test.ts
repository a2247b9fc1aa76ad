// What holds between sibling tasks, and between tasks and their source.
import { assert, describe, it } from "@effect/vitest"
import { Deferred, Effect, Fiber, Queue, Stream } from "effect"
import { Flow, Loop, Retry, TaskGroup, TaskPool } from "../../src/index.ts"
import { limited } from "./operators.ts"
import { after, type Any, failAfter, law, type Pair, pair, type Scenario, show, unreported } from "./world.ts"

type Combine = (tasks: Array<Any>) => Any
const self = (task: Any) => task
const unbounded = { concurrency: "unbounded" } as const
const two = { concurrency: 2 }
const dying = Effect.ensuring(Effect.never, Effect.die("cleanup"))

const alls = [
  pair<Combine>(
    "Flow.all",
    (tasks) => Flow.all(tasks),
    (tasks) => Effect.all(tasks, unbounded),
  ),
  pair<Combine>(
    "Flow.map",
    (tasks) => Flow.map(tasks, self),
    (tasks) => Effect.forEach(tasks, self, unbounded),
  ),
  pair<Combine>(
    "Flow.times",
    (tasks) => Flow.times(tasks.length, (n) => tasks[n]!),
    (tasks) => Effect.all(tasks, unbounded),
  ),
]
const inTwos = [
  pair<Combine>(
    "Flow.all, two at a time",
    (tasks) => Flow.all(tasks, two),
    (tasks) => Effect.all(tasks, two),
  ),
  pair<Combine>(
    "Flow.map, two at a time",
    (tasks) => Flow.map(tasks, self, two),
    (tasks) => Effect.forEach(tasks, self, two),
  ),
  pair<Combine>(
    "Flow.map of a stream",
    (tasks) => Flow.map(Stream.fromArray(tasks), self, two),
    (tasks) => Effect.forEach(tasks, self, two),
  ),
  limited<Combine>(
    "Flow.map on a pool",
    (pool) => (tasks) => Flow.map(tasks, self, { pool }),
    () => (tasks) => Effect.all(tasks, two),
    { size: 2 },
  ),
]
const discarding = [
  pair<Combine>(
    "Flow.forEach",
    (tasks) => Flow.forEach(tasks, self, two),
    (tasks) => Effect.all(tasks, two),
  ),
  pair<Combine>(
    "Flow.last",
    (tasks) => Flow.last(tasks, 1, two),
    (tasks) => Effect.all(tasks, two),
  ),
  pair<Combine>(
    "Loop.consume",
    (tasks) => Loop.consume(tasks, self, two),
    (tasks) => Effect.all(tasks, two),
  ),
]
const group = pair<Combine>(
  "TaskGroup.wait",
  (tasks) =>
    Effect.scoped(
      Effect.flatMap(TaskGroup.make<any, any>()(two), (made) =>
        Effect.andThen(
          Effect.forEach(tasks, (task) => TaskGroup.add(made, task)),
          TaskGroup.wait(made),
        ),
      ),
    ),
  (tasks) => Effect.all(tasks, two),
)
const joins = [...alls, ...inTwos, ...discarding]
const race = pair<Combine>(
  "Flow.race",
  (tasks) => Flow.race(tasks),
  (tasks) => Effect.raceAllFirst(tasks),
)
const anys = [
  pair<Combine>(
    "Flow.any",
    (tasks) => Flow.any(tasks),
    (tasks) => Effect.raceAll(tasks),
  ),
  pair<Combine>(
    "Flow.quorum",
    (tasks) => Effect.map(Flow.quorum(tasks, 1), ([first]) => first),
    (tasks) => Effect.raceAll(tasks),
  ),
  pair<Combine>(
    "Flow.hedge",
    (tasks) => Flow.hedge((n) => tasks[n - 1]!, { delay: 1, attempts: tasks.length }),
    (tasks) => Effect.raceAll(tasks),
  ),
]
const races = [race, ...anys]

describe("all and forEach", () => {
  law(
    "values come in input order",
    [...alls, ...inTwos, group],
    (all, { result }) => result(all([after(30, 1), after(10, 2), after(10, 3)])),
    ["ok [1,2,3]"],
  )
  law("no tasks give no values", [...alls, ...inTwos, group], (all, { result }) => result(all([])), ["ok []"])

  law(
    "a failure stops the siblings, and waits for them",
    [...joins, group],
    (all, { log, result }) =>
      result(all([failAfter(10, "no"), Effect.ensuring(Effect.never, Effect.delay(log("cleaned"), 50))])),
    ["cleaned", "fail no"],
  )
  law(
    "a failure and a sibling's dying finalizer are both in the cause",
    [...joins, group],
    (all, { result }) => result(all([failAfter(10, "no"), dying])),
    ["die cleanup, die no"],
  )
  law(
    "a masked sibling's later failure is in the cause",
    joins,
    (all, { result }) => result(all([failAfter(10, "first"), Effect.uninterruptible(failAfter(20, "second"))])),
    ["fail first, fail second"],
  )
  law(
    "a task that interrupts itself stops the siblings",
    joins,
    (all, { result, watch }) => result(all([Effect.delay(Effect.interrupt, 10), watch("sibling", Effect.never)])),
    ["sibling: interrupt", "interrupt"],
  )
  law(
    "no task starts after an instant failure",
    joins,
    (all, { log, result }) => result(all([Effect.fail("no"), log("started")])),
    ["fail no"],
  )
  law(
    "no task starts in the slot of one that failed",
    [...inTwos, ...discarding, group],
    (all, { log, result }) => result(all([failAfter(10, "no"), after(20, 1), log("started")])),
    ["fail no"],
  )
  law(
    "siblings are stopped together, in input order",
    alls,
    (all, { interruptAt, log }) =>
      interruptAt(
        10,
        all(
          [30, 20, 10].map((ms) =>
            Effect.ensuring(Effect.never, Effect.andThen(log(`stop ${ms}`), Effect.delay(log(`end ${ms}`), ms))),
          ),
        ),
      ),
    ["stop 30", "stop 20", "stop 10", "end 10", "end 20", "end 30", "caller: interrupt"],
  )
  law(
    "a masked caller's tasks are not stopped by a failure",
    joins,
    (all, { result, watch }) =>
      result(Effect.uninterruptible(all([failAfter(10, "no"), watch("sibling", after(50, 1))]))),
    ["sibling: ok 1", "fail no"],
  )
  law(
    "a masked caller's later tasks start after it is interrupted",
    [...inTwos, ...discarding],
    (all, { interruptAt, log }) =>
      interruptAt(5, Effect.uninterruptible(all([after(10, 1), after(20, 2), log("third")]))),
    ["third", "caller: interrupt"],
  )
  law(
    "a caller that is interrupted while siblings stop still gets their defects",
    joins,
    (all, { interruptAt }) =>
      interruptAt(
        20,
        all([failAfter(10, "no"), Effect.ensuring(Effect.never, Effect.delay(Effect.die("cleanup"), 50))]),
      ),
    ["caller: die cleanup, die no, interrupt"],
  )
  law(
    "a task's child ends with that task, and not with a later one in its slot",
    [...inTwos, ...discarding],
    (all, { log, watch }) =>
      all([
        Effect.andThen(Effect.forkChild(watch("child", Effect.never)), Effect.sleep(10)),
        after(50, 2),
        Effect.delay(log("third"), 10),
      ]),
    ["child: interrupt", "third"],
  )
  law(
    "each task has a fiber of its own",
    [...alls, ...inTwos],
    (all, { log }) =>
      Effect.flatMap(all(Array(6).fill(Effect.delay(Effect.fiberId, 10))), (ids) => log(new Set(ids).size)),
    ["6"],
  )

  const stoppedBy =
    (first: Any): Scenario<Combine> =>
    (combine, { log }) =>
      Effect.flatMap(Effect.fiberId, (caller) =>
        Effect.exit(
          combine([first, Effect.onInterrupt(Effect.never, (ids) => log([...ids].map((id) => id === caller).join()))]),
        ),
      )
  law("a stopped sibling's interruptor is the caller", joins, stoppedBy(failAfter(10, "no")), ["true"])
  law("a loser's interruptor is the caller", races, stoppedBy(after(10, 1)), ["true"])

  law(
    "a mapper that throws is a defect, and stops the siblings",
    [
      pair<(items: Array<number>, f: (n: number) => Any) => Any>(
        "Flow.map",
        (items, f) => Flow.map(items, f),
        (items, f) => Effect.forEach(items, f, unbounded),
      ),
    ],
    (map, { result, watch }) =>
      result(
        map([0, 1], (n) => {
          if (n === 1) throw "thrown"
          return watch("sibling", Effect.never)
        }),
      ),
    ["sibling: interrupt", "die thrown"],
  )

  it.each([...alls, ...inTwos, group])(
    "runSync gives the results of 5,000 instant tasks: $name",
    ({ ours, theirs }) => {
      const numbers = [...Array(5000).keys()]
      for (const make of [theirs, ours]) {
        const program = Effect.flatMap(make, (all) => all(numbers.map((n) => Effect.sync(() => n))))
        assert.deepStrictEqual(Effect.runSync(Effect.scoped(program) as Effect.Effect<unknown>), numbers)
      }
    },
  )
})

describe("races", () => {
  law(
    "the winner waits for the losers' finalizers",
    races,
    (first, { log, result }) =>
      result(first([Effect.ensuring(Effect.never, Effect.delay(log("cleaned"), 50)), after(10, 1)])),
    ["cleaned", "ok 1"],
  )
  law(
    "no task starts after an instant winner",
    races,
    (first, { log, result }) => result(first([Effect.succeed(1), log("started")])),
    ["ok 1"],
  )
  law(
    "a masked caller's losers are stopped",
    races,
    (first, { result, watch }) => result(Effect.uninterruptible(first([watch("loser", after(50, 2)), after(10, 1)]))),
    ["loser: interrupt", "ok 1"],
  )
  law(
    "a masked loser's failure changes nothing",
    races,
    (first, { result }) => result(first([Effect.uninterruptible(failAfter(50, "late")), after(10, 1)])),
    ["ok 1"],
  )
  law(
    "a loser's dying finalizer leaves the winner its value",
    races,
    (first, { result }) => result(unreported(first([dying, after(10, 1)]))),
    ["ok 1"],
  )
  law("the first failure wins", [race], (first, { result }) => result(first([failAfter(10, "no"), after(20, 1)])), [
    "fail no",
  ])
  law("the first interruption wins", [race], (first, { result }) => result(first([Effect.interrupt, after(10, 2)])), [
    "interrupt",
  ])
  law("a failure is passed over", anys, (any, { result }) => result(any([Effect.fail("no"), after(10, 2)])), ["ok 2"])
  law("an interruption is passed over", anys, (any, { result }) => result(any([Effect.interrupt, after(10, 2)])), [
    "ok 2",
  ])
  law("every failure is kept", anys, (any, { result }) => result(any([failAfter(20, "a"), failAfter(10, "b")])), [
    "fail a, fail b",
  ])
  law(
    "tasks that all interrupt themselves give an interruption",
    anys,
    (any, { result }) => result(any([Effect.interrupt, Effect.interrupt])),
    ["interrupt"],
  )
})

describe("time limits", () => {
  type Limit = (task: Any, ms: number) => Any
  const timeout: Limit = (task, ms) => Effect.timeout(task, ms)
  const limits: Array<Pair<Limit>> = [
    pair<Limit>("Flow.timeout", (task, ms) => Flow.timeout(task, ms), timeout),
    pair<Limit>("Flow.all's timeout", (task, ms) => Flow.all([task], { timeout: ms }), timeout),
    pair<Limit>("Flow.map's taskTimeout", (task, ms) => Flow.map([task], self, { taskTimeout: ms }), timeout),
    pair<Limit>("Flow.series's taskTimeout", (task, ms) => Flow.series([task], { taskTimeout: ms }), timeout),
    pair<Limit>("Flow.waterfall's timeout", (task, ms) => Flow.waterfall(0, [() => task], { timeout: ms }), timeout),
    pair<Limit>(
      "Flow.mapStream's timeout",
      (task, ms) => Stream.runDrain(Flow.mapStream([task], self, { timeout: ms })),
      timeout,
    ),
    pair<Limit>("Retry.run's timeout", (task, ms) => Retry.run(task, { timeout: ms }), timeout),
    pair<Limit>(
      "Retry.run's attemptTimeout",
      (task, ms) => Retry.run(task, { attemptTimeout: ms, attempts: 1 }),
      timeout,
    ),
    pair<Limit>("Loop.repeat's timeout", (task, ms) => Loop.repeat(task, { timeout: ms }), timeout),
    limited<Limit>(
      "TaskPool.run's timeout",
      (pool) => (task, ms) => TaskPool.run(pool, task, { timeout: ms }),
      () => timeout,
    ),
    limited<Limit>(
      "TaskPool.run's runTimeout",
      (pool) => (task, ms) => TaskPool.run(pool, task, { runTimeout: ms }),
      () => timeout,
    ),
  ]

  law(
    "a late task is interrupted, and waited for",
    limits,
    (limit, { log, result }) =>
      result(
        limit(
          Effect.onInterrupt(Effect.never, (ids) => Effect.delay(log(`interruptors: ${ids.size}`), 50)),
          10,
        ),
      ),
    ["interruptors: 1", "fail timeout"],
  )
  law(
    "a limit holds under a mask",
    limits,
    (limit, { result, watch }) => result(Effect.uninterruptible(limit(watch("task", after(50, 1)), 10))),
    ["task: interrupt", "fail timeout"],
  )
  law(
    "a limit holds in a finalizer",
    limits,
    (limit, { interruptAt, result }) => interruptAt(5, Effect.ensuring(Effect.never, result(limit(Effect.never, 10)))),
    ["fail timeout", "caller: interrupt"],
  )
  law(
    "a masked task ends, and is still late",
    limits,
    (limit, { result, watch }) => result(limit(Effect.uninterruptible(watch("task", after(50, 1))), 10)),
    ["task: ok 1", "fail timeout"],
  )
  law(
    "an interruption while a late task stops is an interruption",
    limits,
    (limit, { interruptAt, log }) =>
      interruptAt(20, limit(Effect.ensuring(Effect.never, Effect.delay(log("cleaned"), 50)), 10)),
    ["cleaned", "caller: interrupt"],
  )
})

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
