/** What a flow may ask of a pool before it offers a task. No question leaves a trace in totals or events. */
import { PoolFull } from "../../Errors.ts"
import { withoutFrames } from "../base/errorClass.ts"
import { checkAll, isRefusal, type Refusal } from "./gate.ts"
import type { Lane } from "./entry.ts"
import { lendersAmong } from "./nesting.ts"
import { noSlot, obstacleOf } from "./obstacle.ts"
import { type Permit, permitFor, type RunSettings } from "./permit.ts"
import type { Pool } from "./pool.ts"
import { whyFull } from "./refusals.ts"

/** Why a task could not start now. */
export interface Busy {
  /** Whether only its own key is held back. */
  readonly perKey: boolean
  error(): PoolFull
}

/** The lane of `key`, if the pool has one. It can keep what a flow knows of the key. */
export const findLane = ({ ledger }: Pool, key: unknown): Lane | undefined => ledger.lanes.find(key)

/** Running and waiting tasks for each slot. */
export const loadOf = ({ ledger: { inUse, size, waiting } }: Pool): number =>
  size === 0 ? Number.MAX_VALUE : (inUse + waiting) / size

/** Whether a task that `parent` offers, and waits for, could borrow a slot. */
export const canBorrow = (pool: Pool, parent: Permit | undefined): boolean =>
  parent !== undefined && lendersAmong(pool, [parent]).length > 0

/** Whether the queue would admit one more task. */
export const hasRoom = ({ ledger }: Pool): boolean => ledger.admission.hasRoom && !ledger.closed

/** Whether `whenFull` would refuse or drop a task, since the queue is full, or that of `key`. */
export const wouldOverflow = ({ ledger: { admission, hasSlot, lanes }, policies }: Pool, key?: unknown): boolean => {
  if (policies.whenFull === "wait") return false
  const lane = lanes.find(key)
  return key === undefined ? !hasSlot && !admission.hasRoom : lane !== undefined && !admission.hasRoomIn(lane)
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
