import { assert, it, vi } from "@effect/vitest"
import { Effect } from "effect"

// Each call evaluates our modules afresh, as a second installed copy would be.
const load = () => {
  vi.resetModules()
  return import("../src/index.ts")
}
const ours = await load()
const theirs = await load()

const guards = {
  pool: ours.TaskPool.isTaskPool,
  future: ours.Future.isFuture,
  batcher: ours.Batcher.isBatcher,
  cache: ours.KvCache.isKvCache,
  flight: ours.SingleFlight.isSingleFlight,
  server: ours.SlotServer.isSlotServer,
}

const accepting = (value: unknown) => Object.entries(guards).flatMap(([name, guard]) => (guard(value) ? [name] : []))

it.effect("each guard knows what another copy of the package made, and nothing else", () =>
  Effect.gen(function* () {
    assert.notStrictEqual(theirs.TaskPool.isTaskPool, guards.pool)
    const made = {
      pool: yield* theirs.TaskPool.make(1),
      future: theirs.Future.succeed(1),
      batcher: yield* theirs.Batcher.make({ run: Effect.succeed }),
      cache: yield* theirs.KvCache.make(),
      flight: yield* theirs.SingleFlight.make(),
      server: yield* theirs.SlotServer.make({ slots: 1, handler: () => ({ id: "a", run: Effect.void }) }),
    }
    for (const [name, value] of Object.entries(made)) assert.deepStrictEqual(accepting(value), [name])
    for (const other of [undefined, null, 1, "pool", {}, Effect.void]) assert.deepStrictEqual(accepting(other), [])
  }),
)
