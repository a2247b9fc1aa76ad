import { assert, it } from "@effect/vitest"
import { AmqpBroker } from "@millrace/amqp"
import { Message, SlotServer } from "@millrace/core"
import { jsonMessage, jsonRoute } from "@millrace/promise"
import { Effect, Queue } from "effect"
import { once } from "node:events"
import { onTestFinished } from "vitest"
import { createThreadPool } from "../../threads/src/promise.ts"
import { bare, drain, open, publishAll, range, serve, until, valueOf } from "./support/clients.ts"
import { describeOnRabbit, freshName } from "./support/node.ts"
import { startProxy } from "./support/proxy.ts"

const gate = (): { readonly opened: Promise<void>; readonly open: () => void } => {
  let open!: () => void
  return { opened: new Promise((resolve) => (open = resolve)), open }
}

describeOnRabbit("a slot server on RabbitMQ", (rabbit) => {
  const left = async (name: string) => (await drain(await bare(rabbit.url), `${name}.requests`)).map(valueOf)

  it("takes as many requests as it has slots, and leaves the rest to other servers", async () => {
    const broker = await open({ url: rabbit.url })
    await publishAll(broker, range(5))
    const server = await serve(broker, {
      slots: 3,
      handler: () => ({ id: "a", run: ({ signal }) => once(signal, "abort") }),
    })
    await until(() => server.stats().protected === 3)
    assert.deepStrictEqual(await left(broker.name), [3, 4])
  })

  it("reads the job ids and the JSON of producers in other languages", async () => {
    const broker = await open({ url: rabbit.url })
    const bodies: Array<unknown> = []
    const heard: Array<string> = []
    const handler = jsonRoute(
      (value) => value,
      (body) => ({
        id: String(bodies.push(body) + 6),
        run: ({ signal }) => once(signal, "abort"),
        onControl: ({ body }) => heard.push(Buffer.from(body).toString()),
      }),
    )
    const server = await serve(broker, { slots: 3, handler })
    const channel = await bare(rabbit.url)
    const marked = '\ufeff{"größe":1}'
    for (const body of [Buffer.from(marked), Buffer.from(marked, "utf16le"), Buffer.from(marked, "utf16le").swap16()]) {
      channel.sendToQueue(`${broker.name}.requests`, body)
    }
    await until(() => server.stats().protected === 3)
    assert.deepStrictEqual(bodies, [{ größe: 1 }, { größe: 1 }, { größe: 1 }])

    const addresses = {
      object: { "x-job-id": { id: 7 } },
      number: { "x-job-id": 7 },
      long: { "x-job-id": { "!": "int64", value: 7 } },
      bytes: { "x-job-id": Buffer.from("7") },
      capitals: { "X-Job-ID": "7" },
    }
    for (const [kind, headers] of Object.entries(addresses)) {
      channel.publish(`${broker.name}.control`, "", Buffer.from(kind), { headers })
    }
    await until(() => heard.length === 4)
    assert.deepStrictEqual(heard, ["number", "long", "bytes", "capitals"])
    assert.deepStrictEqual(
      server.errors.map(({ _tag }) => _tag),
      ["InvalidHeaders"],
    )
  })

  it("interrupts a job whose connection drops, and acks only the run that follows", async () => {
    const proxy = await startProxy(rabbit.port)
    const broker = await open({ url: proxy.url })
    const runs: Array<AbortSignal> = []
    const [first, second] = [gate(), gate()]
    const run = ({ signal }: { signal: AbortSignal }) => (runs.push(signal) === 1 ? first : second).opened
    const server = await serve(broker, { slots: 2, handler: () => ({ id: "a", run }) })
    await publishAll(broker, [1])
    await until(() => runs.length === 1)
    proxy.cut()
    await until(() => runs.length === 2)
    assert.deepStrictEqual([runs[0]!.aborted, runs[1]!.aborted], [true, false])

    // If the first run's success were acked, the second run's request would be gone when it is handed back.
    first.open()
    await until(() => server.stats().protected === 1)
    const closing = server.close({ grace: 0 })
    second.open()
    await closing
    assert.deepStrictEqual(await left(broker.name), [1])
    assert.includeMembers(
      server.errors.map(({ _tag, reason }) => (_tag === "JobInterrupted" ? reason : _tag)),
      ["ConsumeFailed", "lost", "closing"],
    )
  })

  it("hands a request back while its slots are stuck, more often than maxDeliveries, and then serves it", async () => {
    const broker = await open({ url: rabbit.url, maxDeliveries: 2 })
    const stubborn = gate()
    onTestFinished(stubborn.open)
    const served: Array<number> = []
    const handler = jsonRoute(Number, (n) => ({
      id: String(n),
      run: () => (n === 0 ? stubborn.opened : served.push(n)),
    }))
    const server = await serve(broker, { slots: 1, killTimeout: 10, expandEvery: 10, handler })
    await broker.publishControl(jsonMessage(0))
    await until(() => server.stats().external === 1)
    await publishAll(broker, [1])
    await until(() => server.errors.filter(({ _tag }) => _tag === "JobNotAdded").length >= 5)
    assert.strictEqual(server.errors[0]._tag, "JobNotKilled")
    stubborn.open()
    await until(() => served.length > 0)
    assert.isEmpty(await broker.deadLetters())
  })

  it("acks the jobs that end just as it closes, and starts no request that arrives meanwhile", async () => {
    const broker = await open({ url: rabbit.url })
    const finish = gate()
    const started: Array<number> = []
    const handler = jsonRoute(Number, (n) => ({ id: String(n), run: () => (started.push(n), finish.opened) }))
    const server = await serve(broker, { slots: 110, handler })
    await publishAll(broker, range(100))
    await until(() => started.length === 100)

    const late = publishAll(broker, [100, 101, 102])
    finish.open()
    await Promise.all([server.close().then(() => broker.close()), late])
    assert.lengthOf(started, 100)
    assert.sameMembers(await left(broker.name), [100, 101, 102])
  })

  it.each([
    ["a backlog of instant jobs", 5000, true],
    ["spare slots", 2, false],
  ])("costs no request a delivery by closing, with %s", async (_, count, instant) => {
    const broker = await open({ url: rabbit.url, maxDeliveries: 1 })
    await publishAll(broker, range(count))
    for (const _ of range(15)) {
      const started = gate()
      const run = ({ signal }: { signal: AbortSignal }) => (started.open(), instant || once(signal, "abort"))
      const server = await serve(broker, { slots: 8, handler: () => ({ id: "a", run }) })
      await started.opened
      await server.close({ grace: 0 })
      assert.isEmpty(await broker.deadLetters())
    }
  })

  it("stays connected while every thread is busy for three heartbeat periods", async () => {
    const broker = await open({ url: `${rabbit.url}?heartbeat=2` })
    await using threads = createThreadPool<typeof import("./support/busy.ts")>({
      module: new URL("support/busy.ts", import.meta.url),
      size: 2,
    })
    let finished = 0
    const run = () => threads.run("spin", [6500]).then(() => finished++)
    const server = await serve(broker, { slots: 2, handler: () => ({ id: "busy", run }) })
    await publishAll(broker, [1, 2])
    await until(() => finished === 2)
    await server.close()
    assert.isEmpty(server.errors)
    assert.deepStrictEqual(
      broker.events.map(({ type }) => type),
      ["connected", "connected"],
    )
    assert.isEmpty(await left(broker.name))
  })

  it.live("in the Effect form interrupts a lost job, and hands back what outlasts the grace", () =>
    Effect.gen(function* () {
      const proxy = yield* Effect.promise(() => startProxy(rabbit.port))
      const name = freshName()
      const steps = yield* Queue.unbounded<string>()
      const run = Queue.offer(steps, "started").pipe(
        Effect.andThen(Effect.never),
        Effect.onInterrupt(() => Queue.offer(steps, "interrupted")),
      )
      yield* Effect.gen(function* () {
        const server = yield* SlotServer.make({ slots: 1, grace: 10, handler: () => ({ id: "a", run }), onEvent() {} })
        yield* server.broker.publishRequest(Message.json("long"))
        assert.strictEqual(yield* Queue.take(steps), "started")
        proxy.cut()
        assert.deepStrictEqual([yield* Queue.take(steps), yield* Queue.take(steps)], ["interrupted", "started"])
      }).pipe(Effect.scoped, Effect.provide(AmqpBroker.layer({ url: proxy.url, name, maxDeliveries: 2 })))

      assert.strictEqual(yield* Queue.take(steps), "interrupted")
      assert.deepStrictEqual(yield* Effect.promise(() => left(name)), ["long"])
    }),
  )
})
