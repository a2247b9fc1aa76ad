/** What becomes of a task that a pool cannot take. */
import * as Exit from "effect/Exit"
import { Cancelled, Closed, PoolFull } from "../../Errors.ts"
import { withoutFrames } from "../base/errorClass.ts"
import type { Bounds } from "./admission.ts"
import type { Entry } from "./entry.ts"
import { isRefusal, type Refusal, type Wait } from "./gate.ts"
import type { Ledger } from "./ledger.ts"
import { roomAt } from "./obstacle.ts"
import { type Permit, willWait } from "./permit.ts"

interface Refuser {
  readonly name: string | undefined
  readonly label: string
  readonly ledger: Ledger
  readonly policies: Bounds & { readonly whenClosed: string }
  now(): number
}

/** The fields of the `PoolFull` for a task that `wait` holds back. */
export const whyFull = (
  { ledger, name, policies }: Refuser,
  entry: Entry,
  { perKey, reason }: Wait,
  now: number,
): ConstructorParameters<typeof PoolFull>[0] => {
  const bound = ledger.admission.hasRoomIn(entry.lane) ? policies.queue : policies.queuePerKey
  const at = reason === "slot" || reason === "resume" ? Infinity : roomAt(ledger, entry, now)
  const retryAfter = at === Infinity ? undefined : Math.ceil(at - now)
  return { pool: name, queue: entry.request.wait ? bound : 0, reason, perKey, retryAfter }
}

/** A refusal under `wait: false` is an answer and no accident, and comes under overload, so it gets no stack. */
export const reject = (permit: Permit, refusal: Refusal): void => {
  const error = permit.request.wait ? refusal.error() : withoutFrames(() => refusal.error())
  permit.rejected = refusal.transient === true ? "transient" : "final"
  permit.execution?.end("failed", Exit.fail(error))
}

/** Deals with a task that was not accepted before the pool closed. */
export const turnAway = (pool: Refuser, permit: Permit): void => {
  if (pool.policies.whenClosed === "callerRuns" && !permit.ended) pool.ledger.exempt(permit, pool.now())
  else reject(permit, { error: () => new Closed({ what: pool.label }) })
}

/** Deals with a task that can neither start nor be admitted. */
export const overflow = (pool: Refuser, permit: Permit, wait: Wait, now: number): void => {
  const { ledger } = pool
  const whenFull = permit.request.wait ? pool.policies.whenFull : "reject"
  if (whenFull === "reject")
    return reject(permit, { error: () => new PoolFull(whyFull(pool, permit, wait, now)), transient: true })
  if (whenFull === "wait") return ledger.enqueue(permit, now)
  if (whenFull === "callerRuns") return ledger.exempt(permit, now)
  const dropped = ledger.admission.victim(permit) as Permit
  if (dropped !== permit) {
    ledger.release(dropped, now)
    ledger.enqueue(permit, now)
    willWait(permit)
  }
  permit.accepted = true
  dropped.execution!.stop(new Cancelled({ reason: `the ${pool.label} dropped it from a full queue` }))
}

/** Deals with a task that has just arrived, and for which the ledger has no place. */
export const decline = (pool: Refuser, permit: Permit, answer: Refusal | Wait | "closed"): void => {
  if (answer === "closed") turnAway(pool, permit)
  else if (isRefusal(answer)) reject(permit, answer)
  else overflow(pool, permit, answer, permit.arrivedAt)
}
