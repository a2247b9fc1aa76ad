import * as Effect from "effect/Effect"
import { pipeArguments } from "effect/Pipeable"
import * as check from "../base/check.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import { checkEffect } from "../base/effects.ts"
import { defaultJobIdHeader } from "../server/job.ts"
import { uniqueId } from "../server/uniqueId.ts"
import type { Options, ShareOptions } from "./options.ts"
import type { Channel } from "./wire.ts"

export const TypeId = "~@millrace/core/Divisible"

const channelOf = (share: ShareOptions): Channel => {
  const { broker, jobIdHeader = defaultJobIdHeader, name } = check.record("share", share)
  warnOfUnknown(share, ["name", "broker", "offerEvery", "answerTimeout", "jobIdHeader"], "share.")
  // oxlint-disable-next-line typescript/unbound-method -- only checked here
  check.callable("share.broker.publishControl", check.record("share.broker", broker).publishControl)
  return {
    name: check.text("share.name", name),
    broker,
    jobIdHeader: check.text("share.jobIdHeader", jobIdHeader),
    offerEvery: check.period("share.offerEvery", share.offerEvery, 1000),
    answerTimeout: check.period("share.answerTimeout", share.answerTimeout, 5000),
  }
}

/** A kind of divisible work, with its options checked and its types erased. */
export class Plan {
  readonly combine: (results: ReadonlyArray<unknown>) => unknown
  readonly channel: Channel | undefined
  private readonly onePiece: (piece: unknown) => Effect.Effect<unknown, unknown>
  private readonly prefix = `${uniqueId()}.`
  private readonly live = new Set<string>()

  constructor(options: Options<unknown, unknown, unknown, unknown>) {
    this.onePiece = check.callable("work", check.record("options", options).work)
    warnOfUnknown(options, ["work", "combine", "share"])
    this.combine = check.callable("combine", options.combine)
    this.channel = options.share === undefined ? undefined : channelOf(options.share)
  }

  get [TypeId](): typeof TypeId {
    return TypeId
  }

  pipe(): unknown {
    return pipeArguments(this, arguments)
  }

  work(piece: unknown): Effect.Effect<unknown, unknown> {
    return Effect.suspend(() => checkEffect("what work returns", this.onePiece(piece)))
  }

  /** Gives the id of a new run, which needs one `endRun`. */
  beginRun(): string {
    const run = this.prefix + uniqueId()
    this.live.add(run)
    return run
  }

  endRun(run: string): void {
    this.live.delete(run)
  }

  /** Whether the run was made here and is over. A server gets its own offers too, and they may outlast their job. */
  hasEnded(run: string): boolean {
    return run.startsWith(this.prefix) && !this.live.has(run)
  }
}
