// Fetches 2,000 pages from a server that fails, stalls and throttles, first without hedging and then with it.
import { Flow, Retry, TaskPool } from "@millrace/core"
import { Duration, Effect } from "effect"
import { HttpError, pageCount, startSite } from "./support/flakyServer.ts"

const limit = 24
await using site = await startSite(limit)

// `Effect.tryPromise` would end at the abort. This waits until the request is really over, so its slot stays held.
const get = (page: number) =>
  Effect.callback<string, unknown>((resume, signal) => {
    const request = site.get(page, signal).then(Effect.succeed, Effect.fail).then(resume)
    return Effect.promise(() => request)
  })

const program = Effect.gen(function* () {
  // #region main
  // Every request takes a slot of this one pool, whether it is a first try, a retry or a hedge.
  const pool = yield* TaskPool.make(limit)
  const pause = Retry.exponential({ initial: "10 millis" })

  const fetchPage = (page: number) =>
    Retry.run(get(page), {
      pool,
      attempts: 10,
      attemptTimeout: "500 millis",
      delay: (attempt, error) => (error instanceof HttpError ? error.retryAfter : undefined) ?? pause(attempt),
    })

  const hedgedPage = (page: number) => fetchPage(page).pipe(Flow.hedge({ delay: "60 millis", attempts: 3 }))
  // #endregion

  const crawl = Effect.fnUntraced(function* <E>(label: string, load: (page: number) => Effect.Effect<string, E>) {
    // Fewer pages at once than slots, so that a hedge seldom has to queue.
    const pages = yield* Flow.times(pageCount, (page) => Effect.timed(load(page)), { concurrency: 20 })
    site.summarise(
      label,
      pages.map(([time, body]) => ({ body, ms: Duration.toMillis(time) })),
    )
  })
  yield* crawl("without hedging", fetchPage)
  yield* crawl("with hedging", hedgedPage)
})

await Effect.runPromise(Effect.scoped(program))
// Output:
// without hedging: every page once: true; within the limit: true; p99 … ms
// with hedging: every page once: true; within the limit: true; p99 … ms
