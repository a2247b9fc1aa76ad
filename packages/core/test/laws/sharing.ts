// The operators whose work callers can share, beside their counterparts.
import { Cache, Effect, Exit, Request, RequestResolver } from "effect"
import { Batcher, KvCache, SingleFlight } from "../../src/index.ts"
import { type Any, type Pair, pair } from "./world.ts"

type Run = (task: Any) => Any

/** Gives a way to ask for a key, whose value `lookup` finds. */
export type Sharing = (lookup: (key: any) => Any) => Effect.Effect<(key: unknown) => Any, never, any>

class Ask extends Request.Class<{ readonly key: unknown }, unknown, unknown> {}

const cache: Sharing = (lookup) =>
  Effect.map(
    Cache.makeWith(lookup, { capacity: 100, timeToLive: (exit) => (Exit.isSuccess(exit) ? Infinity : 0) }),
    (made) => (key) => Cache.get(made, key),
  )

export const caches: Array<Pair<Sharing>> = [
  pair<Sharing>(
    "KvCache.fetch",
    (load) => Effect.map(KvCache.make({ load }), (made) => (key) => KvCache.fetch(made, key)),
    cache,
  ),
  pair<Sharing>(
    "SingleFlight.run",
    (lookup) =>
      Effect.map(
        SingleFlight.make(),
        (made) => (key) =>
          SingleFlight.run(
            made,
            key,
            Effect.suspend(() => lookup(key)),
          ),
      ),
    cache,
  ),
]

/** Gives a way to ask for a key, where `run` answers a batch of keys by position. */
export type Batching = (run: (keys: Array<any>) => Any) => Effect.Effect<(key: unknown) => Any, never, any>

const resolver: Batching = (run) =>
  Effect.sync(() => {
    const made = RequestResolver.make<Ask>((entries) =>
      Effect.map(run(entries.map((entry) => entry.request.key)) as Effect.Effect<Array<any>, unknown>, (values) =>
        entries.forEach((entry, index) =>
          entry.completeUnsafe(Exit.isExit(values[index]) ? values[index] : Exit.succeed(values[index])),
        ),
      ),
    )
    return (key) => Effect.request(new Ask({ key }), made)
  })

export const batchers: Array<Pair<Batching>> = [
  pair<Batching>(
    "Batcher.load",
    (run) => Effect.map(Batcher.make({ run }), (made) => (key) => Batcher.load(made, key)),
    resolver,
  ),
  pair<Batching>(
    "KvCache.fetch with loadMany",
    (loadMany) => Effect.map(KvCache.make({ loadMany }), (made) => (key) => KvCache.fetch(made, key)),
    resolver,
  ),
]

/** Runs each task as the lookup of a key of its own. */
const byKey = (make: Effect.Effect<Sharing, never, any>): Effect.Effect<Run, never, any> =>
  Effect.gen(function* () {
    const tasks: Array<Any> = []
    const ask = yield* (yield* make)((key) => tasks[key]!)
    return (task) => Effect.suspend(() => ask(tasks.push(task) - 1))
  })
const singly = Effect.map(
  (batching: Batching): Sharing =>
    (lookup) =>
      batching((keys) => Effect.forEach(keys, lookup)),
)

/** The task is work that callers could share. */
export const cached: Array<Pair<Run>> = caches.map(({ name, ours, theirs }) => ({
  name,
  ours: byKey(ours),
  theirs: byKey(theirs),
}))
export const batched: Array<Pair<Run>> = batchers.map(({ name, ours, theirs }) => ({
  name,
  ours: byKey(singly(ours)),
  theirs: byKey(singly(theirs)),
}))
