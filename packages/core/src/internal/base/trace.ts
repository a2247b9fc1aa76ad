import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as References from "effect/References"
import * as Scheduler from "effect/Scheduler"
import * as Tracer from "effect/Tracer"

/** Whether the application has provided a tracer, and has not switched it off. */
export const isTracing = (context: Context.Context<never>): boolean =>
  Context.get(context, Tracer.Tracer) !== Context.get(Context.empty(), Tracer.Tracer) &&
  Context.get(context, References.TracerEnabled)

/** The time for a span's end or event. */
export const spanTime = (context: Context.Context<never>): bigint =>
  Context.get(context, References.TracerTimingEnabled) ? Context.get(context, Clock.Clock).currentTimeNanosUnsafe() : 0n

/** The span that the context is inside, if any. */
export const spanOf = (context: Context.Context<never>): Tracer.AnySpan | undefined =>
  Context.getOrUndefined(context, Tracer.ParentSpan)

/** Starts a span under the context's own. Ask `isTracing` first, and end it with `endSpan`. */
export const startSpan = (
  context: Context.Context<never>,
  name: string,
  options: Tracer.SpanOptionsNoTrace,
): Tracer.Span =>
  Effect.runSyncWith(Context.add(context, Scheduler.PreventSchedulerYield, true))(Effect.makeSpan(name, options))

export const endSpan = (context: Context.Context<never>, span: Tracer.Span, exit: Exit.Exit<unknown, unknown>): void =>
  span.end(spanTime(context), exit)
