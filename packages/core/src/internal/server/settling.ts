import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import type { Delivery } from "../../Broker.ts"
import { AckFailed, RejectFailed } from "../../ServerErrors.ts"
import { afterPause, mustPause } from "../base/pace.ts"
import { descend } from "../base/stack.ts"
import { type Delay, type DetailedReject, type Failure, takesDetails } from "../broker/rejection.ts"
import { describe } from "./describe.ts"
import type { Monitor } from "./monitor.ts"
import type { Origin } from "./origin.ts"

export type Verdict =
  | { readonly type: "ack" }
  | { readonly type: "reject"; readonly details: Failure }
  | { readonly type: "requeue"; readonly details?: Delay }

const tell = (
  delivery: Pick<Delivery, "ack"> & { readonly reject: DetailedReject<Effect.Effect<void, unknown>> },
  verdict: Verdict,
): Effect.Effect<void, unknown> => {
  if (verdict.type === "ack") return delivery.ack
  const requeue = verdict.type === "requeue"
  return Effect.suspend(() =>
    takesDetails(delivery) ? delivery.reject(requeue, verdict.details) : delivery.reject(requeue),
  )
}

/** Tells the broker, reports it if that fails, and then calls `done`. */
export const settle = (
  delivery: Delivery,
  verdict: Verdict,
  origin: Origin,
  monitor: Monitor,
  jobId: string | undefined,
  done: () => void,
): void => {
  Effect.runForkWith(origin.context)(tell(delivery, verdict)).addObserver((exit) => {
    if (exit._tag === "Failure") {
      const Failed = verdict.type === "ack" ? AckFailed : RejectFailed
      const cause = Cause.squash(exit.cause)
      monitor.error(cause instanceof Failed ? cause : new Failed({ reason: describe(cause), cause }), origin, jobId)
    }
    done()
  })
}

/**
 * Runs a step that settles a delivery, in its message's `AsyncLocalStorage` context: now, or else in the next turn. A
 * broker may answer with the next delivery, so a backlog of instant jobs could overflow the stack or starve timers.
 */
export const paceSettlement = ({ ambient, context }: Origin, step: () => void): void => {
  if (mustPause(context)) afterPause(context, () => ambient.runInAsyncScope(step))
  else ambient.runInAsyncScope(() => descend(step, undefined, undefined))
}
