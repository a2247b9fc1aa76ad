import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Fiber from "effect/Fiber"
import { hasProperty } from "effect/Predicate"
import type { PoolEvent } from "../../shapes/pool.ts"
import type { Sizer } from "../../Sizer.ts"
import { captureAmbient } from "../ambient.ts"
import * as check from "../check.ts"
import { report } from "../report.ts"
import { startTimer, type Timer } from "../time.ts"
import { waitFor } from "../work.ts"
import { logLatency } from "./adaptiveRound.ts"
import type { Pool } from "./pool.ts"

export const TypeId = "~@millrace/core/Sizer"

/** What a pool has seen since the last decision. Times are milliseconds. */
export interface Sample {
  readonly size: number
  readonly running: number
  readonly waiting: number
  readonly elapsed: number
  readonly arrived: number
  readonly succeeded: number
  /** Started tasks that failed or timed out. */
  readonly failed: number
  /** The running times of the tasks that succeeded, summed. */
  readonly succeededTime: number
  /** The same for those that failed. */
  readonly failedTime: number
  /** The `logLatency` of each success, summed. */
  readonly succeededLogs: number
  /** The squares of those, summed. */
  readonly succeededLogSquares: number
  /** The most slots that were in use at once. */
  readonly peak: number
}

export type Decide = (sample: Sample) => Effect.Effect<number, unknown>

/**
 * What a `Sizer` is inside. It is plain data, with `policy` shared by all sizers of a kind, so that two sizers that
 * were made alike are the same option to a named pool.
 */
export interface Plan<S = unknown> {
  readonly [TypeId]: typeof TypeId
  /** The size before the first decision. Without one, that decision is made at once, and nothing runs until then. */
  readonly initial: number | undefined
  readonly interval: number
  /** Whether the policy needs the tasks' outcomes and times, which cost a little to collect. */
  readonly observes: boolean
  readonly settings: S
  /** Called once for each pool, so that the decisions can keep state. */
  policy(settings: S): Decide
}

export const isSizer = (value: unknown): value is Sizer<unknown> => hasProperty(value, TypeId)

const nothingSeen = {
  succeeded: 0,
  failed: 0,
  succeededTime: 0,
  failedTime: 0,
  succeededLogs: 0,
  succeededLogSquares: 0,
  peak: 0,
}

/** Runs a sizer for one pool, in the context of the pool's creator. Decisions never overlap. */
export class Sizing {
  private readonly pool: Pool
  private readonly plan: Plan
  private readonly decide: Decide
  private readonly ambient = captureAmbient()
  private readonly started = new Set<number>()
  /** Callers of `adjust` who wait for the next decision to begin and end. */
  private readonly askers = new Set<() => void>()
  private seen = { ...nothingSeen }
  private since: number
  private submitted = 0
  private decided: boolean
  private deciding = false
  private fiber: Fiber.Fiber<unknown, unknown> | undefined = undefined
  private timer: Timer | undefined = undefined

  constructor(pool: Pool, sizer: Sizer<unknown>) {
    this.pool = pool
    this.plan = sizer as unknown as Plan
    this.decide = this.plan.policy(this.plan.settings)
    this.since = pool.now()
    this.decided = this.plan.initial !== undefined
    pool.size = this.plan.initial ?? 0
    if (this.plan.observes) pool.listen((event) => this.observe(event))
  }

  /** Whether a decision is under way. */
  get busy(): boolean {
    return this.deciding
  }

  start(): void {
    if (this.decided) this.schedule()
    else this.run()
  }

  /** A pool that closes before its first decision finishes its tasks one at a time. */
  stop(): void {
    if (!this.decided) this.pool.size ||= 1
    this.timer?.cancel()
    this.fiber?.interruptUnsafe()
  }

  /** Waits for a decision that began no earlier than this call. */
  adjust(): Effect.Effect<void> {
    return waitFor((resume) => {
      const asker = (): void => resume(Exit.void)
      this.askers.add(asker)
      if (!this.deciding) this.run()
      return () => void this.askers.delete(asker)
    })
  }

  private run(): void {
    const askers = [...this.askers]
    const answer = (): void => {
      for (const asker of askers) if (this.askers.delete(asker)) asker()
    }
    this.timer?.cancel()
    if (this.pool.closed) return answer()
    this.deciding = true
    const sample = this.sample()
    const decision = Effect.map(
      Effect.suspend(() => this.decide(sample)),
      (size) => check.limit("The sizer's size", size, 0),
    )
    const fiber = this.ambient.runInAsyncScope(() => Effect.runForkWith(this.pool.context)(decision))
    this.fiber = fiber
    fiber.addObserver((exit) => {
      this.fiber = undefined
      this.apply(exit)
      this.deciding = false
      this.schedule()
      this.pool.proceed()
      answer()
      if (this.askers.size > 0 && !this.deciding) this.run()
    })
  }

  private apply(exit: Exit.Exit<number, unknown>): void {
    const first = !this.decided
    this.decided = true
    if (exit._tag === "Failure" && !Cause.hasInterruptsOnly(exit.cause)) report(this.pool.context, exit.cause)
    if (this.pool.closed) return
    if (exit._tag === "Success") this.pool.resize(exit.value)
    else if (first) this.pool.resize(this.pool.size || 1)
  }

  private schedule(): void {
    if (!this.pool.closed) this.timer = startTimer(this.pool.context, this.plan.interval, () => this.run())
  }

  private sample(): Sample {
    const { seated: running, size, tally, waiting } = this.pool
    const now = this.pool.now()
    const arrived = tally.submitted - this.submitted
    const sample = { ...this.seen, size, running, waiting, elapsed: now - this.since, arrived }
    this.seen = { ...nothingSeen, peak: running }
    this.since = now
    this.submitted = tally.submitted
    return sample
  }

  private observe(event: PoolEvent): void {
    const seen = this.seen
    if (event.type === "started") {
      this.started.add(event.id)
      seen.peak = Math.max(seen.peak, this.pool.seated)
    } else if (event.type === "settled" && this.started.delete(event.id) && event.outcome !== "cancelled") {
      const outcome = event.outcome === "succeeded" ? "succeeded" : "failed"
      seen[outcome]++
      seen[`${outcome}Time`] += event.runTime
      if (outcome === "failed") return
      const log = logLatency(event.runTime)
      seen.succeededLogs += log
      seen.succeededLogSquares += log ** 2
    }
  }
}
