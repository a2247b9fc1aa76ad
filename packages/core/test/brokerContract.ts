import { assert, describe, it } from "@effect/vitest"
import { type Broker, Message } from "@millrace/core"
import { Cause, Effect, Exit, Queue, Scope } from "effect"

/** A broker under test, with the extras that every broker of ours has. */
export interface Subject extends Broker.Broker {
  readonly deadLetters: Effect.Effect<ReadonlyArray<Message.Message>, unknown>
  readonly replayDeadLetters: Effect.Effect<number, unknown>
}

const valueOf = (message: Message.Message): unknown => JSON.parse(new TextDecoder().decode(message.body))

const subscribe = Effect.fnUntraced(function* (broker: Broker.Broker, prefetch: number) {
  const requests = yield* Queue.unbounded<Broker.Delivery>()
  const controls = yield* Queue.unbounded<Broker.Delivery>()
  const scope = yield* Scope.fork(yield* Effect.scope)
  const consuming = broker.consume({
    prefetch,
    onRequest: (delivery) => void Queue.offerUnsafe(requests, delivery),
    onControl: (delivery) => void Queue.offerUnsafe(controls, delivery),
    onError: () => {},
  })
  yield* Scope.provide(consuming, scope)
  const control = Effect.tap(Queue.take(controls), (delivery) => delivery.ack)
  return {
    request: Queue.take(requests),
    control,
    cancel: Scope.close(scope, Exit.void),
    /** How many requests have come and not been taken, once a control message has made the round trip. */
    untaken: broker
      .publishControl(Message.json("marker"))
      .pipe(Effect.andThen(control), Effect.andThen(Queue.size(requests))),
  }
})

const publish = (broker: Broker.Broker, ...values: ReadonlyArray<unknown>) =>
  Effect.forEach(values, (value) => broker.publishRequest(Message.json(value)))

/** A real broker moves a rejected request in its own time. */
const deadLetters = (broker: Subject, count: number) =>
  Effect.repeat(Effect.delay(broker.deadLetters, 5), { until: (letters) => letters.length >= count })

/** What every broker must do. `make` gives one with empty queues of its own, and runs on the live clock. */
export const brokerContract = (name: string, make: Effect.Effect<Subject, unknown, Scope.Scope>): void => {
  const test = (title: string, body: (broker: Subject) => Generator<Effect.Effect<unknown, unknown, Scope.Scope>>) =>
    it.live(title, () => Effect.flatMap(make, (broker) => Effect.gen(() => body(broker))))

  describe(`${name} keeps the broker contract`, () => {
    test("keeps requests until there is a consumer, and delivers them in order", function* (broker) {
      yield* publish(broker, 1, 2, 3)
      const { request } = yield* subscribe(broker, 3)
      assert.deepStrictEqual((yield* Effect.all([request, request, request])).map(valueOf), [1, 2, 3])
    })

    test("carries headers and any bytes unchanged", function* (broker) {
      const { request } = yield* subscribe(broker, 2)
      const body = Uint8Array.from({ length: 256 }, (_, byte) => byte)
      const headers = { text: "größe", count: 7, flag: true }
      yield* broker.publishRequest({ headers, body })
      yield* broker.publishRequest({ headers: {}, body: new Uint8Array() })
      const delivery = yield* request
      assert.deepInclude(delivery.headers, headers)
      assert.deepStrictEqual([...delivery.body], [...body])
      assert.strictEqual((yield* request).body.length, 0)
    })

    test("is not affected by changes to a message once it is published", function* (broker) {
      const message = { headers: { n: 1 }, body: Uint8Array.of(1) }
      yield* broker.publishRequest(message)
      message.headers.n = message.body[0] = 2
      const delivery = yield* (yield* subscribe(broker, 1)).request
      assert.deepStrictEqual([delivery.headers.n, delivery.body[0]], [1, 1])
    })

    test("hands a request back as it was sent, whatever its consumer did to it", function* (broker) {
      const sent = () => ({ headers: { plan: { steps: ["a", "b"] }, key: Buffer.of(1) }, body: Uint8Array.of(1, 2, 3) })
      yield* broker.publishRequest(sent())
      const { request } = yield* subscribe(broker, 1)
      const first = yield* request
      const { key, plan } = first.headers as ReturnType<typeof sent>["headers"]
      plan.steps.shift()
      key.fill(0)
      first.body.fill(0)
      yield* first.reject(true)
      const again = yield* request
      assert.deepInclude(again.headers, sent().headers)
      assert.deepStrictEqual([...again.body], [1, 2, 3])
    })

    test("holds back requests beyond the prefetch, but not control messages", function* (broker) {
      const { request, untaken } = yield* subscribe(broker, 2)
      yield* publish(broker, 1, 2, 3)
      const [first] = yield* Effect.all([request, request])
      assert.strictEqual(yield* untaken, 0)
      yield* first.ack
      assert.strictEqual(valueOf(yield* request), 3)
    })

    test("gives each request to one consumer", function* (broker) {
      const [a, b] = [yield* subscribe(broker, 2), yield* subscribe(broker, 2)]
      yield* publish(broker, 1, 2, 3, 4)
      const all = yield* Effect.all([a.request, a.request, b.request, b.request])
      assert.sameMembers(all.map(valueOf), [1, 2, 3, 4])
    })

    test("gives each control message to all who are consuming, in order", function* (broker) {
      yield* broker.publishControl(Message.json("too early"))
      const consumers = [yield* subscribe(broker, 1), yield* subscribe(broker, 1)]
      yield* broker.publishControl(Message.json(1, { to: "all" }))
      yield* broker.publishControl(Message.json(2))
      for (const { control } of consumers) {
        const both = yield* Effect.all([control, control])
        assert.deepStrictEqual(both.map(valueOf), [1, 2])
        assert.strictEqual(both[0].headers.to, "all")
      }
    })

    test("forgets an acked request", function* (broker) {
      const first = yield* subscribe(broker, 1)
      yield* publish(broker, 1)
      yield* (yield* first.request).ack
      yield* first.cancel
      yield* publish(broker, 2)
      assert.strictEqual(valueOf(yield* (yield* subscribe(broker, 1)).request), 2)
      assert.isEmpty(yield* broker.deadLetters)
    })

    test("hands a requeued request out again and again, with its headers", function* (broker) {
      const { request } = yield* subscribe(broker, 1)
      yield* broker.publishRequest(Message.json("again", { kept: "yes" }))
      for (let round = 0; round < 6; round++) yield* (yield* request).reject(true)
      const last = yield* request
      assert.deepStrictEqual([valueOf(last), last.headers.kept], ["again", "yes"])
      assert.isEmpty(yield* broker.deadLetters)
    })

    test("keeps a rejected request as a dead letter, until it is replayed", function* (broker) {
      const { request, untaken } = yield* subscribe(broker, 1)
      yield* broker.publishRequest(Message.json("bad", { kept: "yes" }))
      yield* (yield* request).reject(false)
      assert.deepStrictEqual((yield* deadLetters(broker, 1)).map(valueOf), ["bad"])
      assert.strictEqual((yield* deadLetters(broker, 1))[0]!.headers.kept, "yes")
      assert.strictEqual(yield* untaken, 0)

      assert.strictEqual(yield* broker.replayDeadLetters, 1)
      assert.strictEqual(valueOf(yield* request), "bad")
      assert.isEmpty(yield* broker.deadLetters)
    })

    test("refuses to settle a delivery twice, and carries on", function* (broker) {
      const { request } = yield* subscribe(broker, 1)
      yield* publish(broker, 1, 2)
      const delivery = yield* request
      yield* delivery.ack
      assert.strictEqual((yield* Effect.flip(delivery.ack))._tag, "AckFailed")
      assert.strictEqual((yield* Effect.flip(delivery.reject(true)))._tag, "RejectFailed")
      assert.strictEqual(valueOf(yield* request), 2)
    })

    test("gives a cancelled consumer no requests, but control messages until it has settled", function* (broker) {
      const leaving = yield* subscribe(broker, 2)
      yield* publish(broker, 1)
      const held = yield* leaving.request
      yield* leaving.cancel
      yield* publish(broker, 2)
      assert.strictEqual(yield* leaving.untaken, 0)
      assert.isFalse(held.signal?.aborted ?? false)

      yield* held.reject(true)
      const { request } = yield* subscribe(broker, 2)
      assert.sameMembers((yield* Effect.all([request, request])).map(valueOf), [1, 2])
    })

    test("dies of something that is not a message", function* (broker) {
      const exit = yield* Effect.exit(broker.publishRequest({ headers: {}, body: "text" as never }))
      assert(Exit.isFailure(exit) && Cause.hasDies(exit.cause))
      assert.match(String(Cause.squash(exit.cause)), /TypeError: message.body must be a Uint8Array, but got "text"/)
    })

    it.live("loses its unsettled deliveries when it closes, and takes no more", () =>
      Effect.gen(function* () {
        const scope = yield* Scope.make()
        const broker = yield* Scope.provide(make, scope)
        yield* publish(broker, 1)
        const delivery = yield* (yield* subscribe(broker, 1)).request
        yield* Scope.close(scope, Exit.void)

        assert.isTrue(delivery.signal?.aborted)
        assert.strictEqual((yield* Effect.flip(delivery.ack))._tag, "AckFailed")
        assert.strictEqual((yield* Effect.flip(publish(broker, 2)))._tag, "Closed")
        assert.strictEqual((yield* Effect.flip(broker.publishControl(Message.json(3))))._tag, "Closed")
        assert.strictEqual((yield* Effect.flip(subscribe(broker, 1)))._tag, "Closed")
      }),
    )
  })
}
