import { assert, it } from "@effect/vitest"
import { TaskPool } from "@millrace/core"
import { Effect, Fiber, Metric, Option, Tracer } from "effect"
import { TestClock } from "effect/testing"
import { RenderPool, renderReport } from "../src/reports.ts"

/** Five pages through two slots take three rounds. */
const twoReports = Effect.gen(function* () {
  const both = Effect.all([renderReport("sales", [1, 2, 3]), renderReport("costs", [1, 2])], { concurrency: 2 })
  const fiber = yield* Effect.forkChild(both)
  yield* TestClock.adjust("300 millis")
  return yield* Fiber.join(fiber)
}).pipe(Effect.provide(RenderPool.layer))

it.effect("a page's span is a child of its own report's, also when it waited behind another report", () =>
  Effect.gen(function* () {
    const spans: Array<Tracer.Span> = []
    const tracer = Tracer.make({
      span: (options) => {
        const span = new Tracer.NativeSpan(options)
        spans.push(span)
        return span
      },
    })
    yield* Effect.withTracer(twoReports, tracer)

    const path = (span: Tracer.AnySpan | undefined): ReadonlyArray<string> =>
      span?._tag === "Span"
        ? [...path(Option.getOrUndefined(span.parent)), [span.name, ...span.attributes.values()].join(" ")]
        : []
    const waits = spans.filter(({ name }) => name === "millrace.pool.wait")
    assert.lengthOf(waits, 3)
    assert.sameMembers(
      spans.filter((span) => !waits.includes(span)).map((span) => path(span).join(" > ")),
      [
        "renderReport sales",
        "renderReport sales > renderPage sales 1",
        "renderReport sales > renderPage sales 2",
        "renderReport sales > renderPage sales 3",
        "renderReport costs",
        "renderReport costs > renderPage costs 1",
        "renderReport costs > renderPage costs 2",
      ],
    )
  }),
)

it.effect("the pool's metrics arrive in the application's registry", () =>
  Effect.gen(function* () {
    yield* twoReports

    const metrics = (yield* Metric.snapshot).filter(({ attributes }) => attributes?.["pool"] === "render")
    const state = (name: string, outcome?: string) =>
      metrics.find(({ attributes, id }) => id === name && attributes?.["outcome"] === outcome)?.state
    assert.deepInclude(state("millrace_pool_tasks", "succeeded"), { count: 5 })
    assert.deepInclude(state("millrace_pool_run_ms"), { count: 5, sum: 500 })
    assert.deepInclude(state("millrace_pool_wait_ms"), { count: 5, max: 200 })
    assert.deepInclude(state("millrace_pool_running"), { value: 0 })
  }).pipe(Effect.provideService(Metric.MetricRegistry, new Map())),
)

it.effect("the pool closes with its layer", () =>
  Effect.gen(function* () {
    const pool = yield* Effect.provide(Effect.service(RenderPool), RenderPool.layer)
    const error = yield* Effect.flip(TaskPool.run(pool, Effect.void))
    assert.strictEqual(error._tag, "Closed")
  }),
)
