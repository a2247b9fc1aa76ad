import * as Exit from "effect/Exit"
import { endSpan, isTracing, startSpan } from "../base/trace.ts"
import type { Entry, WaitSpan } from "./entry.ts"
import type { Pool } from "./pool.ts"

/** Starts the span of a task's wait under its caller's span, if there is a tracer. */
export const traceWait = (pool: Pool, entry: Entry): WaitSpan | undefined => {
  const { context } = entry.runner
  if (!isTracing(context)) return undefined
  const span = startSpan(context, "millrace.pool.wait", {
    attributes: {
      ...(pool.name !== undefined && { "millrace.pool": pool.name }),
      "millrace.waits_for": pool.ledger.waitsFor(entry, pool.now()),
    },
  })
  return {
    waitsFor: (reason) => span.attribute("millrace.waits_for", reason),
    end(outcome) {
      entry.waitSpan = undefined
      span.attribute("millrace.outcome", outcome)
      endSpan(context, span, outcome === "cancelled" ? Exit.interrupt() : Exit.void)
    },
  }
}
