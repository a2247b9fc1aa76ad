import type { QuotaUse, ReportedLimit } from "./quota.ts"
import type { Outcome } from "./task.ts"

/** What a pool does with a task that finds no free slot and a full queue. */
export type WhenFull = "wait" | "reject" | "dropNewest" | "dropOldest" | "dropLowest" | "callerRuns"

/** What a pool does with a task that arrives after it was closed. */
export type WhenClosed = "reject" | "callerRuns"

/** When a pool stops running tasks because too many fail, and for how long. `Time` is how durations are given. */
export interface BreakerOptions<Time = number> {
  /** So many failures in a row open the circuit. Default 5, unless `rate` is given. */
  readonly failures?: number | undefined
  /** A failure opens it if `ratio` of the tasks in the last `window` (10 s) failed, and there were at least `min` (10). */
  readonly rate?:
    | { readonly ratio: number; readonly min?: number | undefined; readonly window?: Time | undefined }
    | undefined
  /** How long it stays open. A function gets the number of openings since it was last closed, from 1. Default 10 s. */
  readonly openFor?: Time | ((opening: number) => Time) | undefined
  /** Which errors and time-outs are failures. The others count as successes. It answers at once. Default: all. */
  failsIf?(this: void, error: unknown): boolean
  /** Each key has a circuit of its own. Default `false`. */
  readonly perKey?: boolean | undefined
}

/** A closed circuit lets tasks run, an open one refuses them, and one that is half open lets one task probe. */
export type BreakerState = "closed" | "open" | "halfOpen"

/** A pool at one moment. Totals count from its creation. */
export interface PoolStats {
  /** The number of slots. */
  readonly size: number
  /** Slots in use. Above `size` only after shrinking, until enough tasks have ended. */
  readonly running: number
  /** Admitted tasks that wait for a slot. */
  readonly queued: number
  /** Tasks that wait for room in the queue. */
  readonly blocked: number
  /** Workers that exist, those being made or released included. */
  readonly workers: number
  /** Workers that no task is using. */
  readonly idleWorkers: number
  readonly paused: boolean
  readonly closed: boolean
  /** Tasks offered to the pool, whatever became of them. */
  readonly submitted: number
  readonly succeeded: number
  readonly failed: number
  readonly timedOut: number
  /** Tasks that were cancelled, cleared or dropped. */
  readonly cancelled: number
  /** Tasks turned away with an error such as `PoolFull`, `Closed` or `CircuitOpen`. */
  readonly rejected: number
  /** Cancelled or timed-out tasks that lost their slot to `killTimeout`. */
  readonly abandoned: number
  /** Tasks offered per second, over the last five seconds. */
  readonly arrivalRate: number
  /** Started tasks that ended per second, over the last five seconds. */
  readonly completionRate: number
  /** The use of each of the `quotas` in order, and then of `rate` and `perKey`. One for each key shows the given key. */
  readonly quotas: Array<QuotaUse>
  /** The milliseconds for which a cool-down still holds back the whole pool, or the given key. 0 if there is none. */
  readonly coolDown: number
  /** The circuit of the pool, or of the given key. `undefined` without a `breaker`. */
  readonly breaker: BreakerState | undefined
  /** What the pool now takes each learnt limit to be: its own, or those of the given key. */
  readonly learnt: Array<ReportedLimit>
}

/** What holds up a waiting task. `"room"` is room in the queue, and `"resume"` the end of a pause. */
export type WaitsFor = "room" | "slot" | "quota" | "coolDown" | "worker" | "resume" | "store"

/** A task that a pool has, at one moment. */
export interface PoolTaskInfo {
  /** As in its events. */
  readonly id: number
  readonly key: unknown
  /** The milliseconds since it was offered. In a burst of tasks it is an estimate, and may be too high. */
  readonly age: number
  /** One that is `"stopping"` was told to stop, and still holds its slot. */
  readonly state: "running" | "stopping" | "waiting"
  readonly waitsFor?: WaitsFor
}

/** What every event about one task carries. */
export interface PoolTaskEvent {
  /** The pool's name, if it has one. */
  readonly pool: string | undefined
  /** Numbers the pool's tasks from 1, in order of arrival. */
  readonly id: number
  readonly key: unknown
  readonly priority: number
}

/** Something that happened in a pool. Each task has exactly one `settled` or `rejected`. Times are milliseconds. */
export type PoolEvent =
  | (PoolTaskEvent & { readonly type: "queued" })
  | (PoolTaskEvent & { readonly type: "started"; readonly waitTime: number })
  | (PoolTaskEvent & {
      readonly type: "settled"
      readonly outcome: Outcome
      readonly waitTime: number
      readonly runTime: number
      /** What the task failed with, or why it was stopped. */
      readonly error: unknown
    })
  | (PoolTaskEvent & { readonly type: "rejected"; readonly error: unknown })
  | (PoolTaskEvent & { readonly type: "abandoned" })
  | (PoolTaskEvent & { readonly type: "throttled"; readonly waitsFor: "quota" | "coolDown" })
  | { readonly type: "coolDown"; readonly pool: string | undefined; readonly ms: number; readonly key: unknown }
  | {
      readonly type: "breaker"
      readonly pool: string | undefined
      /** `undefined` unless each key has its own circuit. */
      readonly key: unknown
      readonly state: BreakerState
      /** When it opens: for how long, and after which error. */
      readonly ms?: number
      readonly error?: unknown
    }
  | { readonly type: "storeDown"; readonly pool: string | undefined; readonly error: unknown }
  | { readonly type: "storeUp"; readonly pool: string | undefined }
  | { readonly type: "resized"; readonly pool: string | undefined; readonly size: number }

/** A size that follows the number of cores. */
export interface PerCoreOptions {
  /** Slots for each core. Default 1. */
  readonly factor?: number | undefined
  /** Default 1. */
  readonly min?: number | undefined
  /** Default: no bound. */
  readonly max?: number | undefined
}

/** The sizes that a sizer may choose from. */
export interface SizeRange {
  /** Default 1. */
  readonly min?: number | undefined
  /** Default 256. */
  readonly max?: number | undefined
  /** The size before the first decision. Default `min`. */
  readonly initial?: number | undefined
}
