import { assert, describe, it } from "@effect/vitest"
import { InvalidBody, MemoryBroker, Message, RetryLater, Router, SlotServer } from "@millrace/core"
import { Cause, Clock, Effect, Exit, Schema } from "effect"
import { TestClock } from "effect/testing"
import { quiet, testServer } from "./serverKit.ts"

const boom = new RangeError("boom")

const pass = (ms: number, step = 100) =>
  Effect.replicateEffect(Effect.andThen(TestClock.adjust(step), quiet), ms / step, { discard: true })

/** Publishes one request to a server whose job is `run`, and notes the attempt and the time of each run. */
const oneRequest = Effect.fnUntraced(function* (
  redelivery: SlotServer.Options["redelivery"],
  run: (runs: number) => Effect.Effect<void, unknown> = () => Effect.fail(boom),
  options: Partial<SlotServer.Options> = {},
) {
  const broker = yield* MemoryBroker.make
  const runs: Array<[attempt: number | undefined, at: number]> = []
  const handler = ({ attempt }: Message.Message) => ({
    id: "a",
    run: Effect.flatMap(Clock.currentTimeMillis, (at) => run(runs.push([attempt, at]))),
  })
  const kit = yield* testServer({ slots: 1, broker, redelivery, handler, ...options })
  yield* Effect.andThen(broker.publishRequest(Message.json(1, { kept: true })), quiet)
  const deaths = Effect.map(broker.deadLetters, (letters) =>
    letters.map(({ headers }) => ["error-name", "error-message", "attempts"].map((n) => headers[`x-millrace-${n}`])),
  )
  return { ...kit, broker, runs, deaths }
})

describe("a failed request", () => {
  it.effect("comes again after its delay, and is a dead letter that says why once its attempts are spent", () =>
    Effect.gen(function* () {
      const { deaths, errors, runs } = yield* oneRequest({ attempts: 3, delay: (n) => `${n * 200} millis` })
      yield* pass(500)
      assert.isEmpty(yield* deaths)
      yield* pass(1000)
      assert.strictEqual(runs.join(" "), "1,0 2,200 3,600")
      assert.deepStrictEqual(yield* deaths, [["RangeError", "boom", 3]])
      assert.deepStrictEqual(errors(), [boom, boom, boom])
    }),
  )

  it.effect("waits a second by default, and then twice as long up to a minute", () =>
    Effect.gen(function* () {
      const { runs } = yield* oneRequest({ attempts: 9 })
      yield* pass(200_000, 1000)
      assert.strictEqual(runs.map(([, at]) => at / 1000).join(), "0,1,3,7,15,31,63,123,183")
    }),
  )

  it.effect("holds no slot and no prefetch meanwhile, and does not hold up closing", () =>
    Effect.gen(function* () {
      const { broker, runs, server } = yield* oneRequest({ attempts: 2, delay: "1 hour" })
      yield* Effect.andThen(broker.publishRequest(Message.json(2)), quiet)
      assert.strictEqual(runs.join(" "), "1,0 1,0")
      yield* SlotServer.close(server)
      const attempts: Array<unknown> = []
      yield* SlotServer.make({
        slots: 1,
        broker,
        handler: ({ attempt }) => ({ id: "b", run: Effect.sync(() => attempts.push(attempt)) }),
      })
      yield* pass(3_600_000, 3_600_000)
      assert.deepStrictEqual(attempts, [2, 2])
    }),
  )

  it.effect("is a dead letter at once, and as it was published, without the option", () =>
    Effect.gen(function* () {
      const { broker, runs } = yield* oneRequest(undefined)
      assert.deepStrictEqual([runs, yield* broker.deadLetters], [[[1, 0]], [Message.json(1, { kept: true })]])
    }),
  )

  it.effect("starts at attempt 1 again when it is replayed, without the notes on its death", () =>
    Effect.gen(function* () {
      const seen: Array<Message.Message> = []
      const handler = (message: Message.Message) => (seen.push(message), Effect.fail(boom))
      const { broker } = yield* oneRequest({ attempts: 2, delay: 0 }, undefined, { handler })
      yield* Effect.andThen(broker.replayDeadLetters, quiet)
      assert.strictEqual(seen.map(({ attempt }) => attempt).join(), "1,2,1,2")
      assert.hasAllKeys(seen[2]!.headers, ["kept", "x-request-id"])
    }),
  )

  it.effect("is judged and recorded by the handler's own error", () =>
    Effect.gen(function* () {
      const asked: Array<unknown> = []
      const retryIf = (error: unknown) => asked.push(error) < 2
      const { deaths, reported } = yield* oneRequest({ attempts: 9, delay: 0, retryIf }, undefined, {
        handler: () => Effect.fail(boom),
      })
      assert.deepStrictEqual([asked, yield* deaths], [[boom, boom], [["RangeError", "boom", 2]]])
      assert.deepStrictEqual(reported(), ["HandlerError", "HandlerError"])
    }),
  )

  it.effect.each([
    { handler: Router.json(Schema.String, () => ({ id: "a", run: Effect.void })) },
    { handler: () => ({ id: "a", run: Effect.fail(new InvalidBody({ reason: "no" })) }) },
  ])("is never tried again if its body cannot be decoded", (options) =>
    Effect.gen(function* () {
      const { deaths } = yield* oneRequest({ attempts: 9, delay: 0, retryIf: () => true }, undefined, options)
      const [name, , attempts] = (yield* deaths)[0]!
      assert.deepStrictEqual([name, attempts], ["InvalidBody", 1])
    }),
  )

  it.effect.each([
    ["in the past", -5000, 0, 0],
    ["NaN", NaN, 1000, 0],
    ["undefined", undefined, 1000, 0],
    ["no duration", "soon", 1000, 1],
  ] as const)("copes with a computed delay that is %s", ([, delay, at, refusals]) =>
    Effect.gen(function* () {
      const { errors, runs } = yield* oneRequest({ attempts: 2, delay: () => delay as never })
      yield* pass(1000, 500)
      assert.deepStrictEqual(runs[1], [2, at])
      assert.strictEqual(errors().filter((error) => /redelivery.delay must be/.test(error.message)).length, refusals)
    }),
  )

  it.effect("is a dead letter if retryIf throws, or its delay is infinite", () =>
    Effect.gen(function* () {
      const own = new Error("own")
      const retryIf = () => {
        throw own
      }
      const thrown = yield* oneRequest({ attempts: 2, retryIf })
      assert.deepStrictEqual([thrown.errors(), yield* thrown.deaths], [[own, boom], [["RangeError", "boom", 1]]])
      assert.lengthOf(yield* (yield* oneRequest({ attempts: 2, delay: () => Infinity })).deaths, 1)
    }),
  )

  it.effect.each([
    ["text", "Error", "text"],
    [undefined, "Error", "undefined"],
    [{ _tag: "Mine", message: "plain" }, "Mine", "plain"],
    [new Error("😀".repeat(5000)), "Error", `${"😀".repeat(500)}…`],
    [Object.defineProperty({}, "name", { get: () => assert.fail() }), "Error", "its message cannot be read"],
  ] as const)("is recorded whatever it failed with, case %#", ([error, name, message]) =>
    Effect.gen(function* () {
      const { deaths } = yield* oneRequest({ attempts: 1 }, () => Effect.fail(error))
      assert.deepStrictEqual(yield* deaths, [[name, message, 1]])
    }),
  )
})

describe("RetryLater", () => {
  const later = new RetryLater({ delay: "300 millis" })

  it.effect.each([undefined, { attempts: 1 }])("uses no attempt, and is no error, with redelivery %j", (redelivery) =>
    Effect.gen(function* () {
      const { deaths, errors, runs } = yield* oneRequest(redelivery, (n) => (n < 3 ? later : Effect.void))
      yield* pass(1500)
      assert.deepStrictEqual([runs.join(" "), errors(), yield* deaths], ["1,0 1,300 1,600", [], []])
    }),
  )

  it.effect("keeps the attempts that were used, and works in a handler", () =>
    Effect.gen(function* () {
      const attempts: Array<unknown> = []
      const handler = ({ attempt }: Message.Message) => Effect.fail(attempts.push(attempt) === 2 ? later : boom)
      yield* oneRequest({ attempts: 3, delay: 100 }, undefined, { handler })
      yield* pass(1000)
      assert.deepStrictEqual(attempts, [1, 2, 2, 3])
    }),
  )

  it.effect("waits in the server, without a slot, if the broker cannot delay", () =>
    Effect.gen(function* () {
      const { request, server, stats } = yield* testServer({ slots: 1 })
      const job = { id: "a", run: Effect.fail(later) }
      const first = yield* request(job)
      yield* pass(200)
      const [second, lost] = [yield* request(job), yield* request(job)]
      assert.deepStrictEqual([first.settled, (yield* stats).empty], [[], 1])
      yield* pass(100)
      assert.deepStrictEqual([first.settled, second.settled], [["requeue"], []])
      lost.lose()
      yield* SlotServer.close(server)
      assert.deepStrictEqual([second.settled, lost.settled], [["requeue"], []])
    }),
  )
})

it.effect.each([
  [{}, /TypeError: redelivery.attempts must be an integer/],
  [3, /TypeError: redelivery must be an object/],
  [{ attempts: 0 }, /RangeError: redelivery.attempts/],
  [{ attempts: 2, delay: -1 }, /RangeError: redelivery.delay/],
  [{ attempts: 2, delay: Infinity }, /RangeError: redelivery.delay must be finite/],
  [{ attempts: 2, retryIf: async () => true }, /TypeError: redelivery.retryIf must give a boolean/],
] as const)("refuses redelivery %j", ([redelivery, message]) =>
  Effect.gen(function* () {
    const exit = yield* Effect.exit(testServer({ slots: 1, redelivery: redelivery as never }))
    assert(Exit.isFailure(exit) && Cause.hasDies(exit.cause))
    assert.match(String(Cause.squash(exit.cause)), message)
  }),
)

it.effect("refuses redelivery with a broker of the user's own", () =>
  Effect.gen(function* () {
    const broker = { publishRequest: () => Effect.void, publishControl: () => Effect.void, consume: () => Effect.void }
    const exit = yield* Effect.exit(testServer({ slots: 1, broker, redelivery: { attempts: 2 } }))
    assert(Exit.isFailure(exit) && Cause.hasDies(exit.cause))
    assert.match(String(Cause.squash(exit.cause)), /TypeError: redelivery needs a broker that can delay/)
  }),
)
