import type * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import { hasProperty } from "effect/Predicate"
import type { RetryBudgetStats } from "../../shapes/task.ts"
import * as check from "../base/check.ts"
import { Meter } from "../base/meter.ts"
import { stopwatch } from "../base/time.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"

export const TypeId = "~@millrace/core/RetryBudget"

/** Bounds the retries of all who share it to a share of their calls, so that an outage does not multiply the load. */
export interface Budget {
  readonly [TypeId]: typeof TypeId
}

/** How many retries a budget allows: `min + ratio × calls`, both counted over the last `window`. */
export interface BudgetOptions {
  /** Default 0.2. */
  readonly ratio?: number | undefined
  /** Lets callers retry when calls are few. Default 10. */
  readonly min?: number | undefined
  /** Default 10 seconds. */
  readonly window?: Duration.Input | undefined
  /** Switches on its metrics, and labels them. */
  readonly name?: string | undefined
}

type Count = "calls" | "retries" | "denied"

/** Allows `min` retries, and `ratio` more for each call, within a sliding window. */
export class Ledger implements Budget {
  readonly [TypeId]: typeof TypeId = TypeId
  readonly now: () => number
  /** Called after each count. */
  onCount: ((what: Count) => void) | undefined = undefined
  private readonly totals = { calls: 0, retries: 0, denied: 0 }
  private readonly ratio: number
  private readonly min: number
  private readonly calls: Meter
  private readonly retries: Meter

  constructor(ratio: number, min: number, window: number, context: Context.Context<never>) {
    this.ratio = ratio
    this.min = min
    this.now = stopwatch(context)
    this.calls = new Meter(window, this.now())
    this.retries = new Meter(window, this.now())
  }

  /** How many retries it would allow now. */
  get available(): number {
    const now = this.now()
    return Math.max(0, Math.floor(this.min + this.ratio * this.calls.total(now) - this.retries.total(now)))
  }

  /** The earliest that time alone can change `available`. */
  drainsAt(now: number): number {
    return Math.min(this.calls.drainsAt(now), this.retries.drainsAt(now))
  }

  stats(): RetryBudgetStats {
    return { ...this.totals, available: this.available }
  }

  countCall(): void {
    this.calls.count(this.now())
    this.count("calls")
  }

  /** Takes one retry, if there is one left. */
  spend(): boolean {
    const allowed = this.available > 0
    if (allowed) this.retries.count(this.now())
    this.count(allowed ? "retries" : "denied")
    return allowed
  }

  private count(what: Count): void {
    this.totals[what]++
    this.onCount?.(what)
  }
}

/** Throws for a bad option. */
export const openBudget = (options: BudgetOptions, context: Context.Context<never>): Ledger => {
  const { min = 10, ratio = 0.2, window } = check.record("options", options)
  warnOfUnknown(options, ["ratio", "min", "window", "name"])
  check.between("ratio", ratio, 0, Number.MAX_VALUE)
  return new Ledger(ratio, check.integer("min", min, 0), check.period("window", window, 10_000), context)
}

/** It goes by type id, since the Promise form has a copy of this class of its own. */
export const ledgerOf = (budget: Budget): Ledger =>
  hasProperty(budget, TypeId) && "spend" in budget
    ? (budget as Ledger)
    : check.refuse("budget", "a retry budget", budget)
