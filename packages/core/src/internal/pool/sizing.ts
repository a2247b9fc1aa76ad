import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { PoolEvent } from "../../shapes/pool.ts"
import * as check from "../base/check.ts"
import { report } from "../base/report.ts"
import { Alarm } from "../base/time.ts"
import { waitFor } from "../base/waitFor.ts"
import { logLatency } from "./adaptiveRound.ts"
import type { Job } from "./background.ts"
import { resize } from "./controls.ts"
import type { Pool } from "./pool.ts"
import type { Decide, Plan, Sample, Sizer } from "./sizer.ts"

const nothingSeen = {
  succeeded: 0,
  failed: 0,
  succeededTime: 0,
  failedTime: 0,
  succeededLogs: 0,
  succeededLogSquares: 0,
  peak: 0,
}

/** Runs a sizer for one pool. Decisions never overlap. */
export class Sizing {
  private readonly pool: Pool
  private readonly plan: Plan
  private readonly decide: Decide
  private readonly started = new Set<number>()
  /** Callers of `adjust` who wait for the next decision to begin and end. */
  private readonly askers = new Set<() => void>()
  private seen = { ...nothingSeen }
  private since: number
  private submitted = 0
  private decided: boolean
  private decision: Job | undefined = undefined
  private readonly alarm: Alarm
  private dueAt = Infinity

  constructor(pool: Pool, sizer: Sizer<unknown>) {
    this.pool = pool
    this.plan = sizer as unknown as Plan
    this.decide = this.plan.policy(this.plan.settings)
    this.alarm = new Alarm(pool.context, () => this.run())
    this.since = pool.now()
    this.decided = this.plan.initial !== undefined
    pool.ledger.size = this.plan.initial ?? 0
    if (this.plan.observes) pool.listen((event) => this.observe(event))
  }

  /** Whether a decision is under way. */
  get busy(): boolean {
    return this.decision !== undefined
  }

  start(): void {
    if (this.decided) this.schedule()
    else this.run()
  }

  /** A pool that closes before its first decision finishes its tasks one at a time. */
  stop(): void {
    if (!this.decided) this.pool.ledger.size ||= 1
    this.setAlarm(Infinity)
    this.decision?.stop()
  }

  /** Replaces an overdue timer, which its host may have lost. */
  rearm(now: number): void {
    if (this.dueAt + this.plan.interval < now) this.setAlarm(0)
  }

  /** Waits for a decision that began no earlier than this call. */
  adjust(): Effect.Effect<void> {
    return waitFor((resume) => {
      const asker = (): void => resume(Exit.void)
      this.askers.add(asker)
      if (!this.busy) this.run()
      return () => void this.askers.delete(asker)
    })
  }

  private run(): void {
    const askers = [...this.askers]
    const answer = (): void => {
      for (const asker of askers) if (this.askers.delete(asker)) asker()
    }
    this.setAlarm(Infinity)
    if (this.pool.ledger.closed) return answer()
    const sample = this.sample()
    const deciding = Effect.map(
      Effect.suspend(() => this.decide(sample)),
      (size) => check.limit("The sizer's size", size, 0),
    )
    this.decision = this.pool.background.job(deciding, (exit) => {
      this.apply(exit)
      this.decision = undefined
      this.schedule()
      answer()
      if (this.askers.size > 0 && !this.busy) this.run()
    })
    this.decision.start()
  }

  private apply(exit: Exit.Exit<number, unknown>): void {
    const { context, ledger } = this.pool
    const first = !this.decided
    this.decided = true
    if (exit._tag === "Failure" && !Cause.hasInterruptsOnly(exit.cause)) report(context, exit.cause)
    if (ledger.closed) return
    if (exit._tag === "Success") resize(this.pool, exit.value)
    else if (first) resize(this.pool, ledger.size || 1)
  }

  private schedule(): void {
    if (!this.pool.ledger.closed) this.setAlarm(this.plan.interval)
  }

  private setAlarm(ms: number): void {
    const now = this.pool.now()
    this.alarm.set((this.dueAt = now + ms), now)
  }

  private sample(): Sample {
    const { ledger, tally } = this.pool
    const { seated: running, size, waiting } = ledger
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
      seen.peak = Math.max(seen.peak, this.pool.ledger.seated)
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
