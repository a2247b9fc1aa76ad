/** A Cloudflare worker whose requests share what it made at module level. `/pool` with the body 4 answers 8. */
import { createBatcher, createCache, createPool, createSingleFlight, map, retry, sizer } from "@millrace/promise"
import { report, same, sleep } from "./check.ts"
import { portable } from "./portable.ts"

interface Context {
  waitUntil(work: Promise<unknown>): void
}

const slowDouble = (n: number): Promise<number> => sleep(1).then(() => n * 2)

const endless = (): Promise<number> => sleep(3_600_000).then(() => 0)

const pool = createPool(2)
const sized = createPool({ size: sizer.demand({ max: 4 }) })
const paced = createPool({ size: 4, rate: { limit: 4, per: 5 } })
const cache = createCache({ maxSize: 100, ttl: 10, load: slowDouble })
const stale = createCache({ maxSize: 100, ttl: 2, staleFor: 20, load: slowDouble })
let sum = 0
const flights = createSingleFlight<number>()
const batcher = createBatcher({
  maxSize: 3,
  concurrency: 1,
  run: (keys: Array<number>) => map(keys, (key) => (key < 0 ? endless() : slowDouble(key))),
})

/** Only its own request may read a body. */
const doubleBody = async (request: Request): Promise<number> => {
  same(pool.stats().running <= 2, true)
  return slowDouble(Number(await request.text()))
}

/** Neighbours ask for the same key. */
const shared = async (request: Request, load: (key: number) => Promise<number>): Promise<number> => {
  const n = Number(await request.text())
  return (await load(n - (n % 4))) + (n % 4) * 2
}

const routes: Readonly<Record<string, (request: Request, context: Context) => Promise<unknown>>> = {
  pool: (request) => pool.run(() => doubleBody(request)),
  instant: async (request) => {
    const n = Number(await request.text())
    return pool.run(() => n * 2)
  },
  limits: (request) => pool.run(() => doubleBody(request), { signal: request.signal, timeout: 50_000 }),
  retry: (request) =>
    retry(({ attempt }) => (attempt === 1 ? Promise.reject("down") : doubleBody(request)), { pool, delay: 1 }),
  map: async (request) => (await map([0, 1], (n) => (n === 0 ? slowDouble(n) : doubleBody(request)), { pool }))[1],
  sized: (request) => sized.run(() => doubleBody(request)),
  rate: (request) => paced.run(() => doubleBody(request)),
  cache: (request) => shared(request, cache.fetch),
  async stale(request) {
    const n = Number(await request.text())
    return (await stale.fetch(n % 3)) + (n - (n % 3)) * 2
  },
  /** Answers before its task has run, with the sum of those that have. */
  async later(request, context) {
    const n = Number(await request.text())
    context.waitUntil((await pool.submit(() => slowDouble(n).then((double) => (sum += double)))).wait())
    return sum
  },
  sum: () => pool.idle().then(() => sum),
  flight: (request) => shared(request, (key) => flights.run(key, () => slowDouble(key))),
  batcher: (request) => shared(request, batcher.load),
  /** Answers at once, so that workerd drops the work: it fills both slots, and holds the key 0 and the batcher. */
  async abandon() {
    for (const work of [
      pool.run(endless),
      pool.run(endless),
      pool.run(endless),
      flights.run(0, endless),
      batcher.load(-1),
    ])
      work.catch(() => {})
    await sleep(5)
    return "abandoned"
  },
  portable: () => report(portable),
}

export default {
  fetch: async (request: Request, _env: unknown, context: Context): Promise<Response> =>
    Response.json(
      await routes[new URL(request.url).pathname.slice(1)]!(request, context).catch((error: Error) => error.stack),
    ),
}
