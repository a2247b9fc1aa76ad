import type * as Context from "effect/Context"
import * as Metric from "effect/Metric"
import { hasProperty } from "effect/Predicate"
import type { ServerEvent, ServerStats } from "../../shapes/server.ts"
import { isError } from "../base/isError.ts"

const boundaries = [1, 5, 25, 100, 500, 2500, 10_000, 60_000, 300_000, 1_800_000, Infinity]

const statuses = ["empty", "protected", "internal", "external", "stuck"] as const

const nameOf = (error: unknown): string =>
  hasProperty(error, "_tag") ? String(error._tag) : isError(error) ? error.name : "unknown"

/** Makes each value once, since making a metric costs more than a trivial job. */
const memo = <A>(make: (key: string) => A): ((key: string) => A) => {
  const made = new Map<string, A>()
  return (key) => made.get(key) ?? made.set(key, make(key)).get(key)!
}

/** Feeds Effect's metrics from a server's events. Apart from the rest, so a bundle can leave it out. */
export const recordMetrics = (
  context: Context.Context<never>,
  name: string | undefined,
  stats: () => ServerStats,
): ((event?: ServerEvent) => void) => {
  type Labels = Record<string, string>
  const own: Labels = name === undefined ? {} : { server: name }
  const counter = (what: string, labels: Labels): Metric.Counter<number> =>
    Metric.counter(`millrace_server_${what}`, { attributes: { ...own, ...labels }, incremental: true })
  const histogram = (what: string, labels?: Labels): Metric.Histogram<number> =>
    Metric.histogram(`millrace_server_${what}_ms`, { attributes: { ...own, ...labels }, boundaries })

  const gauges = statuses.map((status) => ({
    status,
    gauge: Metric.gauge("millrace_server_slots", { attributes: { ...own, status } }),
    last: -1,
  }))
  const times = {
    requestHandled: histogram("request"),
    controlHandled: histogram("control"),
    expanded: histogram("expand"),
  }
  const errors = memo((error) => counter("errors", { error }))
  const dropped = memo((reason) => counter("jobs_dropped", { reason }))
  const jobs = memo((group) =>
    memo((status) => ({
      started: counter("jobs_started", { group, status }),
      stopped: memo((outcome) => counter("jobs_stopped", { group, status, outcome })),
      time: histogram("job", { group, status }),
    })),
  )

  return (event) => {
    const levels = stats()
    for (const each of gauges) {
      if (each.last !== levels[each.status]) each.gauge.updateUnsafe((each.last = levels[each.status]), context)
    }
    if (event === undefined) return
    if (event.type === "error") errors(nameOf(event.error)).updateUnsafe(1, context)
    else if (event.type === "jobDropped") dropped(event.reason).updateUnsafe(1, context)
    else if (event.type === "jobStarted") jobs(event.group ?? "")(event.status).started.updateUnsafe(1, context)
    else if (event.type === "jobStopped") {
      const { stopped, time } = jobs(event.group ?? "")(event.status)
      stopped(event.outcome).updateUnsafe(1, context)
      time.updateUnsafe(event.duration, context)
    } else times[event.type].updateUnsafe(event.duration, context)
  }
}
