import { assert, describe, it } from "@effect/vitest"
import { type Broker, type DeadLetterSelection, Message, SlotServer } from "@millrace/core"
import { Cause, Effect, Exit, Queue, type Scope, Stream } from "effect"

type Count = Effect.Effect<number, unknown>

interface Subject extends Broker.Broker {
  readonly deadLetters: Effect.Effect<ReadonlyArray<Message.Message>, unknown>
  readonly streamDeadLetters: Stream.Stream<Message.Message, unknown>
  readonly replayDeadLetters: Count & ((options?: DeadLetterSelection) => Count)
  discardDeadLetters(options: { readonly where: (letter: Message.Message) => boolean; readonly limit?: number }): Count
}

const numberOf = ({ headers }: Message.Message) => headers.n as number
const range = (length: number) => Array.from({ length }, (_, n) => n)
const left = (broker: Subject) => Effect.map(broker.deadLetters, (letters) => letters.map(numberOf))

/** Fails the requests until all are dead letters, and leaves no server. */
const kill = Effect.fnUntraced(function* (broker: Subject, messages: ReadonlyArray<Message.Message>) {
  const handler = () => Effect.fail(new RangeError("größe"))
  yield* SlotServer.make({ broker, slots: 8, redelivery: { attempts: 2, delay: 0 }, handler, onEvent() {} })
  yield* Effect.forEach(messages, (message) => broker.publishRequest(message), { concurrency: "unbounded" })
  yield* Effect.repeat(Effect.delay(broker.deadLetters, 5), { until: (letters) => letters.length >= messages.length })
}, Effect.scoped)

const numbered = (count: number) => range(count).map((n) => Message.json(n, { n }))

/** Starts a server, and gives what takes the next message that its handler saw. */
const serve = Effect.fnUntraced(function* (broker: Subject) {
  const seen = yield* Queue.unbounded<Message.Message>()
  const handler = (message: Message.Message) => Effect.as(Queue.offer(seen, message), { id: "a", run: Effect.void })
  yield* SlotServer.make({ broker, slots: 1, handler })
  return { next: Queue.take(seen) }
})

const defectOf = (effect: Effect.Effect<unknown, unknown>) =>
  Effect.map(Effect.exit(effect), (exit) => {
    assert(Exit.isFailure(exit) && Cause.hasDies(exit.cause))
    return String(Cause.squash(exit.cause))
  })

/** What our own brokers do beyond the `Broker` interface. `make` is as for `brokerContract`. */
export const deadLetterContract = (name: string, make: Effect.Effect<Subject, unknown, Scope.Scope>): void => {
  const test = (title: string, body: (broker: Subject) => Generator<Effect.Effect<unknown, unknown, Scope.Scope>>) =>
    it.live(title, () => Effect.flatMap(make, (broker) => Effect.gen(() => body(broker))))

  describe(`the dead letters of ${name}`, () => {
    test("say why they died, keep their properties, and start afresh when replayed", function* (broker) {
      const texts = { contentType: "a", contentEncoding: "b", correlationId: "c", replyTo: "d", messageId: "e" }
      const properties = { ...texts, type: "f", timestamp: 1_700_000_000 }
      yield* kill(broker, [{ ...Message.json(1, { "x-request-id": "r" }), properties, attempt: 7 }])
      const [letter] = yield* broker.deadLetters
      assert.deepInclude(letter!, { attempt: 2, properties })
      assert.include(letter!.headers, {
        "x-millrace-error-name": "RangeError",
        "x-millrace-error-message": "größe",
        "x-millrace-attempts": 2,
      })
      assert.strictEqual(yield* Effect.andThen(Effect.void, broker.replayDeadLetters.pipe(Effect.orDie)), 1)
      assert.deepInclude(yield* (yield* serve(broker)).next, {
        attempt: 1,
        properties,
        headers: { "x-request-id": "r" },
      })
    })

    test("are streamed, and stay, also when the reader leaves early", function* (broker) {
      assert.isEmpty(yield* Stream.runCollect(broker.streamDeadLetters))
      yield* kill(broker, numbered(20))
      assert.lengthOf(yield* Stream.runCollect(Stream.take(broker.streamDeadLetters, 5)), 5)
      assert.sameMembers((yield* Stream.runCollect(broker.streamDeadLetters)).map(numberOf), range(20))
    })

    test("are replayed and discarded by a predicate, up to a limit", function* (broker) {
      yield* kill(broker, numbered(20))
      assert.strictEqual(yield* broker.discardDeadLetters({ where: (letter) => numberOf(letter) >= 10 }), 10)
      assert.strictEqual(yield* broker.replayDeadLetters({ limit: 0 }), 0)
      assert.strictEqual(
        yield* broker.replayDeadLetters({ where: (letter) => numberOf(letter) % 2 === 1, limit: 3 }),
        3,
      )
      const { next } = yield* serve(broker)
      const replayed = (yield* Effect.all([next, next, next])).map(numberOf)
      assert.isTrue(replayed.every((n) => n % 2 === 1))
      assert.sameMembers([...replayed, ...(yield* left(broker))], range(10))
    })

    test("stay when the selection is bad", function* (broker) {
      yield* kill(broker, numbered(2))
      const discard = (options: unknown) => defectOf(broker.discardDeadLetters(options as never))
      assert.match(yield* discard(undefined), /TypeError: where must be a function/)
      assert.match(yield* discard({ where: () => Promise.resolve(false) }), /where must give a boolean at once/)
      assert.match(yield* discard({ where: () => assert.fail("own") }), /own/)
      assert.match(yield* defectOf(broker.replayDeadLetters({ limit: -1 })), /RangeError: limit must be/)
      assert.sameMembers(yield* left(broker), [0, 1])
    })

    test("never come of properties that AMQP cannot carry, which are refused", function* (broker) {
      const publish = (properties: unknown) =>
        defectOf(broker.publishRequest({ ...Message.json(1), properties } as never))
      assert.match(yield* publish({ replyTo: "ü".repeat(128) }), /RangeError: message.properties.replyTo .* 255 bytes/)
      assert.match(yield* publish({ messageId: 7 }), /TypeError: message.properties.messageId/)
      assert.match(yield* publish({ timestamp: new Date() }), /TypeError: message.properties.timestamp/)
    })
  })
}
