import { assert, describe, it } from "@effect/vitest"
import { SlotServer } from "@millrace/core"
import { DateTime, Effect } from "effect"
import { TestClock } from "effect/testing"
import { delivery, elastic, puppet, quiet, testServer } from "./serverKit.ts"

const states = (...jobs: ReadonlyArray<{ state: string }>) => jobs.map(({ state }) => state)

describe("expansion", () => {
  it.effect("runs every expandEvery, and never if that is unset", () =>
    Effect.gen(function* () {
      const [timed, manual] = [
        yield* testServer({ slots: 2, expandEvery: "1 second" }),
        yield* testServer({ slots: 2 }),
      ]
      yield* Effect.all([timed.request(elastic("a")), manual.request(elastic("b")), TestClock.adjust(999)])
      assert.include(yield* timed.stats, { internal: 0 })
      yield* TestClock.adjust(2001)
      assert.include(yield* timed.stats, { internal: 1 })
      assert.lengthOf(
        timed.events.filter(({ type }) => type === "expanded"),
        3,
      )
      assert.include(yield* manual.stats, { internal: 0 })
    }),
  )

  it.effect("shares spare slots evenly, passes on what a job declines, and keeps the reserve", () =>
    Effect.gen(function* () {
      const { expand, request, stats } = yield* testServer({ slots: 14, reserve: 2 })
      const jobs = [elastic("a"), elastic("b", 1), elastic("c")]
      yield* Effect.andThen(
        Effect.forEach(jobs, (job) => request(job)),
        expand,
      )
      assert.deepStrictEqual(
        jobs.map(({ assistants }) => assistants.length),
        [4, 1, 4],
      )
      assert.include(yield* stats, { empty: 2, internal: 9 })
    }),
  )

  it.effect("gives a slot that comes free to the job with the fewest assistants", () =>
    Effect.gen(function* () {
      const { expand, request } = yield* testServer({ slots: 5 })
      const [early, late] = [elastic("a"), elastic("b")]
      yield* Effect.all([request(early), expand, request(late)])
      yield* Effect.andThen(early.assistants[0]!.succeed, expand)
      assert.deepStrictEqual([early.assistants.length, late.assistants.length], [4, 1])
    }),
  )

  it.effect("asks protected jobs, then unprotected ones, and then starts waiting jobs", () =>
    Effect.gen(function* () {
      const { control, events, expand, request } = yield* testServer({ slots: 8 })
      const middle = elastic("internal", 1)
      let calls = 0
      const owner = puppet("owner", { group: "g", expand: () => [calls++ === 0 ? middle : puppet("second")] })
      yield* Effect.all([
        request(owner),
        control({ job: elastic("external", 1) }),
        expand,
        control({ job: puppet("waiting") }),
      ])
      events.length = 0
      yield* expand
      assert.deepStrictEqual(
        events.flatMap((event) => (event.type === "jobStarted" ? [[event.jobId, event.status, event.group]] : [])),
        [
          ["second", "internal", "g"],
          ["internal/0", "internal", "g"],
          ["external/0", "external", undefined],
          ["waiting", "external", undefined],
        ],
      )
    }),
  )

  it.effect("displaces external jobs for internal assistants, but no more than it needs", () =>
    Effect.gen(function* () {
      const { control, expand, request, server, stats } = yield* testServer({ slots: 3 })
      const [older, newer] = [elastic("x"), puppet("y")]
      yield* Effect.all([control({ job: older }), control({ job: newer }), expand, request(elastic("a", 1))])
      yield* SlotServer.expand(server)
      assert.deepStrictEqual(states(older, newer), ["running", "interrupted"])
      assert.include(yield* stats, { protected: 1, internal: 1, external: 1 })
    }),
  )

  it.effect("lets a request take the slot that an assistant waits for", () =>
    Effect.gen(function* () {
      const { control, expand, request } = yield* testServer({ slots: 2 })
      const [external, owner, next] = [puppet("x", { stubborn: true }), elastic("a"), puppet("b")]
      yield* Effect.all([control({ job: external }), expand, request(owner), expand, request(next), external.succeed])
      assert.deepStrictEqual(states(next, ...owner.assistants), ["running", "new"])
    }),
  )

  it.effect("stops assistants, and theirs, when the job that they serve ends", () =>
    Effect.gen(function* () {
      const { errors, expand, request, stats } = yield* testServer({ slots: 3 })
      const middle = elastic("b", 1)
      const given = [middle]
      const owner = puppet("a", { expand: () => given.splice(0) })
      yield* Effect.all([request(owner), expand, expand, owner.succeed, quiet])
      assert.deepStrictEqual(states(middle, ...middle.assistants), ["interrupted", "interrupted"])
      assert.deepStrictEqual([(yield* stats).empty, errors()], [3, []])
    }),
  )

  it.effect("reports a bad expand or a failing assistant, and carries on", () =>
    Effect.gen(function* () {
      const { errors, expand, request, stats } = yield* testServer({ slots: 2 })
      const answers: Array<() => any> = [
        () => {
          throw new Error("boom")
        },
        () => "none",
        () => [{ id: "b" }],
        () => [{ id: "b", run: Effect.fail("failed") }],
        () => [puppet("b"), puppet("c")],
      ]
      const owner = puppet("a", { expand: () => answers.shift()!() })
      yield* Effect.all([request(owner), expand, expand, expand, expand, expand])
      assert.deepStrictEqual(errors().map(String), [
        "Error: boom",
        'InvalidJob: Invalid job: expand must give an array, but gave "none"',
        "InvalidJob: Invalid job: run must be an effect, but got undefined",
        "failed",
        "InvalidJob: Invalid job: expand gave 2 jobs, but was asked for 1",
      ])
      assert.include(yield* stats, { protected: 1, internal: 1 })
    }),
  )

  it.effect("that a listener asks for as a job starts comes after the job's first step", () =>
    Effect.gen(function* () {
      const steps: Array<string> = []
      const run = Effect.suspend(() => (steps.push("run"), Effect.never))
      const { request, server }: Effect.Success<ReturnType<typeof testServer>> = yield* testServer({
        slots: 2,
        onEvent: (event) => (event.type === "jobStarted" ? SlotServer.expand(server) : undefined),
      })
      yield* request({ id: "a", run, expand: () => (steps.push("expand"), []) })
      assert.deepStrictEqual(steps, ["run", "expand"])
    }),
  )

  it.effect("answers its caller when the server closes while an assistant waits for a slot", () =>
    Effect.gen(function* () {
      const { control, expand, request, server } = yield* testServer({ slots: 2 })
      const [external, owner] = [puppet("x", { stubborn: true }), elastic("a", 1)]
      yield* Effect.all([control({ job: external }), expand, request(owner)])
      const expanding = yield* Effect.forkChild(SlotServer.expand(server), { startImmediately: true })
      assert.isUndefined(expanding.pollUnsafe())
      yield* Effect.forkChild(SlotServer.close(server), { startImmediately: true })
      assert.isDefined(expanding.pollUnsafe())
      yield* Effect.andThen(external.succeed, quiet)
      assert.deepStrictEqual(states(owner, ...owner.assistants), ["running", "new"])
    }),
  )

  it.effect("ends even if assistants end at once, and can be called from a job as it starts", () =>
    Effect.gen(function* () {
      const { request, server } = yield* testServer({ slots: 3 })
      let runs = 0
      const expand = (count: number) =>
        Array.from({ length: count }, () => ({ id: "b", run: Effect.sync(() => runs++) }))
      const { settled } = yield* request({ id: "a", expand, run: SlotServer.expand(server) })
      assert.deepStrictEqual([runs, settled], [2, ["ack"]])
    }),
  )
})

describe("control messages", () => {
  const listening = (id: string, heard: Array<string>, name: string) =>
    puppet(id, { onControl: () => Effect.sync(() => heard.push(name)) })

  it.effect("go to every running job with the id, assistants included", () =>
    Effect.gen(function* () {
      const { control, expand, request, stats } = yield* testServer({ slots: 3, jobIdHeader: "to" })
      const heard: Array<string> = []
      const owner = Object.assign(listening("a", heard, "owner"), {
        expand: () => [listening("a", heard, "assistant")],
      })
      yield* Effect.all([request(owner), request(listening("b", heard, "other")), expand])
      const messages = [yield* control({ to: "a" }), yield* control({ to: "nobody" })]
      assert.deepStrictEqual(heard, ["owner", "assistant"])
      assert.deepStrictEqual(
        messages.map(({ settled }) => settled),
        [["ack"], ["ack"]],
      )
      assert.include(yield* stats, { waiting: 0 })
    }),
  )

  it.effect("match a job id that is a number, bytes, or under a name in another case; an object is invalid", () =>
    Effect.gen(function* () {
      const { control, reported, request } = yield* testServer({ slots: 1 })
      const heard: Array<string> = []
      yield* request(listening("42", heard, "heard"))
      yield* Effect.forEach([{ "x-job-id": 42 }, { "x-job-id": Buffer.from("42") }, { "X-Job-ID": "42" }], control)
      assert.deepStrictEqual((yield* control({ "x-job-id": { id: 42 } })).settled, ["ack"])
      assert.deepStrictEqual([heard.length, reported()], [3, ["InvalidHeaders"]])
    }),
  )

  it.effect("are not held up by a slow or failing onControl, which ends with its job", () =>
    Effect.gen(function* () {
      const { errors, request, server } = yield* testServer({ slots: 3 })
      const [slow, heard] = [puppet("slow"), [] as Array<string>]
      const jobs = [
        puppet("a", { onControl: () => slow.run }),
        puppet("a", { onControl: () => Effect.fail("boom") }),
        listening("a", heard, "heard"),
      ]
      yield* Effect.forEach(jobs, (job) => request(job))
      yield* SlotServer.control(server, delivery({ "x-job-id": "a" }))
      assert.deepStrictEqual([slow.state, errors(), heard], ["running", ["boom"], ["heard"]])
      yield* Effect.andThen(jobs[0]!.succeed, quiet)
      assert.strictEqual(slow.state, "interrupted")
    }),
  )

  it.effect("become external jobs that start in the order of arrival, however long the handler takes", () =>
    Effect.gen(function* () {
      const handler = ({ headers }: any) => Effect.delay(Effect.succeed(headers.job), headers.ms)
      const { control, expand } = yield* testServer({ slots: 1, handler })
      const [first, second] = [puppet("x"), puppet("y")]
      yield* Effect.all([control({ job: first, ms: 20 }), control({ job: second, ms: 10 }), TestClock.adjust(20)])
      assert.deepStrictEqual(states(first, second), ["new", "new"])
      yield* expand
      assert.deepStrictEqual(states(first, second), ["running", "new"])
    }),
  )

  it.effect("are acked even when the handler fails", () =>
    Effect.gen(function* () {
      const { control, reported, stats } = yield* testServer({ slots: 1, handler: () => Effect.fail("boom") })
      assert.deepStrictEqual([(yield* control({})).settled, reported()], [["ack"], ["HandlerError"]])
      assert.include(yield* stats, { waiting: 0 })
    }),
  )

  it.effect("are dropped past their deadline or at closing, which is no error", () =>
    Effect.gen(function* () {
      const { control, events, expand, reported, server, stats } = yield* testServer({ slots: 3 })
      yield* TestClock.adjust(1000)
      const jobs = [new Date(999), DateTime.makeUnsafe(1100), new Date(1101)].map((deadline) =>
        puppet("x", { deadline }),
      )
      yield* Effect.forEach(jobs, (job) => control({ job }))
      yield* TestClock.adjust(100)
      assert.include(yield* stats, { waiting: 1 })
      yield* Effect.all([expand, TestClock.adjust(100)])
      assert.deepStrictEqual(states(...jobs), ["new", "new", "running"])
      yield* Effect.all([control({ job: puppet("y") }), SlotServer.close(server), control({ job: puppet("z") })])
      assert.deepStrictEqual(
        events.flatMap((event) => (event.type === "jobDropped" ? [`${event.jobId} ${event.reason}`] : [])),
        ["x expired", "x expired", "y closing", "undefined closing"],
      )
      assert.isEmpty(reported())
    }),
  )

  it.effect("wait in a bounded list, in which slow handlers count", () =>
    Effect.gen(function* () {
      let calls = 0
      const { control, reported, stats } = yield* testServer({
        slots: 1,
        maxWaiting: 2,
        handler: () => (calls++, Effect.never),
      })
      yield* Effect.forEach([{}, {}, {}], control)
      assert.deepStrictEqual([calls, (yield* stats).waiting, reported()], [2, 2, ["JobNotAdded full"]])
    }),
  )
})
