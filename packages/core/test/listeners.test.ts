import { assert, it } from "@effect/vitest"
import { Context, Effect } from "effect"
import { Flow, Retry, TaskPool } from "../src/index.ts"
import { probe, turns, withUnhandled } from "./probe.ts"

const Label = Context.Reference("Label", { defaultValue: () => "none" })

it.effect("runs the effect that a listener gives, once, with the caller's services", () =>
  Effect.gen(function* () {
    const seen: Array<string> = []
    const note = (what: unknown) => Label.useSync((label) => void seen.push(`${label} ${String(what)}`))
    const pool = yield* TaskPool.make({ size: 1, onEvent: ({ type }) => note(type) })
    yield* Flow.all([Effect.void], { pool, onProgress: ({ done }) => note(done) })
    yield* Effect.exit(Retry.run(Effect.fail("no"), { attempts: 2, delay: 0, onRetry: ({ error }) => note(error) }))
    assert.deepStrictEqual(seen, ["mine started", "mine settled", "mine 1", "mine no"])
  }).pipe(Effect.provideService(Label, "mine")),
)

it.effect("reports the failure of that effect, and does not wait for it", () =>
  withUnhandled((seen) =>
    Effect.gen(function* () {
      const onEvent = ({ type }: { type: string }) => (type === "started" ? Effect.never : Effect.fail("listener"))
      assert.strictEqual(yield* TaskPool.run(yield* TaskPool.make({ size: 1, onEvent }), Effect.succeed(1)), 1)
      yield* turns()
      assert.deepStrictEqual(seen, ["listener"])
    }),
  ),
)

it.effect("lends that effect no slot, since nobody waits for it", () =>
  Effect.gen(function* () {
    const p = probe()
    const pool = yield* TaskPool.make(1)
    const reporting = Flow.all([Effect.void], { onProgress: () => TaskPool.run(pool, p.task("listener")) })
    yield* TaskPool.submit(pool, Effect.andThen(reporting, p.task("task")))
    yield* p.open("task", "listener")
    assert.deepStrictEqual([p.started, p.peak], [["task", "listener"], 1])
  }),
)

it.effect("does not run an error that a listener happens to return", () =>
  withUnhandled((seen) =>
    Effect.gen(function* () {
      const pool = yield* TaskPool.make({ size: 1, onEvent: (event) => event.type === "rejected" && event.error })
      yield* TaskPool.close(pool)
      assert(Effect.isEffect(yield* Effect.flip(TaskPool.run(pool, Effect.void))))
      yield* turns()
      assert.deepStrictEqual(seen, [])
    }),
  ),
)
