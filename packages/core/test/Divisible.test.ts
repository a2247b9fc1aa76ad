import { assert, describe, it } from "@effect/vitest"
import { type Broker, Divisible, type Job, MemoryBroker, Message, SlotServer } from "@millrace/core"
import { Deferred, Effect } from "effect"
import { TestClock } from "effect/testing"
import * as fc from "fast-check"
import { puppet, quiet, testServer } from "./serverKit.ts"

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index)
const tick = (times = 1) =>
  Effect.replicateEffect(Effect.all([quiet, TestClock.adjust(10), quiet]), times, { discard: true })
const carried: Job.Handler = (message) => message.headers.job as Job.Job

/** Work that takes 10 ms a piece and gives the piece back, and a job for it that keeps its answers. */
const echo = (options: Partial<Divisible.Options<number, unknown, unknown, unknown>> = {}) => {
  const begun: Array<number> = []
  const answers: Array<unknown> = []
  const work = options.work ?? ((piece: number) => Effect.delay(Effect.succeed(piece), 10))
  const kind = Divisible.make({
    combine: (results) => results,
    ...options,
    work: (piece: number) => (begun.push(piece), work(piece)),
  })
  const job = (count: number) =>
    Divisible.job(kind, { id: "j", pieces: upTo(count), onResult: (whole) => Effect.sync(() => answers.push(whole)) })
  return { kind, job, begun, answers }
}

describe("on one server", () => {
  it.effect("needs no server, and completes with no pieces", () =>
    Effect.gen(function* () {
      const { job } = echo({ work: Effect.succeed })
      assert.deepStrictEqual([yield* job(3).run, yield* job(0).run], [[0, 1, 2], []])
    }),
  )

  it.effect("finishes sooner with assistants, combines in order, and acks after onResult", () =>
    Effect.gen(function* () {
      const { expand, request } = yield* testServer({ slots: 3 })
      const { answers, job } = echo()
      const { settled } = yield* request(job(9))
      yield* Effect.andThen(expand, tick(3))
      assert.deepStrictEqual([answers, settled], [[upTo(9)], ["ack"]])
    }),
  )

  it.effect("takes no more assistants than it has free pieces", () =>
    Effect.gen(function* () {
      const { events, expand, request } = yield* testServer({ slots: 8 })
      yield* Effect.all([request(echo().job(3)), expand, expand])
      assert.lengthOf(
        events.filter(({ type }) => type === "jobStarted"),
        3,
      )
    }),
  )

  it.effect("puts a displaced assistant's piece back", () =>
    Effect.gen(function* () {
      const { expand, request } = yield* testServer({ slots: 2 })
      const { answers, begun, job } = echo()
      yield* Effect.all([request(job(4)), expand, request(puppet("other")), tick(4)])
      assert.deepStrictEqual([begun, answers], [[0, 1, 1, 2, 3], [upTo(4)]])
    }),
  )

  it.effect("redoes the piece of an assistant that hangs", () =>
    Effect.gen(function* () {
      const { expand, request, stats } = yield* testServer({ slots: 2 })
      const hung = puppet("hung")
      const { answers, job } = echo({
        work: (piece) => (piece === 1 && hung.state === "new" ? hung.run : Effect.delay(Effect.succeed(piece), 10)),
      })
      yield* Effect.all([request(job(2)), expand, tick(2)])
      assert.deepStrictEqual([answers, hung.state, (yield* stats).empty], [[[0, 1]], "interrupted", 2])
    }),
  )

  it.effect("has the owner try a piece that an assistant failed on, and fails only if that fails too", () =>
    Effect.gen(function* () {
      for (const [failures, verdict] of [
        [1, "ack"],
        [2, "reject"],
      ] as const) {
        const { errors, expand, request } = yield* testServer({ slots: 2 })
        let left: number = failures
        const { begun, job } = echo({
          work: (piece) => (piece === 1 && left-- > 0 ? Effect.fail("boom") : Effect.sleep(10)),
        })
        const { settled } = yield* request(job(3))
        yield* Effect.andThen(expand, tick(3))
        assert.deepStrictEqual([settled, errors().length, begun.slice(0, 3)], [[verdict], failures, [0, 1, 1]])
        assert.strictEqual(errors().at(-1), "boom")
      }
    }),
  )
})

describe("with other servers", () => {
  const bodyOf = (message: Message.Message) => JSON.parse(new TextDecoder().decode(message.body))

  /** An owner with one slot, and a helper. `copies` says how often each message gets through. */
  const fleet = Effect.fnUntraced(function* (
    helping: Parameters<typeof echo>[0] = {},
    copies = (_note: any): number => 1,
  ) {
    const memory = yield* MemoryBroker.make
    const sent: Array<Message.Message> = []
    const broker: Broker.Broker = {
      ...memory,
      publishControl: (message) =>
        Effect.suspend(
          () => (
            sent.push(message),
            Effect.replicateEffect(memory.publishControl(message), copies(bodyOf(message)), { discard: true })
          ),
        ),
    }
    const share = { name: "echo", broker, offerEvery: 50, answerTimeout: 30 }
    const [own, other] = [echo({ share }), echo({ share, ...helping })]
    const owner = yield* testServer({ slots: 1, broker, handler: Divisible.handler(own.kind, carried) })
    const helper = yield* testServer({ slots: 2, broker, handler: Divisible.handler(other.kind, carried) })
    return { broker, own, other, owner, helper, sent, types: () => sent.map((message) => bodyOf(message).type) }
  })

  it.effect("finishes sooner with their spare slots, which are external and are freed at the end", () =>
    Effect.gen(function* () {
      const { helper, other, own, owner } = yield* fleet()
      yield* Effect.all([owner.request(own.job(12)), helper.expand, helper.expand])
      assert.include(yield* helper.stats, { external: 2 })
      yield* tick(5)
      assert.deepStrictEqual(own.answers, [upTo(12)])
      assert.isAtLeast(other.begun.length, 6)
      assert.include(yield* helper.stats, { empty: 2 })
    }),
  )

  it.effect("speaks version 1 of the wire format", () =>
    Effect.gen(function* () {
      const { helper, own, owner, sent } = yield* fleet({ work: (piece) => Effect.succeed(piece) })
      yield* Effect.all([owner.request(own.job(2), { "x-request-id": "r" }), helper.expand, tick()])
      const { helper: id, run } = bodyOf(sent[1]!)
      const headers = { "x-divisible": "echo", "x-divisible-version": "1", "x-request-id": "r" }
      const to = (jobId: string) => ({ ...headers, "x-job-id": jobId })
      assert.deepStrictEqual(
        sent.map((message) => [message.headers, bodyOf(message)]),
        [
          [headers, { type: "offer", run, owner: "j", ttl: 100 }],
          [to("j"), { type: "ask", run, helper: id }],
          [to(run), { type: "piece", run, helper: id, index: 1, value: 1 }],
          [to("j"), { type: "result", run, helper: id, index: 1, value: 1 }],
          [to(run), { type: "none", run, helper: id }],
          [to(run), { type: "end", run }],
        ],
      )
    }),
  )

  it.effect("gets a displaced helper's piece back", () =>
    Effect.gen(function* () {
      const { helper, own, owner, types } = yield* fleet()
      yield* Effect.all([
        owner.request(own.job(3)),
        helper.expand,
        helper.request(puppet("a")),
        helper.request(puppet("b")),
        tick(3),
      ])
      assert.include(types(), "release")
      assert.deepStrictEqual([own.begun, own.answers], [[0, 1, 2], [upTo(3)]])
    }),
  )

  it.effect("holds a displaced helper's slot only briefly for a broker that does not answer", () =>
    Effect.gen(function* () {
      const { broker, helper, own, owner } = yield* fleet({ work: () => Effect.never })
      const next = puppet("b")
      yield* Effect.all([owner.request(own.job(3)), helper.expand])
      broker.publishControl = () => Effect.never
      yield* Effect.all([helper.request(puppet("a")), helper.request(next), tick()])
      assert.strictEqual(next.state, "running")
      yield* tick(3)
      assert.deepStrictEqual(own.answers, [upTo(3)])
    }),
  )

  it.effect("redoes what a silent helper has, and tells it to stop", () =>
    Effect.gen(function* () {
      const { helper, own, owner } = yield* fleet({ work: () => Effect.never })
      yield* Effect.all([owner.request(own.job(3)), helper.expand, tick(3)])
      assert.deepStrictEqual([own.begun, own.answers, (yield* helper.stats).empty], [[0, 2, 1], [upTo(3)], 2])
    }),
  )

  it.effect("frees a helper's slot when the owner does not answer", () =>
    Effect.gen(function* () {
      const { helper, own, owner } = yield* fleet({}, ({ type }) => Number(type !== "ask"))
      yield* Effect.all([owner.request(own.job(9)), helper.expand, helper.expand, tick(2)])
      assert.include(yield* helper.stats, { external: 1 })
      yield* tick()
      assert.include(yield* helper.stats, { external: 0 })
    }),
  )

  it.effect("ignores late duplicates and results of other runs, and reports notes that it cannot read", () =>
    Effect.gen(function* () {
      const { broker, own, owner, sent } = yield* fleet()
      yield* Effect.all([owner.request(own.job(3)), tick()])
      const { run } = bodyOf(sent[0]!)
      const result = (fields: object, version = "1") =>
        broker.publishControl(
          Message.json(
            { type: "result", run, helper: "h", value: "wrong", ...fields },
            { ...sent[0]!.headers, "x-job-id": "j", "x-divisible-version": version },
          ),
        )
      yield* Effect.all([
        result({ index: 0 }),
        result({ index: 1, run: "old" }),
        result({ index: 9 }),
        result({ index: -1 }),
        result({ index: "1" }),
        result({ index: 1 }, "2"),
        tick(2),
      ])
      assert.deepStrictEqual([own.answers, owner.reported()], [[upTo(3)], ["InvalidBody", "InvalidHeaders"]])
    }),
  )

  it.effect("lets no result through that JSON would change", () =>
    Effect.gen(function* () {
      const { helper, own, owner } = yield* fleet({ work: () => Effect.succeed({ at: new Date() }) })
      yield* Effect.all([owner.request(own.job(2)), helper.expand, tick(2)])
      assert.deepStrictEqual(own.answers, [[0, 1]])
      assert.deepStrictEqual(helper.errors().map(String), [
        "TypeError: a result must be plain JSON data to be shared, but holds a Date",
      ])
      for (const piece of [NaN, 1n, new Map(), undefined, [() => {}], Uint8Array.of(1)]) {
        assert.throws(
          () => Divisible.job(own.kind, { id: "j", pieces: [piece as never] }),
          TypeError,
          "pieces must be plain JSON data",
        )
      }
    }),
  )

  it.effect("goes on alone when the broker refuses its offers", () =>
    Effect.gen(function* () {
      const broker = yield* Effect.scoped(MemoryBroker.make)
      assert.deepStrictEqual(yield* echo({ share: { name: "echo", broker }, work: Effect.succeed }).job(3).run, upTo(3))
    }),
  )

  it("counts each piece once, whichever messages are lost or doubled", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom(1, 1, 1, 0, 2), { minLength: 1, maxLength: 30 }),
        fc.nat(12),
        (fates, closeAt) =>
          Effect.gen(function* () {
            let count = 0
            const { helper, own, owner } = yield* fleet({}, () => fates[count++ % fates.length]!)
            const done = yield* Deferred.make<void>()
            const job = own.job(12)
            yield* owner.request({ ...job, run: Effect.andThen(job.run, Deferred.succeed(done, undefined)) })
            for (const turn of upTo(12)) {
              if (turn === closeAt) yield* Effect.forkChild(SlotServer.close(helper.server))
              yield* Effect.andThen(helper.expand, tick())
            }
            // Twelve ticks are what the owner needs alone.
            assert.isTrue(yield* Deferred.isDone(done))
            assert.deepStrictEqual(own.answers, [upTo(12)])
          }).pipe(Effect.scoped, Effect.provide(TestClock.layer()), Effect.runPromise),
      ),
      { seed: 1, numRuns: 40 },
    ))
})

it("refuses bad options", () => {
  const { kind } = echo()
  assert.throws(() => Divisible.make({ work: Effect.succeed } as never), TypeError, "combine must be a function")
  assert.throws(() => echo({ share: { name: "a" } as never }), TypeError, "share.broker must be an object")
  assert.throws(
    () => Divisible.job(kind, { id: "j", pieces: 5 as never }),
    TypeError,
    "pieces must be an array or another iterable, but got 5",
  )
  assert.throws(() => Divisible.handler(kind, carried), TypeError, "share must be set")
})

it.live("lets the event loop turn between pieces that never wait", () =>
  Effect.gen(function* () {
    let turns = 0
    const work = () => Effect.sync(() => (setImmediate(() => turns++), turns))
    const counting = Divisible.make({ work, combine: (all) => all })
    assert.deepStrictEqual(yield* Divisible.job(counting, { id: "j", pieces: [0, 1, 2] }).run, [0, 1, 2])
  }),
)
