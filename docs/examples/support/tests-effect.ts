// #region clock
import { assert, it } from "@effect/vitest"
import { KvCache, Retry, TaskPool } from "@millrace/core"
import { Clock, Effect, Fiber, Latch, Option } from "effect"
import { TestClock } from "effect/testing"

it.effect("sends two mails a minute", () =>
  Effect.gen(function* () {
    const pool = yield* TaskPool.make({ size: 10, rate: { limit: 2, per: "1 minute" } })
    const send = TaskPool.run(pool, Clock.currentTimeMillis)
    const sending = yield* Effect.forkChild(Effect.all([send, send, send], { concurrency: "unbounded" }))

    yield* TestClock.adjust("1 minute")

    assert.deepStrictEqual(yield* Fiber.join(sending), [0, 0, 60_000])
  }),
)

it.effect("gives up after three attempts, an hour apart", () =>
  Effect.gen(function* () {
    const trying = yield* Retry.run(Effect.fail("down"), { delay: "1 hour" }).pipe(Effect.flip, Effect.forkChild)

    yield* TestClock.adjust("2 hours")

    assert.strictEqual((yield* Fiber.join(trying)).attempts, 3)
  }),
)

it.effect("forgets a price after a day", () =>
  Effect.gen(function* () {
    const prices = yield* KvCache.make<string, number>({ ttl: "1 day" })
    yield* KvCache.set(prices, "tea", 3)

    yield* TestClock.adjust("25 hours")

    assert.deepStrictEqual(yield* KvCache.get(prices, "tea"), Option.none())
  }),
)
// #endregion

// #region latch
it.effect("queues the third upload", () =>
  Effect.gen(function* () {
    const pool = yield* TaskPool.make(2)
    const network = yield* Latch.make()
    yield* Effect.replicateEffect(TaskPool.submit(pool, network.await), 3)
    assert.include(yield* TaskPool.stats(pool), { running: 2, queued: 1 })

    yield* network.open
    yield* TaskPool.idle(pool)

    assert.include(yield* TaskPool.stats(pool), { succeeded: 3 })
  }),
)
// #endregion
