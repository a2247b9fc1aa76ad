import type * as Context from "effect/Context"
import * as Metric from "effect/Metric"
import { Alarm } from "../base/time.ts"
import type { RunningBudget } from "./budget.ts"

/** Feeds Effect's metrics from a budget, labelled with its name. Apart from the rest, so a bundle can leave it out. */
export const attachMetrics = (budget: RunningBudget, name: string, context: Context.Context<never>): void => {
  const attributes = { budget: name }
  const counter = (what: string): Metric.Counter<number> =>
    Metric.counter(`millrace_retry_budget_${what}`, { attributes, incremental: true })
  const totals = { calls: counter("calls"), retries: counter("retries"), denied: counter("denied") }
  const available = Metric.gauge("millrace_retry_budget_available", { attributes })
  const level = (now: number): void => {
    available.updateUnsafe(budget.ledger.available(now), context)
    drain.set(budget.ledger.drainsAt(now), now)
  }
  // The window also drains while nobody calls.
  const drain = new Alarm(context, () => level(budget.now()))
  budget.onCount = (what, now) => {
    totals[what].updateUnsafe(1, context)
    level(now)
  }
  level(budget.now())
}
