import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { PoolEvent, PoolTaskEvent } from "../../shapes/pool.ts"
import type { Outcome } from "../../shapes/task.ts"
import { notify } from "../base/report.ts"
import type { Entry } from "./entry.ts"

export type Listener = (event: PoolEvent) => unknown

/** Turns the steps of a pool into events. A pool that nobody listens to has no monitor, and builds no event. */
export class Monitor {
  readonly listeners: Array<Listener> = []
  /** Called after any change to the pool's levels, also one that has no event. */
  onChange: (() => void) | undefined = undefined
  private readonly pool: string | undefined
  private readonly context: Context.Context<never>

  constructor(pool: string | undefined, context: Context.Context<never>) {
    this.pool = pool
    this.context = context
  }

  queued(entry: Entry): void {
    this.emit({ type: "queued", ...this.about(entry) })
  }

  throttled(entry: Entry, waitsFor: "quota" | "coolDown"): void {
    this.emit({ type: "throttled", ...this.about(entry), waitsFor })
  }

  started(entry: Entry): void {
    this.emit({ type: "started", ...this.about(entry), waitTime: entry.startedAt! - entry.arrivedAt })
  }

  settled(entry: Entry, outcome: Outcome, error: unknown, now: number): void {
    if (entry.admission === "rejected") return this.emit({ type: "rejected", ...this.about(entry), error })
    const { arrivedAt, startedAt = now } = entry
    const times = { waitTime: startedAt - arrivedAt, runTime: now - startedAt }
    this.emit({ type: "settled", ...this.about(entry), outcome, ...times, error })
  }

  abandoned(entry: Entry): void {
    this.emit({ type: "abandoned", ...this.about(entry) })
  }

  cooled(ms: number, key: unknown): void {
    this.emit({ type: "coolDown", pool: this.pool, ms, key })
  }

  storeDown(error: unknown): void {
    this.emit({ type: "storeDown", pool: this.pool, error })
  }

  storeUp(): void {
    this.emit({ type: "storeUp", pool: this.pool })
  }

  resized(size: number): void {
    this.emit({ type: "resized", pool: this.pool, size })
  }

  private about({ id, settings: { key, priority } }: Entry): PoolTaskEvent {
    return { pool: this.pool, id, key, priority }
  }

  private emit(event: PoolEvent): void {
    for (const listener of this.listeners) notify(this.context, listener, event)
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
