import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import type { PoolEvent, PoolStats, PoolTaskEvent } from "../../shapes/pool.ts"
import type { Outcome } from "../../shapes/task.ts"
import { notify } from "../report.ts"
import type { Dispatcher } from "./dispatcher.ts"
import type { AnyTask } from "./poolTask.ts"

export type Listener = (event: PoolEvent) => unknown

/** Turns the steps of a pool into events. A pool that nobody listens to has no monitor, and builds no event. */
export class Monitor {
  readonly listeners: Array<Listener> = []
  /** Called after any change to the pool's levels, also one that has no event. */
  onChange: (() => void) | undefined = undefined
  private readonly pool: Dispatcher

  constructor(pool: Dispatcher) {
    this.pool = pool
  }

  queued(task: AnyTask): void {
    this.emit({ type: "queued", ...this.about(task) })
  }

  started(task: AnyTask): void {
    task.startedAt = this.pool.now()
    this.emit({ type: "started", ...this.about(task), waitTime: task.startedAt - task.arrivedAt! })
  }

  settled(task: AnyTask, outcome: Outcome, exit: Exit.Exit<unknown, unknown>): void {
    const error = exit._tag === "Success" ? undefined : Cause.squash(exit.cause)
    if (task.admission === "rejected") return this.emit({ type: "rejected", ...this.about(task), error })
    const now = this.pool.now()
    const { arrivedAt = now, startedAt = now } = task
    const times = { waitTime: startedAt - arrivedAt, runTime: now - startedAt }
    this.emit({ type: "settled", ...this.about(task), outcome, ...times, error })
  }

  abandoned(task: AnyTask): void {
    this.emit({ type: "abandoned", ...this.about(task) })
  }

  resized(): void {
    this.emit({ type: "resized", pool: this.pool.settings.name, size: this.pool.size })
  }

  private about({ key, order, priority }: AnyTask): PoolTaskEvent {
    return { pool: this.pool.settings.name, id: order, key, priority }
  }

  private emit(event: PoolEvent): void {
    for (const listener of this.listeners) notify(this.pool.context, listener, event)
  }
}

/** Logs failures, time-outs and rejections as warnings. */
export const logTrouble =
  (context: Context.Context<never>, label: string): Listener =>
  (event) => {
    const failed = event.type === "settled" && (event.outcome === "failed" || event.outcome === "timedOut")
    if (!failed && event.type !== "rejected") return
    const message = `Task ${event.id} of the ${label} ${failed ? "failed" : "was rejected"}`
    Effect.runForkWith(context)(Effect.logWarning(message, event.error))
  }

export const statsOf = (pool: Dispatcher): PoolStats => {
  const { admission, tally, workers } = pool
  const now = pool.now()
  return {
    size: pool.size,
    running: pool.seated,
    queued: admission.queued + pool.tickets.size,
    blocked: admission.blocked.size,
    workers: workers?.total ?? 0,
    idleWorkers: workers?.idle.size ?? 0,
    paused: pool.paused,
    closed: pool.closed,
    submitted: tally.submitted,
    succeeded: tally.succeeded,
    failed: tally.failed,
    timedOut: tally.timedOut,
    cancelled: tally.cancelled,
    rejected: tally.rejected,
    abandoned: tally.abandoned,
    arrivalRate: tally.arrivals.perSecond(now),
    completionRate: tally.completions.perSecond(now),
  }
}
