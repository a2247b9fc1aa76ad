import { assert, it } from "@effect/vitest"
import { MemoryBroker, Message } from "@millrace/core"
import { Effect, Exit, Fiber, Scope } from "effect"
import { TestClock } from "effect/testing"
import { AsyncLocalStorage } from "node:async_hooks"
import { brokerContract } from "./brokerContract.ts"
import { deadLetterContract } from "./deadLetterContract.ts"
import { quiet } from "./serverKit.ts"

brokerContract("MemoryBroker", MemoryBroker.make)
deadLetterContract("MemoryBroker", MemoryBroker.make)

const ignore = { prefetch: 1, onControl() {}, onError() {} }

it.effect("hands a request that keeps coming back out less and less often, but never gives up on it", () =>
  Effect.gen(function* () {
    const broker = yield* MemoryBroker.make
    let deliveries = 0
    yield* broker.consume({ ...ignore, onRequest: (delivery) => (deliveries++, Effect.runSync(delivery.reject(true))) })
    yield* Effect.andThen(broker.publishRequest(Message.json(1)), quiet)
    assert.strictEqual(deliveries, 2)
    for (let second = 0; second < 40; second++) yield* Effect.andThen(TestClock.adjust(1000), quiet)
    assert(deliveries >= 42 && deliveries <= 50, `${deliveries} deliveries`)
    assert.isEmpty(yield* broker.deadLetters)
  }),
)

it.effect("lets the event loop turn during a backlog of instant requests", () =>
  Effect.gen(function* () {
    const broker = yield* MemoryBroker.make
    let acked = 0
    yield* Effect.replicateEffect(broker.publishRequest(Message.json(1)), 10_000, { discard: true })
    yield* broker.consume({ ...ignore, onRequest: (delivery) => (acked++, Effect.runSync(delivery.ack)) })
    yield* Effect.promise(() => new Promise((resolve) => setImmediate(resolve)))
    assert.isBelow(acked, 10_000)
    yield* Effect.repeat(quiet, { until: () => acked === 10_000 })
  }),
)

it.effect("fails a control message that is undelivered when it closes", () =>
  Effect.gen(function* () {
    const scope = yield* Scope.make()
    const broker = yield* Scope.provide(MemoryBroker.make, scope)
    const publishing = yield* Effect.forkChild(broker.publishControl(Message.json(1)), { startImmediately: true })
    yield* Scope.close(scope, Exit.void)
    assert.strictEqual((yield* Effect.flip(Fiber.join(publishing)))._tag, "Closed")
  }),
)

it.effect("delivers in the consumer's AsyncLocalStorage context, and not in the publisher's", () =>
  Effect.gen(function* () {
    const broker = yield* MemoryBroker.make
    const storage = new AsyncLocalStorage<string>()
    const seen: Array<unknown> = []
    const consuming = broker.consume({ ...ignore, onRequest: () => void seen.push(storage.getStore()) })
    storage.run("consumer", Effect.runSync, Scope.provide(consuming, yield* Effect.scope))
    storage.run("publisher", Effect.runSync, broker.publishRequest(Message.json(1)))
    yield* quiet
    assert.deepStrictEqual(seen, ["consumer"])
  }),
)
