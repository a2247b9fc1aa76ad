import assert from "node:assert/strict"
import type { Contender, Round, Row } from "../row.ts"

type Role = Contender["role"]

const batchSize = 100
const double = (ids: ReadonlyArray<number>): Array<number> => ids.map((id) => id * 2)

/** Asks for every id at once, and waits for them all. */
const loads = (
  name: string,
  role: Role,
  open: (batch: typeof double) => Promise<(ids: Array<number>) => Promise<Array<number>>>,
): Contender => ({
  name,
  role,
  async prepare(size) {
    const ids = Array.from({ length: size }, (_, id) => id)
    let batches = 0
    let results: Array<number> = []
    const loadAll = await open((batch) => (batches++, double(batch)))
    return {
      run: async () => void (results = await loadAll(ids)),
      check() {
        assert.deepEqual(results, double(ids))
        assert(batches >= size / batchSize && batches <= (1.1 * size) / batchSize, `${batches} batches`)
      },
    }
  },
})

const batcher: Row = {
  id: "batcher-flood",
  title: "200,000 loads, batches of 100",
  size: 200_000,
  atMost: 1.25,
  contenders: [
    loads("millrace", "ours", async (batch) => {
      const { createBatcher } = await import("@millrace/promise")
      const loader = createBatcher({ run: async (ids: Array<number>) => batch(ids), maxSize: batchSize })
      return (ids) => Promise.all(ids.map((id) => loader.load(id)))
    }),
    loads("DataLoader", "peer", async (batch) => {
      const { default: DataLoader } = await import("dataloader")
      const loader = new DataLoader(async (ids: ReadonlyArray<number>) => batch(ids), { maxBatchSize: batchSize })
      return (ids) => Promise.all(ids.map((id) => loader.load(id)))
    }),
    loads("millrace, Effect form", "other", async (batch) => {
      const [{ Effect }, { Batcher }] = await Promise.all([import("effect"), import("@millrace/core")])
      const make = Batcher.make({ run: (ids: Array<number>) => Effect.sync(() => batch(ids)), maxSize: batchSize })
      return (ids) =>
        make.pipe(
          Effect.flatMap((loader) =>
            Effect.forEach(ids, (id) => Batcher.load(loader, id), { concurrency: "unbounded" }),
          ),
          Effect.scoped,
          Effect.runPromise,
        )
    }),
    loads("Effect's RequestResolver", "other", async (batch) => {
      const { Effect, Request, RequestResolver } = await import("effect")
      class Double extends Request.Class<{ readonly id: number }, number> {}
      const resolver = RequestResolver.fromFunctionBatched<Double>((entries) =>
        batch(entries.map(({ request }) => request.id)),
      ).pipe(RequestResolver.batchN(batchSize))
      return (ids) =>
        Effect.runPromise(
          Effect.forEach(ids, (id) => Effect.request(new Double({ id }), resolver), { concurrency: "unbounded" }),
        )
    }),
  ],
}

const capacity = 10_000

/** A cache under test. Each loop takes the keys round after round, and `read` gives the sum of the values. */
interface Subject {
  write(keys: ReadonlyArray<string>, count: number): unknown
  read(keys: ReadonlyArray<string>, count: number): number
  size(): number
}

const synchronous = (
  cache: { get(key: string): number | undefined; set(key: string, value: number): unknown },
  size: () => number,
): Subject => ({
  size,
  write(keys, count) {
    for (let step = 0; step < count; step++) cache.set(keys[step % keys.length]!, 1)
  },
  read(keys, count) {
    let sum = 0
    for (let step = 0; step < count; step++) sum += cache.get(keys[step % keys.length]!)!
    return sum
  },
})

const effectful = async (own: boolean, ttl: number | undefined): Promise<Subject> => {
  const [{ Cache, Effect, Option, Scope }, { KvCache }] = await Promise.all([
    import("effect"),
    import("@millrace/core"),
  ])
  const ours = Effect.runSync(
    Scope.provide(KvCache.make<string, number>({ maxSize: capacity, ttl }), Scope.makeUnsafe()),
  )
  const theirs = Effect.runSync(
    Cache.make({ capacity, timeToLive: ttl, lookup: (key: string) => Effect.succeed(key.length) }),
  )
  return {
    size: () => (own ? Effect.runSync(KvCache.stats(ours)).size : Effect.runSync(Cache.size(theirs))),
    write: (keys, count) =>
      Effect.gen(function* () {
        for (let step = 0; step < count; step++) {
          const key = keys[step % keys.length]!
          yield* own ? KvCache.set(ours, key, 1) : Cache.set(theirs, key, 1)
        }
      }).pipe(Effect.runSync),
    read: (keys, count) =>
      Effect.gen(function* () {
        let sum = 0
        for (let step = 0; step < count; step++) {
          sum += Option.getOrThrow(
            yield* own
              ? KvCache.get(ours, keys[step % keys.length]!)
              : Cache.getOption(theirs, keys[step % keys.length]!),
          )
        }
        return sum
      }).pipe(Effect.runSync),
  }
}

const subjects: ReadonlyArray<readonly [string, Role, (ttl: number | undefined) => Promise<Subject>, scale?: number]> =
  [
    [
      "millrace",
      "ours",
      async (ttl) => {
        const cache = (await import("@millrace/promise")).createCache<string, number>({ maxSize: capacity, ttl })
        return synchronous(cache, () => cache.stats().size)
      },
    ],
    [
      "lru-cache",
      "peer",
      async (ttl) => {
        const { LRUCache } = await import("lru-cache")
        // Without `ttlResolution: 0` it would read the clock once a millisecond, and may return an expired entry.
        const cache = new LRUCache<string, number>({ max: capacity, ...(ttl && { ttl, ttlResolution: 0 }) })
        return synchronous(cache, () => cache.size)
      },
    ],
    ["millrace, Effect form", "other", (ttl) => effectful(true, ttl)],
    ["Effect's Cache, from a tenth as many", "other", (ttl) => effectful(false, ttl), 0.1],
  ]

const keysOf = (count: number): Array<string> => Array.from({ length: count }, (_, index) => `user:${index}`)

const hits = (cache: Subject, size: number): Round => {
  const keys = keysOf(capacity)
  let sum = 0
  cache.write(keys, capacity)
  let seed = 1
  const shuffled = Array.from(
    { length: 10 * capacity },
    () => keys[(seed = (seed * 48_271) % 2_147_483_647) % capacity]!,
  )
  return { run: async () => void (sum = cache.read(shuffled, size)), check: () => assert.equal(sum, size) }
}

const evictions = (cache: Subject, size: number): Round => {
  const keys = keysOf(10 * capacity)
  return {
    run: async () => void cache.write(keys, size),
    check: () =>
      assert(cache.size() === Math.min(size, capacity) && cache.read([keys[(size - 1) % keys.length]!], 1) === 1),
  }
}

const cacheRow = (id: string, title: string, round: typeof hits, atMost: number, ttl?: number): Row => ({
  id,
  title,
  size: 2_000_000,
  atMost,
  contenders: subjects.map(([name, role, open, scale = 1]) => ({
    name,
    role,
    scale,
    prepare: async (size) => round(await open(ttl), size),
  })),
})

export const rows: ReadonlyArray<Row> = [
  batcher,
  cacheRow("cache-hit", "2,000,000 hits on 10,000 keys", hits, 1.2),
  cacheRow("cache-ttl", "2,000,000 hits on 10,000 keys with a time to live", hits, 1.2, 3_600_000),
  cacheRow("cache-set", "2,000,000 writes that each evict, 10,000 entries", evictions, 1.25),
]
