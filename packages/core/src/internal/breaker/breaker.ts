import * as Cause from "effect/Cause"
import { hasProperty } from "effect/Predicate"
import {
  AllFailed,
  Cancelled,
  CircuitOpen,
  Closed,
  CostTooHigh,
  PoolFull,
  RetriesExhausted,
  StoreUnavailable,
  TimeoutError,
} from "../../Errors.ts"
import type { BreakerState, PoolEvent } from "../../shapes/pool.ts"
import type { Outcome } from "../../shapes/task.ts"
import { isMisuse } from "../base/misuse.ts"
import { report } from "../base/report.ts"
import { defer } from "../base/time.ts"
import type { Entry, Lane } from "../pool/entry.ts"
import type { Gate, Refusal } from "../pool/gate.ts"
import { lineage } from "../pool/nesting.ts"
import type { Observer } from "../pool/observer.ts"
import type { Permit } from "../pool/permit.ts"
import type { Pool } from "../pool/pool.ts"
import { memory, type Opening, Outcomes } from "./circuit.ts"
import type { BreakerSettings } from "./settings.ts"

/** A key, with its circuit. That is closed unless it has an `opening`. */
interface Guarded extends Lane {
  outcomes?: Outcomes | undefined
  opening?: Opening | undefined
}

/** A task, with the count that its outcome goes to. */
interface Watched extends Permit {
  outcomes?: Outcomes | undefined
}

/** An error with this property says nothing of the dependency's health, as a 429 does not, whatever `failsIf` is. */
export const Harmless = "~millrace/Harmless"

/** A lost lease, or what a task passes on from a pool that did not run its nested task. Neither is the dependency's fault. */
const isOurs = (error: unknown): boolean =>
  [CircuitOpen, PoolFull, Closed, Cancelled, CostTooHigh, StoreUnavailable].some((each) => error instanceof each) ||
  (error instanceof TimeoutError && error.limit === "queueTimeout") ||
  isMisuse(error) ||
  hasProperty(error, Harmless) ||
  (error instanceof RetriesExhausted && isOurs(error.cause)) ||
  (error instanceof AllFailed && error.errors.every(isOurs))

/** Refuses the tasks of a pool, or of one key, after too many have failed. It needs no timer. */
export class Breaker implements Gate, Observer {
  readonly #pool: Pool
  readonly #settings: BreakerSettings
  readonly #emit: (event: PoolEvent) => void
  /** The lane that stands for all keys, unless each has its own circuit. */
  readonly #whole: Guarded | undefined

  constructor(pool: Pool, settings: BreakerSettings, emit: (event: PoolEvent) => void) {
    this.#pool = pool
    this.#settings = settings
    this.#emit = emit
    this.#whole = settings.perKey ? undefined : pool.ledger.lanes.unkeyed
  }

  state(lane: Guarded | undefined, now: number): BreakerState {
    const opening = (this.#whole ?? lane)?.opening
    return opening === undefined ? "closed" : opening.until > now ? "open" : "halfOpen"
  }

  /** The probe's nested tasks pass, since it cannot succeed without them. */
  check(entry: Entry, now: number): Refusal | undefined {
    const { key, opening } = this.#ownerOf(entry)
    if (opening === undefined) return undefined
    const { cause, ms, probe, until } = opening
    if (until <= now && (probe === undefined || lineage(entry, (each) => each === probe).size > 0)) return undefined
    const retryAfter = Math.ceil(until > now ? until - now : ms)
    return { error: () => new CircuitOpen({ pool: this.#pool.name, key, retryAfter, cause }) }
  }

  take(entry: Entry, now: number): void {
    const { opening } = this.#ownerOf(entry)
    if (opening !== undefined && opening.until <= now) opening.probe ??= entry
  }

  /** A probe that gave no verdict is replaced by the next task. */
  release(entry: Entry): void {
    const { opening } = this.#ownerOf(entry)
    if (opening?.probe === entry) opening.probe = undefined
  }

  quietAt({ opening, outcomes }: Guarded): number {
    return opening === undefined ? (outcomes?.quietAt ?? -Infinity) : opening.until + Math.max(memory, opening.ms)
  }

  started(permit: Watched): void {
    const owner = this.#ownerOf(permit)
    const { opening } = owner
    if (opening === undefined) return void (permit.outcomes = owner.outcomes ??= new Outcomes())
    // A task that runs in its caller has passed no gate.
    this.take(permit, permit.startedAt!)
    if (opening.probe !== permit) return
    this.#refuseWaiting(owner)
    if (opening.probed) return
    opening.probed = true
    this.#announce(owner, "halfOpen")
  }

  finished(permit: Watched, outcome: Outcome, error: unknown): void {
    const owner = this.#ownerOf(permit)
    const { opening, outcomes } = owner
    const { failsIf, openFor } = this.#settings
    if (opening === undefined ? outcomes === undefined || outcomes !== permit.outcomes : opening.probe !== permit)
      return
    if (outcome === "cancelled" || (outcome === "failed" && isOurs(error))) return this.release(permit)
    const failed = outcome !== "succeeded" && (this.#ask(() => failsIf?.(error) ?? !failsIf) ?? true)
    const now = this.#pool.now()
    if (opening === undefined) {
      if (!outcomes!.count(failed, this.#settings, now)) return
    } else if (!failed) {
      owner.opening = undefined
      return this.#announce(owner, "closed")
    }
    const count = (opening?.count ?? 0) + 1
    const ms = this.#ask(() => openFor(count)) ?? 10_000
    owner.outcomes = undefined
    owner.opening = { count, ms, until: now + ms, cause: error }
    this.#refuseWaiting(owner)
    // The failed task's caller hears first. The pool goes on by itself only after a task that has really ended.
    if (permit.execution?.ended === false) defer(this.#pool.context, () => this.#pool.dispatch())
    this.#announce(owner, "open")
  }

  #ownerOf({ lane }: Entry): Guarded {
    return this.#whole ?? lane
  }

  /** Those too that have a slot, and wait for a worker or for their turn to start. */
  #refuseWaiting(owner: Guarded): void {
    const { ledger } = this.#pool
    const now = this.#pool.now()
    for (const entry of ledger.entries(this.#whole ? undefined : owner)) {
      const refusal = entry.started ? undefined : this.check(entry, now)
      if (refusal !== undefined) ledger.refuse(entry, refusal, now)
    }
  }

  #announce({ key, opening }: Guarded, state: BreakerState): void {
    const why = state === "open" && { ms: opening!.ms, error: opening!.cause }
    this.#emit({ type: "breaker", pool: this.#pool.name, key, state, ...why })
  }

  /** What one of the user's functions throws is reported, and the default stands. */
  #ask<A>(question: () => A): A | undefined {
    try {
      return question()
    } catch (defect) {
      report(this.#pool.context, Cause.die(defect))
      return undefined
    }
  }
}
