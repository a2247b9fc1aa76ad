import { assert, it } from "@effect/vitest"
import { type Job, type Message, type ServerEvent, SlotServer, type SlotStatus } from "@millrace/core"
import { Deferred, Effect, Exit, type Fiber } from "effect"
import { TestClock } from "effect/testing"
import * as fc from "fast-check"
import { delivery, quiet } from "../serverKit.ts"

const numRuns = Number(process.env.MODEL_RUNS ?? 200)
const seed = Number(process.env.MODEL_SEED ?? 1)
const killTimeout = 100

const rarely = fc.nat(4).map((n) => n === 4)
const pick = fc.nat(20)
const script = fc.record({
  handler: fc.constantFrom("plain", "plain", "plain", "plain", "slow", "fails", "invalid"),
  appetite: fc.nat(3),
  stubborn: rarely,
  stubbornAssistants: rarely,
  settlingFails: rarely,
})
const command = fc.oneof(
  { weight: 10, arbitrary: fc.record({ type: fc.constant("request"), script }) },
  { weight: 5, arbitrary: fc.record({ type: fc.constant("offer"), script }) },
  { weight: 10, arbitrary: fc.record({ type: fc.constant("expand") }) },
  {
    weight: 12,
    arbitrary: fc.record({ type: fc.constantFrom("succeed", "succeed", "fail", "address", "lose"), pick }),
  },
  { weight: 6, arbitrary: fc.record({ type: fc.constant("wait"), ms: fc.constantFrom(10, 50, 100) }) },
  { weight: 1, arbitrary: fc.record({ type: fc.constant("close"), grace: fc.constantFrom(0, 60, Infinity) }) },
)
const scenario = fc.record({
  slots: fc.integer({ min: 1, max: 5 }),
  reserve: fc.constantFrom(0, 0, 1),
  expandEvery: fc.constantFrom(undefined, 70),
  commands: fc.array(command, { maxLength: 60, size: "max" }),
})

type Value<A> = A extends fc.Arbitrary<infer T> ? T : never
type Script = Value<typeof script>

/** What has really happened to a job, as seen from inside it. The server's own account is checked against this. */
interface Run {
  readonly id: string
  readonly status: SlotStatus
  readonly served: Run | undefined
  readonly gate: Deferred.Deferred<void, string>
  state: "new" | "running" | "stopping" | "succeeded" | "failed" | "interrupted"
  interruptedAt: number | undefined
  heard: number
}

interface Sent {
  readonly id: string
  readonly kind: "request" | "control"
  readonly script: Script | undefined
  readonly delivery: ReturnType<typeof delivery>
  handler: "uncalled" | "running" | "done"
  run: Run | undefined
  lost: boolean
  /** The row of the table that came to apply first. */
  fate: { readonly settled: ReadonlyArray<string>; readonly error: string | undefined } | undefined
}

/** The rows that the scenarios have reached, so that the test cannot pass by reaching none. */
const reached = new Set<string>()

const play = Effect.fnUntraced(function* ({ commands, expandEvery, reserve, slots }: Value<typeof scenario>) {
  const clock = yield* TestClock.testClockWith(Effect.succeed)
  const now = () => clock.currentTimeMillisUnsafe()
  const runs: Array<Run> = []
  const sent: Array<Sent> = []
  const events: Array<ServerEvent> = []
  /** Found inside jobs, where a throw would be taken for the job's own failure. */
  const faults: Array<string> = []
  const must = (holds: boolean, what: string) => holds || faults.push(what)
  let closedAt: number | undefined
  let graceEnd = Infinity

  const alive = () => runs.filter(({ state }) => state === "running" || state === "stopping")
  const running = (status?: SlotStatus) =>
    runs.filter((run) => run.state === "running" && (status ?? run.status) === run.status)
  const isStuck = (run: Run) => run.state === "stopping" && now() - run.interruptedAt! >= killTimeout

  const makeJob = (id: string, status: SlotStatus, served: Run | undefined, plan: Script, from: Sent): Job.Job => {
    const run: Run = {
      id,
      status,
      served,
      gate: Deferred.makeUnsafe(),
      state: "new",
      interruptedAt: undefined,
      heard: 0,
    }
    const stubborn = served === undefined ? plan.stubborn : plan.stubbornAssistants
    runs.push(run)
    if (served === undefined) from.run = run
    const begin = () => {
      must(run.state === "new", `${id} starts once`)
      run.state = "running"
      must(alive().length <= slots - (status === "protected" ? 0 : reserve), `${id} keeps the limit and the reserve`)
      must(closedAt === undefined && !(status === "protected" && from.lost), `${id} does not start once called off`)
    }
    const interrupt = () => {
      must(status !== "protected" || from.lost || now() >= graceEnd, `${id} is protected`)
      run.state = "stopping"
      run.interruptedAt = now()
      return stubborn ? Effect.ignore(Deferred.await(run.gate)) : Effect.void
    }
    const appetite = served === undefined ? plan.appetite : plan.appetite % 2
    return {
      id,
      run: Effect.sync(begin).pipe(
        Effect.andThen(Effect.onInterrupt(Deferred.await(run.gate), interrupt)),
        Effect.onExit((exit) =>
          Effect.sync(
            () =>
              (run.state = Exit.isSuccess(exit) ? "succeeded" : run.state === "stopping" ? "interrupted" : "failed"),
          ),
        ),
      ),
      expand: (count) =>
        Array.from({ length: Math.min(count, appetite) }, () =>
          makeJob(`${id}/${runs.length}`, status === "external" ? status : "internal", run, plan, from),
        ),
      onControl: () =>
        Effect.andThen(
          Effect.sync(() => run.heard++),
          Effect.never,
        ),
    }
  }

  const handler = ({ headers }: Message.Message) => {
    const from = sent.find(({ id }) => id === headers["x-request-id"])!
    const plan = from.script!
    const make = () => {
      from.handler = "done"
      if (plan.handler === "fails") throw new Error("handler")
      if (plan.handler === "invalid") return {} as Job.Job
      return makeJob(from.id, from.kind === "request" ? "protected" : "external", undefined, plan, from)
    }
    from.handler = "running"
    return plan.handler === "slow" ? Effect.delay(Effect.sync(make), 30) : make()
  }

  const onEvent = (event: ServerEvent) => {
    events.push(event)
    const error: any = "error" in event ? event.error : undefined
    if (event.type === "error" && error._tag === "JobNotAdded" && error.reason === "full") {
      must(
        running("internal").length + running("external").length === 0 && alive().length === slots,
        "nothing that could be served is turned away",
      )
    }
    if (event.type === "jobStopped" && error?.reason === "displaced") reached.add(`displaced ${event.status}`)
  }

  const server = yield* SlotServer.make({ slots, reserve, expandEvery, killTimeout, handler, onEvent })
  const callers: Array<Fiber.Fiber<void>> = []
  const call = (effect: Effect.Effect<void>) =>
    Effect.map(Effect.forkChild(effect, { startImmediately: true }), (fiber) => callers.push(fiber))

  const send = (kind: Sent["kind"], plan: Script | undefined, headers?: object) => {
    const id = `m${sent.length}`
    const made = delivery({ "x-request-id": id, ...headers }, plan?.settlingFails ? Effect.fail("wire") : Effect.void)
    sent.push({
      id,
      kind,
      script: plan,
      delivery: made,
      handler: "uncalled",
      run: undefined,
      lost: false,
      fate: undefined,
    })
    return call((kind === "request" ? SlotServer.request : SlotServer.control)(server, made))
  }

  const reportedFor = ({ id }: Sent): Array<string> =>
    events.flatMap((event) => {
      const own = event.type === "error" && event.requestId === id && (event.jobId ?? id) === id
      return own ? [(event.error as any)._tag ?? event.error] : []
    })

  /** The table: how a request must have been settled by now, and what must have been reported. */
  const fateOf = (request: Sent): Sent["fate"] => {
    const { run, script: plan } = request
    const stopped = run !== undefined && (run.state === "interrupted" || isStuck(run))
    const unstarted = run === undefined || run.state === "new"
    if (request.lost) return stopped || unstarted ? { settled: [], error: "JobInterrupted" } : undefined
    if (request.handler === "done" && run === undefined) {
      return { settled: ["reject"], error: plan!.handler === "fails" ? "HandlerError" : "InvalidJob" }
    }
    if (run?.state === "succeeded") return { settled: ["ack"], error: undefined }
    if (run?.state === "failed") return { settled: ["reject"], error: "job" }
    if (stopped) return { settled: ["requeue"], error: "JobInterrupted" }
    // Whether a full server was right to turn it away is checked at that moment, in `onEvent`.
    const refused = closedAt !== undefined || reportedFor(request).includes("JobNotAdded")
    return unstarted && refused ? { settled: ["requeue"], error: "JobNotAdded" } : undefined
  }

  const check = Effect.gen(function* () {
    assert.deepStrictEqual(faults, [])
    for (const message of sent) {
      if (message.kind === "control") assert.deepStrictEqual(message.delivery.settled, ["ack"])
      if (message.kind === "control") continue
      const { error, settled } = (message.fate ??= fateOf(message)) ?? { settled: [], error: undefined }
      const failure =
        settled.length > 0 && message.script!.settlingFails && (settled[0] === "ack" ? "AckFailed" : "RejectFailed")
      const expected = [error, failure].filter((tag) => typeof tag === "string")
      assert.deepStrictEqual(message.delivery.settled, settled, message.id)
      assert.deepStrictEqual(
        reportedFor(message).filter((tag) => tag !== "JobNotKilled"),
        expected,
        message.id,
      )
      if (message.fate !== undefined) reached.add(`${settled[0] ?? "none"} ${expected.at(-1) ?? ""}`.trim())
    }

    const count = (status: SlotStatus) => alive().filter((run) => run.status === status && !isStuck(run)).length
    const stuck = alive().filter(isStuck)
    assert.include(yield* SlotServer.stats(server), {
      empty: slots - alive().length,
      protected: count("protected"),
      internal: count("internal"),
      external: count("external"),
      stuck: stuck.length,
    })
    for (const { id } of stuck) {
      const said = events.filter(
        (event) => event.type === "error" && event.jobId === id && (event.error as any)._tag === "JobNotKilled",
      )
      assert.lengthOf(said, 1)
      reached.add("stuck")
    }
    const waiting = sent.filter(
      ({ fate, kind, run }) => kind === "request" && fate === undefined && run?.state === "new",
    )
    if (waiting.length > 0) assert.strictEqual(alive().length, slots, "a request waits only on a full server")
    assert.isAtMost(
      waiting.length,
      alive().length - running().length - stuck.length,
      "and only for a job that is stopping",
    )
    for (const { id, served } of running())
      assert.strictEqual(served?.state ?? "running", "running", `${id} is no orphan`)
    if (closedAt !== undefined) assert.isEmpty(running("external"))
    if (now() >= graceEnd) assert.isEmpty(running())
  })

  const close = (grace: number) => {
    closedAt ??= now()
    graceEnd = Math.min(graceEnd, now() + grace)
    return call(SlotServer.close(server, { grace }))
  }

  const step = Effect.fnUntraced(function* (next: Value<typeof command>) {
    const among = <A>(all: ReadonlyArray<A>) => ("pick" in next ? all[next.pick % all.length] : undefined)
    const target = among(alive())
    if (next.type === "request") {
      const [internal, external] = [running("internal"), running("external")]
      yield* Effect.andThen(send("request", next.script), quiet)
      const hit = (before: Array<Run>) => before.filter(({ state }) => state !== "running").length
      assert.isAtMost(hit(internal) + hit(external), 1, "a request displaces one job at most")
      if (external.length > 0) assert.strictEqual(hit(internal), 0, "external jobs go first")
    } else if (next.type === "offer") yield* send("control", next.script)
    else if (next.type === "expand") yield* call(SlotServer.expand(server))
    else if (next.type === "close") yield* close(next.grace)
    else if (next.type === "wait") {
      // In small steps, so that the table is checked between any two timers.
      for (let ms = 0; ms < next.ms; ms += 10) yield* Effect.all([TestClock.adjust(10), quiet, check])
    } else if (next.type === "lose") {
      const request = among(sent.filter(({ fate, kind }) => kind === "request" && fate === undefined))
      if (request !== undefined) Object.assign(request, { lost: true }).delivery.lose()
    } else if (target !== undefined && next.type === "address") {
      const expected = runs.map((run) => run.heard + Number(run === target && run.state === "running"))
      yield* send("control", undefined, { "x-job-id": target.id })
      assert.deepStrictEqual(
        runs.map(({ heard }) => heard),
        expected,
      )
    } else if (target !== undefined) {
      yield* Deferred.done(target.gate, next.type === "succeed" ? Exit.void : Exit.fail("job"))
    }
    yield* Effect.andThen(quiet, check)
  })

  const releaseAll = Effect.suspend(() => Effect.forEach(runs, ({ gate }) => Deferred.succeed(gate, undefined)))
  yield* Effect.ensuring(Effect.forEach([...commands, { type: "close", grace: 0 } as const], step), releaseAll)
  yield* Effect.andThen(quiet, check)
  assert.isEmpty(alive())
  assert.isEmpty(
    sent.filter(({ fate, kind }) => kind === "request" && fate === undefined),
    "every request learns its fate",
  )
  assert.isEmpty(
    callers.filter((fiber) => fiber.pollUnsafe() === undefined),
    "every call returns",
  )
})

it(
  "settles each delivery as the table says, and keeps the slot limit, whatever happens",
  { timeout: 60_000 + numRuns * 200 },
  async () => {
    await fc.assert(
      fc.asyncProperty(scenario, (each) =>
        Effect.runPromise(play(each).pipe(Effect.scoped, Effect.provide(TestClock.layer()))),
      ),
      { numRuns, seed },
    )
    if (numRuns < 200) return
    assert.includeMembers(
      [...reached],
      [
        "ack",
        "ack AckFailed",
        "reject HandlerError",
        "reject InvalidJob",
        "reject job",
        "reject RejectFailed",
        "requeue JobNotAdded",
        "requeue JobInterrupted",
        "none JobInterrupted",
        "displaced internal",
        "displaced external",
        "stuck",
      ],
    )
  },
)
