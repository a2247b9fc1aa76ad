import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import { JobInterrupted, JobNotAdded } from "../../ServerErrors.ts"
import type { ServerEvent } from "../../shapes/server.ts"
import { notify, reportUnhandled } from "../base/report.ts"
import { stopwatch } from "../base/time.ts"
import type { Origin } from "./origin.ts"

type Listener = (event: ServerEvent) => unknown

/** Tells a server's listeners what happens. Call `emit?.(…)`: with no listener, no event is built and no clock read. */
export class Monitor {
  emit: ((event: ServerEvent) => void) | undefined = undefined
  private readonly context: Context.Context<never>
  private readonly clock: () => number
  private readonly observed: boolean

  constructor(context: Context.Context<never>, onEvent: Listener | undefined, metrics: Listener | undefined) {
    const listeners = [metrics, onEvent].filter((listener) => listener !== undefined)
    this.context = context
    this.clock = stopwatch(context)
    this.observed = onEvent !== undefined
    if (listeners.length === 0) return
    this.emit = (event) => {
      for (const listener of listeners) notify(context, listener, event)
    }
  }

  now(): number {
    return this.emit === undefined ? 0 : this.clock()
  }

  /** Without `onEvent`, an error is reported as unhandled, unless it only says that work was turned away or stopped. */
  error(error: unknown, origin?: Origin, jobId?: string): void {
    this.emit?.({ type: "error", error, requestId: origin?.requestId, jobId })
    if (this.observed || error instanceof JobNotAdded || error instanceof JobInterrupted) return
    reportUnhandled(origin?.context ?? this.context, Cause.fail(error))
  }
}
