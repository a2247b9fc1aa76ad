import type * as Context from "effect/Context"
import * as Metric from "effect/Metric"
import type { Ledger } from "./budget.ts"

/** Feeds Effect's metrics from a budget, labelled with its name. Apart from the rest, so a bundle can leave it out. */
export const attachMetrics = (budget: Ledger, name: string, context: Context.Context<never>): void => {
  const attributes = { budget: name }
  const counter = (what: string): Metric.Counter<number> =>
    Metric.counter(`millrace_retry_budget_${what}`, { attributes, incremental: true })
  const totals = { calls: counter("calls"), retries: counter("retries"), denied: counter("denied") }
  const available = Metric.gauge("millrace_retry_budget_available", { attributes })
  available.updateUnsafe(budget.available, context)
  budget.onCount = (what) => {
    totals[what].updateUnsafe(1, context)
    available.updateUnsafe(budget.available, context)
  }
}
