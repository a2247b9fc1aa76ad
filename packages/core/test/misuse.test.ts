import { assert, it } from "@effect/vitest"
import { Effect, type Scope } from "effect"
import { Batcher, Flow, Future, KvCache, Loop, Retry, SingleFlight, TaskGroup, TaskPool } from "../src/index.ts"
import { defectOf } from "./probe.ts"

const task = Effect.die(new Error("work started"))
const bare = "1 second" as never
const batcher = Batcher.make({ run: () => task })

it.effect.each(
  Object.entries<Effect.Effect<unknown, unknown, Scope.Scope>>({
    "TaskPool.run": Effect.flatMap(TaskPool.make(1), (pool) => TaskPool.run(pool, task, bare)),
    "TaskPool.close": Effect.flatMap(TaskPool.make(1), (pool) => TaskPool.close(pool, bare)),
    "Future.start": Future.start(task, bare),
    "Future.wait": Future.wait(Future.succeed(1), bare),
    "Flow.all": Flow.all([task], bare),
    "Flow.waterfall": Flow.waterfall(1, [() => task], bare),
    "Retry.run": Retry.run(task, bare),
    "Loop.repeat": Loop.repeat(task, bare),
    "Loop.until": Loop.until(task, Boolean, bare),
    "TaskGroup.wait": Effect.flatMap(TaskGroup.make()(), (group) => TaskGroup.wait(group, bare)),
    "Batcher.load": Effect.flatMap(batcher, (self) => Batcher.load(self, 1, bare)),
    "Batcher.close": Effect.flatMap(batcher, (self) => Batcher.close(self, bare)),
    "SingleFlight.run": Effect.flatMap(SingleFlight.make(), (self) => SingleFlight.run(self, 1, task, bare)),
    "KvCache.fetch": Effect.flatMap(KvCache.make({ load: () => task }), (self) => KvCache.fetch(self, 1, bare)),
  }),
)("%s refuses a bare duration in place of its options", ([, misuse]) =>
  Effect.map(defectOf(misuse), ({ message }) =>
    assert.strictEqual(message, 'options must be an object, but got "1 second"'),
  ),
)

it.effect("refuses a predicate that gives an effect", () =>
  Effect.map(defectOf(Loop.until(Effect.void, (() => Effect.succeed(false)) as never)), ({ message }) =>
    assert.strictEqual(message, "done must give a boolean at once, but gives an effect"),
  ),
)
