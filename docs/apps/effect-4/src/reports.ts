import { TaskPool } from "@millrace/core"
import { Context, Effect, Layer } from "effect"

/** The pool that all reports share. Its name turns its metrics on, and labels them. */
export class RenderPool extends Context.Service<RenderPool, TaskPool.TaskPool>()("reports/RenderPool") {
  static readonly layer = Layer.effect(RenderPool, TaskPool.make({ size: 2, name: "render" }))
}

/** Stands for slow work, such as a call to a headless browser. */
const renderPage = Effect.fn("renderPage")(function* (report: string, page: number) {
  yield* Effect.annotateCurrentSpan({ report, page })
  yield* Effect.sleep("100 millis")
  return `${report}, page ${page}`
})

/** Asks for all pages at once. The pool renders two at a time, over all reports. */
export const renderReport = Effect.fn("renderReport")(function* (report: string, pages: ReadonlyArray<number>) {
  yield* Effect.annotateCurrentSpan({ report })
  const pool = yield* RenderPool
  return yield* Effect.forEach(pages, (page) => TaskPool.run(pool, renderPage(report, page)), {
    concurrency: "unbounded",
  })
})
