// Fetches 2,000 pages from a server that fails, stalls and throttles, first without hedging and then with it.
import { backoff, createPool, hedge, retry, times } from "@millrace/promise"
import { HttpError, pageCount, startSite } from "./support/flakyServer.ts"

const limit = 24
await using site = await startSite(limit)

// #region main
// Every request takes a slot of this one pool, whether it is a first try, a retry or a hedge.
await using pool = createPool(limit)
const pause = backoff.exponential({ initial: 10 })

const fetchPage = (page: number, signal: AbortSignal) =>
  retry(({ signal }) => site.get(page, signal), {
    pool,
    signal,
    attempts: 10,
    attemptTimeout: 500,
    delay: (attempt, error) => (error instanceof HttpError ? error.retryAfter : undefined) ?? pause(attempt),
  })

const hedgedPage = (page: number, signal: AbortSignal) =>
  hedge(({ signal }) => fetchPage(page, signal), { signal, delay: 60, attempts: 3 })
// #endregion

for (const [label, load] of [
  ["without hedging", fetchPage],
  ["with hedging", hedgedPage],
] as const) {
  const timed = async (page: number, { signal }: { signal: AbortSignal }) => {
    const start = performance.now()
    return { body: await load(page, signal), ms: performance.now() - start }
  }
  // Fewer pages at once than slots, so that a hedge seldom has to queue.
  site.summarise(label, await times(pageCount, timed, { concurrency: 20 }))
}
// Output:
// without hedging: every page once: true; within the limit: true; p99 … ms
// with hedging: every page once: true; within the limit: true; p99 … ms
