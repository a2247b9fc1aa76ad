/** What a pool would do with a task, found out without offering one. It leaves no trace in totals or events. */
import { PoolFull } from "../../Errors.ts"
import { withoutFrames } from "../base/errorClass.ts"
import { checkAll, isRefusal, type Refusal } from "../pool/gate.ts"
import { noSlot, obstacleOf } from "../pool/obstacle.ts"
import { permitFor, type RunSettings } from "../pool/permit.ts"
import type { Pool } from "../pool/pool.ts"
import { whyFull } from "../pool/refusals.ts"

/** Why a task could not start now. */
export interface Busy {
  /** Whether only its own key is held back. */
  readonly perKey: boolean
  error(): PoolFull
}

/** Whether the pool's queue has room for one more task of `key`, or lets it wait for room. */
export const canQueue = ({ ledger: { admission, lanes }, policies }: Pool, key: unknown): boolean => {
  if (policies.whenFull === "wait") return true
  const lane = lanes.find(key)
  const keyHasRoom = lane === undefined ? policies.queuePerKey > 0 : admission.hasRoomIn(lane)
  return admission.hasRoom && keyHasRoom
}

/** Gives nothing if the task would start, or if only a store can tell. Throws if a gate cannot take its key. */
export const outlook = (pool: Pool, request: RunSettings): { readonly refusal: Refusal } | Busy | undefined => {
  const { ledger } = pool
  const now = pool.now()
  const lane = ledger.laneOf(request.key, now)
  const entry = permitFor(pool, request, lane, 0, now, undefined)
  try {
    const refusal = checkAll(ledger.gates, entry, now)
    if (isRefusal(refusal)) return { refusal }
    const wait = obstacleOf(ledger, entry, now)
    if (ledger.hasSlot && (wait === noSlot || wait.pending === true)) return undefined
    const why = whyFull(pool, entry, wait, now)
    return { perKey: wait.perKey, error: () => withoutFrames(() => new PoolFull(why)) }
  } finally {
    if (lane.tasks === 0) ledger.review(lane, now)
  }
}
