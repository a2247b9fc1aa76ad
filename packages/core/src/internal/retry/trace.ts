import type * as Context from "effect/Context"
import * as check from "../base/check.ts"
import { isError } from "../base/isError.ts"
import { isTracing, spanOf, spanTime } from "../base/trace.ts"

const describe = (error: unknown): string => {
  try {
    return typeof error === "object" && !isError(error) ? JSON.stringify(error) : String(error as Error)
  } catch {
    return check.show(error)
  }
}

/** Adds a failed attempt to the caller's span. The last one has no `pause`. */
export const traceFailure = (
  context: Context.Context<never>,
  attempt: number,
  error: unknown,
  pause: number | undefined,
): void => {
  const span = spanOf(context)
  if (span?._tag !== "Span" || !isTracing(context)) return
  span.event("millrace.retry.failed", spanTime(context), {
    "millrace.attempt": attempt,
    "millrace.error": describe(error),
    ...(pause !== undefined && { "millrace.pause_ms": pause }),
  })
}
