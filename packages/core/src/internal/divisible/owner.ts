import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as References from "effect/References"
import type { Message } from "../../shapes/server.ts"
import * as check from "../base/check.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import { checkEffect } from "../base/effects.ts"
import type { AnyJob } from "../server/job.ts"
import { Ledger } from "./ledger.ts"
import type { JobOptions } from "./options.ts"
import type { Plan } from "./plan.ts"
import { type Channel, checkPortable, isFor, type Note, read, send, sendOnLeaving } from "./wire.ts"

/** One run of a divisible job, on the server that owns it. */
class Run {
  readonly ledger: Ledger<unknown>
  private readonly plan: Plan
  private readonly pieces: ReadonlyArray<unknown>
  private readonly jobId: string
  private readonly requestId: unknown
  private readonly id: string
  private helped = false

  constructor(plan: Plan, pieces: ReadonlyArray<unknown>, jobId: string, requestId: unknown) {
    this.ledger = new Ledger(pieces.length)
    this.plan = plan
    this.pieces = pieces
    this.jobId = jobId
    this.requestId = requestId
    this.id = plan.beginRun()
  }

  /** Works until every piece has a result. It never waits for anyone: what is outstanding, it does again. */
  own(): Effect.Effect<void, unknown> {
    const { channel } = this.plan
    const working = this.drain(
      () => this.ledger.takeAsOwner(),
      (index) => this.attempt(index),
    )
    return channel === undefined ? working : Effect.raceFirst(working, this.offer(channel))
  }

  assist(): Effect.Effect<void, unknown> {
    const { ledger } = this
    return this.drain(
      () => ledger.takeAsAssistant(),
      (index) =>
        Effect.onError(this.attempt(index), (cause) =>
          Effect.sync(() =>
            Cause.hasInterrupts(cause) ? ledger.giveBack(index, "assistant") : ledger.markFailed(index),
          ),
        ),
    )
  }

  answer(channel: Channel, note: Note): Effect.Effect<void, unknown> {
    const { id: run, ledger } = this
    if (note.run !== run) return Effect.void
    if (note.type === "release") ledger.giveBack(note.index, "helper")
    if (note.type === "result") ledger.record(note.index, note.value)
    if (note.type !== "ask" && note.type !== "result") return Effect.void
    this.helped = true
    const { helper } = note
    const index = ledger.lend()
    const reply: Note =
      index === undefined
        ? { type: "none", run, helper }
        : { type: "piece", run, helper, index, value: this.pieces[index] }
    return send(channel, reply, run, this.requestId)
  }

  end(): Effect.Effect<void> {
    const { id: run, plan } = this
    plan.endRun(run)
    return this.helped ? sendOnLeaving(plan.channel!, { type: "end", run }, run, this.requestId) : Effect.void
  }

  /** Gives the event loop a turn between pieces, so that work which blocks it cannot starve requests and expansion. */
  private drain(
    take: () => number | undefined,
    attempt: (index: number) => Effect.Effect<void, unknown>,
  ): Effect.Effect<void, unknown> {
    return Effect.gen(function* () {
      for (let index = take(); index !== undefined; index = take()) {
        yield* attempt(index)
        yield* Effect.yieldNow
      }
    })
  }

  /** Works on a piece, and gives up if someone else is faster. */
  private attempt(index: number): Effect.Effect<void, unknown> {
    const { ledger, pieces, plan } = this
    const own = Effect.map(plan.work(pieces[index]), (result) => ledger.record(index, result))
    return Effect.raceFirst(ledger.whenRecorded(index), own)
  }

  /** Each offer outlasts the next, so that a server which expands rarely still finds one. */
  private offer(channel: Channel): Effect.Effect<never> {
    const ttl = Math.min(2 * channel.offerEvery, Number.MAX_SAFE_INTEGER)
    const once = send(channel, { type: "offer", run: this.id, owner: this.jobId, ttl }, undefined, this.requestId)
    return Effect.suspend(() => (this.ledger.free > 0 ? once : Effect.void)).pipe(
      Effect.catch((error) => Effect.logDebug("Could not offer a divisible job to other servers", error)),
      Effect.andThen(Effect.sleep(channel.offerEvery)),
      Effect.forever,
    )
  }
}

const piecesOf = (plan: Plan, given: Iterable<unknown>): ReadonlyArray<unknown> => {
  if (typeof given !== "object" || typeof given?.[Symbol.iterator] !== "function") {
    check.refuse("pieces", "an array or another iterable", given)
  }
  const pieces = [...given]
  return plan.channel === undefined ? pieces : checkPortable("pieces", pieces)
}

/** The job that owns the pieces. Its `expand` and `onControl` concern its latest run. */
export const ownerJob = (plan: Plan, options: JobOptions<unknown, unknown, unknown>): AnyJob => {
  const { deadline, group, id, onResult } = check.record("options", options)
  warnOfUnknown(options, ["id", "group", "deadline", "pieces", "onResult"])
  const pieces = piecesOf(plan, options.pieces)
  const { channel } = plan
  check.text("id", id)
  check.optionalCallable("onResult", onResult)
  let current: Run | undefined

  const collect = Effect.acquireUseRelease(
    References.CurrentLogAnnotations.useSync(({ requestId }) => (current = new Run(plan, pieces, id, requestId))),
    (run) => Effect.as(run.own(), run.ledger.results),
    (run) => {
      if (current === run) current = undefined
      return run.end()
    },
  )
  return {
    id,
    group,
    deadline,
    run: collect.pipe(
      Effect.map((results) => plan.combine(results)),
      Effect.tap((whole) =>
        onResult === undefined ? Effect.void : checkEffect("what onResult returns", onResult(whole)),
      ),
    ),
    expand(count) {
      const run = current
      if (run === undefined) return []
      return Array.from({ length: Math.min(count, run.ledger.available) }, () => ({ id, run: run.assist() }))
    },
    onControl: (message: Message) =>
      channel === undefined || !isFor(channel, message)
        ? Effect.void
        : Effect.flatMap(read(message), (note) => current?.answer(channel, note) ?? Effect.void),
  }
}
