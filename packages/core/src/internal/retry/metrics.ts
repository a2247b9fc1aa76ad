import type * as Context from "effect/Context"
import * as Metric from "effect/Metric"
import { Alarm } from "../base/time.ts"
import type { Ledger } from "./budget.ts"

/** Feeds Effect's metrics from a budget, labelled with its name. Apart from the rest, so a bundle can leave it out. */
export const attachMetrics = (budget: Ledger, name: string, context: Context.Context<never>): void => {
  const attributes = { budget: name }
  const counter = (what: string): Metric.Counter<number> =>
    Metric.counter(`millrace_retry_budget_${what}`, { attributes, incremental: true })
  const totals = { calls: counter("calls"), retries: counter("retries"), denied: counter("denied") }
  const available = Metric.gauge("millrace_retry_budget_available", { attributes })
  const level = (): void => {
    // Asked before the level is read, so that a step of the window between the two is not missed.
    const now = budget.now()
    drain.set(budget.drainsAt(now), now)
    available.updateUnsafe(budget.available, context)
  }
  // The window also drains while nobody calls.
  const drain = new Alarm(context, level)
  budget.onCount = (what) => {
    totals[what].updateUnsafe(1, context)
    level()
  }
  level()
}
