import { assert, describe, it } from "@effect/vitest"
import { AmqpBroker, type AmqpEvent } from "@millrace/amqp"
import { AckFailed, ConsumeFailed, jsonMessage } from "@millrace/promise"
import { Effect, Queue } from "effect"
import { TestClock } from "effect/testing"
import { onTestFinished } from "vitest"
import { bare, drain, open, publishAll, range, rejection, subscribe, until, valueOf } from "./support/clients.ts"
import { describeOnRabbit, freshName } from "./support/node.ts"
import { startProxy } from "./support/proxy.ts"

describeOnRabbit("a consumer", (rabbit) => {
  const left = async ({ name }: { name: string }) =>
    (await drain(await bare(rabbit.url), `${name}.requests`)).map(valueOf)

  describe("whose connection is lost", () => {
    it("is told, loses its deliveries, and never settles an old one on the new channel", async () => {
      const proxy = await startProxy(rabbit.port)
      const broker = await open({ url: proxy.url })
      const { control, errors, request } = await subscribe(broker)
      await publishAll(broker, ["once"])
      const old = await request()
      proxy.cut()

      // Both deliveries are the first of their channel, and so have the same tag.
      const again = await request()
      assert.deepStrictEqual([old.signal!.aborted, again.signal!.aborted], [true, false])
      assert.instanceOf(errors[0], ConsumeFailed)
      assert.instanceOf(await rejection(old.ack()), AckFailed)
      assert.match((await rejection(old.reject(true))).message, /it was lost/)
      await broker.publishControl(jsonMessage("still heard"))
      assert.strictEqual(valueOf(await control()), "still heard")

      await broker.close()
      assert.deepStrictEqual(await left(broker), ["once"])
      const types = broker.events.filter(({ connection }) => connection === "consumer").map(({ type }) => type)
      assert.deepStrictEqual(types, ["connected", "disconnected", "connected"])
    })

    it("notices a silent network by its heartbeat", async () => {
      const proxy = await startProxy(rabbit.port)
      const broker = await open({ url: `${proxy.url}?heartbeat=2` })
      const { errors, request } = await subscribe(broker)
      await publishAll(broker, [1])
      const old = await request()
      proxy.silence()
      await until(() => errors.length > 0)
      assert.isTrue(old.signal!.aborted)
      proxy.cut()
      proxy.restore()
      assert.strictEqual(valueOf(await request()), 1)
    })

    it("does not come back once it is cancelled", async () => {
      const proxy = await startProxy(rabbit.port)
      const broker = await open({ url: proxy.url })
      const { cancel, errors, request } = await subscribe(broker)
      await publishAll(broker, [1])
      await request()
      await cancel()
      proxy.cut()
      await until(() => errors.length > 0)
      await until(() => publishAll(broker, [2]).catch(() => false))
      assert.deepStrictEqual(
        broker.events.filter(({ connection }) => connection === "consumer"),
        [{ type: "connected", connection: "consumer" }],
      )
    })

    it.effect("tries again after a delay that doubles up to five seconds, and starts anew after a success", () =>
      Effect.gen(function* () {
        const proxy = yield* Effect.promise(() => startProxy(rabbit.port))
        const events = yield* Queue.unbounded<AmqpEvent>()
        const onEvent = (event: AmqpEvent) => void Queue.offerUnsafe(events, event)
        yield* AmqpBroker.make({ url: proxy.url, name: freshName(), onEvent })
        yield* Queue.take(events)
        const delayUpTo = Effect.fnUntraced(function* (most: number) {
          const event = yield* Queue.take(events)
          assert(event.type === "disconnected" && event.retryIn >= most / 2 && event.retryIn <= most)
          return event.retryIn
        })

        proxy.refuse()
        for (const most of [100, 200, 400, 800, 1600, 3200, 5000]) yield* TestClock.adjust(yield* delayUpTo(most))
        const last = yield* delayUpTo(5000)
        assert.strictEqual(proxy.accepted(), 8)
        proxy.restore()
        yield* TestClock.adjust(last)
        assert.strictEqual((yield* Queue.take(events)).type, "connected")
        proxy.cut()
        yield* delayUpTo(100)
      }),
    )
  })

  describe("that RabbitMQ turns away is told, and resumes", () => {
    it("when the request queue is deleted", async () => {
      const broker = await open({ url: rabbit.url })
      const { errors, request } = await subscribe(broker)
      const channel = await bare(rabbit.url)
      await channel.deleteQueue(`${broker.name}.requests`)
      await until(() => errors.length > 0)
      assert.include(errors[0].message, `RabbitMQ cancelled the consumer of "${broker.name}.requests"`)
      // From another program, so that it is the consumer who must have declared the queue again.
      await until(async () => (await rabbit.control("list_consumers")).includes(`${broker.name}.requests`))
      channel.sendToQueue(`${broker.name}.requests`, Buffer.from("2"))
      assert.strictEqual(valueOf(await request()), 2)
    })

    it("when its control queue is deleted, and keeps its deliveries", async () => {
      const broker = await open({ url: rabbit.url, name: "deaf" })
      const { controls, errors, request } = await subscribe(broker)
      await publishAll(broker, [1])
      const held = await request()
      const [queue] = /deaf\.control\.\S+/.exec(await rabbit.control("list_queues", "name"))!
      await rabbit.control("delete_queue", queue)
      await until(() => broker.publishControl(jsonMessage("heard")).then(() => controls.length > 0))
      assert.deepStrictEqual(
        errors.map(({ reason }) => reason),
        ['RabbitMQ cancelled the consumer of "deaf.control"; it may have been deleted'],
      )
      await held.ack()
    })

    it("when an operator closes its connection", async () => {
      const broker = await open({ url: rabbit.url })
      const { errors, request } = await subscribe(broker)
      await rabbit.control("close_all_connections", "maintenance")
      await until(() => errors.length > 0 && broker.events.filter(({ type }) => type === "connected").length === 4)
      assert.match(errors[0].message, /CONNECTION_FORCED - maintenance/)
      await publishAll(broker, [1])
      assert.strictEqual(valueOf(await request()), 1)
    })

    it("when a delivery outlasts the consumer time-out", async () => {
      const configure = async (timeout: number, tick: number) => {
        await rabbit.control(
          "eval",
          `application:set_env([{rabbit, [{consumer_timeout, ${timeout}}, {channel_tick_interval, ${tick}}]}]).`,
        )
      }
      await configure(500, 100)
      onTestFinished(() => configure(1_800_000, 60_000))
      const broker = await open({ url: rabbit.url })
      const { errors, request } = await subscribe(broker)
      await publishAll(broker, ["slow"])
      const old = await request()
      assert.strictEqual(valueOf(await request()), "slow")
      assert.isTrue(old.signal!.aborted)
      assert.match(errors[0].message, /delivery acknowledgement on channel \d+ timed out/)
    })
  })

  describe("that hands a request back", () => {
    it("may do so more often than maxDeliveries, and not in a hot loop", async () => {
      const broker = await open({ url: rabbit.url, maxDeliveries: 2 })
      const { request } = await subscribe(broker, 4)
      await publishAll(broker, ["again"])
      const start = performance.now()
      for (const _ of range(8)) await (await request()).reject(true)
      assert.isAbove(performance.now() - start, 8 * 190)
      assert.strictEqual(valueOf(await request()), "again")
      assert.isEmpty(await broker.deadLetters())
    })

    it("is told if the delivery is lost meanwhile", async () => {
      const proxy = await startProxy(rabbit.port)
      const broker = await open({ url: proxy.url })
      const { request } = await subscribe(broker)
      await publishAll(broker, [1])
      const handingBack = rejection((await request()).reject(true))
      proxy.cut()
      assert.strictEqual((await handingBack)._tag, "RejectFailed")
      assert.strictEqual(valueOf(await request()), 1)
    })
  })

  describe("that closes", () => {
    it.each(["during", "after"])("gets every verdict of a burst %s the cancel to the queue", async (when) => {
      const broker = await open({ url: rabbit.url })
      await publishAll(broker, [...range(500), "untouched"])
      const { cancel, requests } = await subscribe(broker, 500)
      await until(() => requests.length === 500)
      if (when === "after") await cancel()
      const verdicts = requests.splice(0).map((delivery, n) => (n % 2 === 0 ? delivery.ack() : delivery.reject(false)))
      await Promise.all([...verdicts, broker.close()])
      assert.deepStrictEqual(await left(broker), ["untouched"])
    })

    it("has acked what it was told to in whatever order, and nothing else", async () => {
      const proxy = await startProxy(rabbit.port)
      const broker = await open({ url: proxy.url })
      await publishAll(broker, range(16))
      const { requests } = await subscribe(broker, 10)
      await until(() => requests.length === 10)
      await Promise.all([2, 0, 9, 1, 5, 4].map((n) => requests[n]!.ack()))
      await until(() => requests.length === 16)
      proxy.refuse()
      const next = await subscribe(await open({ url: rabbit.url, name: broker.name }), 16)
      await until(() => next.requests.length >= 10)
      assert.sameMembers(next.requests.map(valueOf), [3, 6, 7, 8, 10, 11, 12, 13, 14, 15])
    })

    it("hands back what is unsettled, at no cost in deliveries", async () => {
      const name = freshName()
      await publishAll(await open({ url: rabbit.url, name, maxDeliveries: 1 }), range(3))
      for (const _ of range(3)) {
        const broker = await open({ url: rabbit.url, name, maxDeliveries: 1 })
        const { requests } = await subscribe(broker, 3)
        await until(() => requests.length === 3)
        await broker.close()
        assert.strictEqual(requests[0]!.signal!.reason._tag, "Closed")
      }
      assert.sameMembers(await left({ name }), range(3))
    })

    it("ends its connection with its last settlement, and the broker ends the rest", async () => {
      const proxy = await startProxy(rabbit.port)
      const broker = await open({ url: proxy.url })
      const { cancel, request } = await subscribe(broker)
      await publishAll(broker, [1])
      const delivery = await request()
      await cancel()
      assert.strictEqual(proxy.open(), 2)
      await delivery.ack()
      assert.isFalse(delivery.signal!.aborted)
      await until(() => proxy.open() === 1)

      const unawaited = publishAll(broker, range(100))
      await Promise.all([broker.close(), broker.close(), unawaited])
      await until(() => proxy.open() === 0)
      assert.deepStrictEqual(await left(broker), range(100))
      assert.strictEqual((await rejection(broker.deadLetters()))._tag, "Closed")
    })

    it("is told if its last acks may not have arrived", async () => {
      const proxy = await startProxy(rabbit.port)
      const broker = await open({ url: proxy.url })
      const { cancel, errors, request } = await subscribe(broker)
      await publishAll(broker, [1])
      const delivery = await request()
      await cancel()
      proxy.silence()
      const acking = delivery.ack()
      await until(() => proxy.lostBytes() > 0)
      proxy.refuse()
      await acking
      assert.match(String(errors), /^AckFailed: .*the last acks may not have arrived/)
    })

    it.each(["silence", "refuse"] as const)(
      "answers everyone, and ends, when the network's mode is %s",
      async (mode) => {
        const proxy = await startProxy(rabbit.port)
        const broker = await open({ url: proxy.url, connectTimeout: 3000 })
        const { request } = await subscribe(broker)
        await publishAll(broker, [1])
        const delivery = await request()
        proxy[mode]()
        const waiting = [publishAll(broker, [2]), broker.deadLetters(), subscribe(broker)].map(rejection)
        await broker.close()
        const tags = (await Promise.all(waiting)).map((error) => error._tag)
        assert.deepStrictEqual(tags, ["PublishFailed", "Closed", "Closed"])
        assert.isTrue(delivery.signal!.aborted)
        await until(() => proxy.open() === 0)
        assert.deepStrictEqual(await left(broker), [1])
      },
    )
  })
})
