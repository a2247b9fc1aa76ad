import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import type { Delivery } from "../../Broker.ts"
import { AckFailed, RejectFailed } from "../../ServerErrors.ts"
import { launch } from "../work.ts"
import { describe } from "./describe.ts"
import type { Monitor } from "./monitor.ts"
import type { Origin } from "./origin.ts"

export type Verdict = "ack" | "reject" | "requeue"

/** Tells the broker, reports it if that fails, and then calls `done`. */
export const settle = (
  delivery: Delivery,
  verdict: Verdict,
  origin: Origin,
  monitor: Monitor,
  jobId: string | undefined,
  done: () => void,
): void => {
  const effect: Effect.Effect<void, unknown> =
    verdict === "ack" ? delivery.ack : Effect.suspend(() => delivery.reject(verdict === "requeue"))
  launch(effect, {
    context: origin.context,
    worker: undefined,
    done(exit) {
      if (exit._tag === "Failure") {
        const Failure = verdict === "ack" ? AckFailed : RejectFailed
        const cause = Cause.squash(exit.cause)
        monitor.error(cause instanceof Failure ? cause : new Failure({ reason: describe(cause), cause }), origin, jobId)
      }
      done()
    },
  })
}
