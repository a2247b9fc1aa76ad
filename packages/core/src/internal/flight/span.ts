import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Tracer from "effect/Tracer"
import type { AnyEffect, AnyExit } from "../base/effects.ts"
import { endSpan, spanOf, startSpan } from "../base/trace.ts"
import { type Shared, type Waiter, waitersOf } from "./shared.ts"

/** The span of shared work, with one link to the span of each caller. */
export class SharedSpan {
  private readonly context: Context.Context<never>
  private readonly linked = new Set<Tracer.AnySpan>()
  private readonly span: Tracer.Span

  /** Ask `isTracing` first. */
  constructor(
    context: Context.Context<never>,
    name: string,
    attributes: Record<string, unknown>,
    waiters: ReadonlyArray<Waiter>,
  ) {
    this.context = context
    this.span = startSpan(context, name, { attributes, links: waiters.flatMap((waiter) => this.linksTo(waiter)) })
  }

  /** Makes it the parent of the spans of `effect`. */
  around(effect: AnyEffect): AnyEffect {
    return Effect.withParentSpan(effect, this.span, { captureStackTrace: false })
  }

  /** For a caller that joins after the work has begun. */
  link(waiter: Waiter): void {
    this.span.addLinks(this.linksTo(waiter))
  }

  end(exit: AnyExit): void {
    endSpan(this.context, this.span, exit)
  }

  /** A cache's load waits on behalf of its own callers. */
  private linksTo(waiter: Waiter | (Waiter & Shared)): Array<Tracer.SpanLink> {
    if ("later" in waiter) return waitersOf(waiter).flatMap((caller) => this.linksTo(caller))
    const span = spanOf(waiter.context)
    if (span === undefined || this.linked.has(span)) return []
    this.linked.add(span)
    return [{ span, attributes: {} }]
  }
}
