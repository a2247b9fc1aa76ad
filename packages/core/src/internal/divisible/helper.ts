import * as Clock from "effect/Clock"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Latch from "effect/Latch"
import * as Option from "effect/Option"
import { InvalidBody } from "../../ServerErrors.ts"
import type { Message } from "../../shapes/server.ts"
import { readHeader } from "../broker/message.ts"
import type { AnyJob } from "../server/job.ts"
import { requestIdHeader } from "../server/origin.ts"
import { uniqueId } from "../server/uniqueId.ts"
import type { Plan } from "./plan.ts"
import { type Channel, checkPortable, isFor, type Note, read, send, sendOnLeaving } from "./wire.ts"

type Offer = Extract<Note, { type: "offer" }>
type Piece = Extract<Note, { type: "piece" }>

/** The jobs that take up one offer: an external job, which takes the owner's answers for all of them, and its assistants. */
class HelperGroup {
  private readonly plan: Plan
  private readonly channel: Channel
  private readonly offer: Offer
  private readonly requestId: unknown
  private readonly replies = new Map<string, Deferred.Deferred<Piece | undefined>>()
  private readonly ended = Latch.makeUnsafe(false)
  private readonly idle = Latch.makeUnsafe(true)
  private members = 0
  /** Whether the owner's last answer was a piece. An offer that nobody answers thus takes only one slot. */
  private wanted = false

  constructor(plan: Plan, channel: Channel, offer: Offer, requestId: unknown) {
    this.plan = plan
    this.channel = channel
    this.offer = offer
    this.requestId = requestId
  }

  job(deadline: Date): AnyJob {
    const id = this.offer.run
    // Its assistants stop when it ends, so it stays until they have finished their pieces.
    const lead = Effect.raceFirst(Effect.andThen(this.help(), this.idle.await), this.ended.await)
    return {
      id,
      group: this.channel.name,
      deadline,
      run: Effect.suspend(() => (this.plan.hasEnded(id) ? Effect.void : lead)),
      expand: (count) => Array.from({ length: this.wanted ? count : 0 }, () => ({ id, run: this.help() })),
      onControl: (message) =>
        isFor(this.channel, message) ? Effect.map(read(message), (note) => this.receive(note)) : Effect.void,
    }
  }

  private receive(note: Note): void {
    if (note.type === "end") this.ended.openUnsafe()
    if (note.type !== "piece" && note.type !== "none") return
    const reply = this.replies.get(note.helper)
    if (reply !== undefined) Deferred.doneUnsafe(reply, Exit.succeed(note.type === "piece" ? note : undefined))
  }

  /** Works on pieces until the owner has none, or does not answer. A piece that fails here stays with the owner. */
  private help(): Effect.Effect<void, unknown> {
    const { channel, ended, offer, plan, requestId } = this
    const { owner, run } = offer
    const helper = uniqueId()
    const exchange = (note: Note): Effect.Effect<Piece | undefined, unknown> => this.exchange(helper, note)
    const working = Effect.gen(function* () {
      let piece = yield* exchange({ type: "ask", run, helper })
      while (piece !== undefined) {
        const { index } = piece
        const value = yield* Effect.onInterrupt(plan.work(piece.value), () =>
          ended.isOpen() ? Effect.void : sendOnLeaving(channel, { type: "release", run, index }, owner, requestId),
        )
        piece = yield* exchange({
          type: "result",
          run,
          helper,
          index,
          value: checkPortable("a result", value),
        })
      }
    })
    return Effect.acquireUseRelease(
      Effect.sync(() => this.count(1)),
      () => working,
      () => Effect.sync(() => this.count(-1)),
    )
  }

  /** Sends the note, and gives the piece that the owner answers with, if it does so in time. */
  private exchange(helper: string, note: Note): Effect.Effect<Piece | undefined, unknown> {
    const reply = Deferred.makeUnsafe<Piece | undefined>()
    this.replies.set(helper, reply)
    return send(this.channel, note, this.offer.owner, this.requestId).pipe(
      Effect.andThen(Deferred.await(reply)),
      Effect.timeoutOption(this.channel.answerTimeout),
      Effect.map(Option.getOrUndefined),
      Effect.onExit((exit) =>
        Effect.sync(() => {
          this.replies.delete(helper)
          if (!Exit.hasInterrupts(exit)) this.wanted = Exit.isSuccess(exit) && exit.value !== undefined
        }),
      ),
    )
  }

  private count(change: number): void {
    this.members += change
    if (this.members === 0) this.idle.openUnsafe()
    else this.idle.closeUnsafe()
  }
}

/** The external job for an offer. Its deadline counts from now, so the servers' clocks need not agree. */
export const helperJob = (plan: Plan, channel: Channel, message: Message): Effect.Effect<AnyJob, unknown> =>
  Effect.gen(function* () {
    const note = yield* read(message)
    if (note.type !== "offer") {
      const reason = `"${note.type}" came without a job id; share.jobIdHeader must be the server's jobIdHeader`
      return yield* new InvalidBody({ field: "type", reason })
    }
    const latest = 8.64e15
    const deadline = new Date(Math.min((yield* Clock.currentTimeMillis) + note.ttl, latest))
    return new HelperGroup(plan, channel, note, readHeader(message.headers, requestIdHeader)).job(deadline)
  })
