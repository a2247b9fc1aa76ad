import type * as Context from "effect/Context"
import * as Metric from "effect/Metric"

/**
 * Gives a function that copies the figures of `stats` to Effect's metrics, as `millrace_<kind>_<figure>`: `levels` to
 * gauges and `totals` to counters. Only the Effect form imports this, so a bundle can leave it out.
 */
export const metricsOf = <Figure extends string>(
  context: Context.Context<never>,
  kind: "batcher" | "cache",
  name: string,
  stats: () => Readonly<Record<NoInfer<Figure>, number>>,
  figures: { readonly levels: ReadonlyArray<Figure>; readonly totals: ReadonlyArray<Figure> },
): (() => void) => {
  const attributes = { [kind]: name }
  const id = (figure: string): string => `millrace_${kind}_${figure.replace(/[A-Z]/g, "_$&").toLowerCase()}`
  const gauges = figures.levels.map((figure) => ({ figure, metric: Metric.gauge(id(figure), { attributes }) }))
  const counters = figures.totals.map((figure) => ({
    figure,
    metric: Metric.counter(id(figure), { attributes, incremental: true }),
    counted: 0,
  }))
  const update = (): void => {
    const now = stats()
    for (const { figure, metric } of gauges) metric.updateUnsafe(now[figure], context)
    for (const counter of counters) {
      counter.metric.updateUnsafe(now[counter.figure] - counter.counted, context)
      counter.counted = now[counter.figure]
    }
  }
  update()
  return update
}
