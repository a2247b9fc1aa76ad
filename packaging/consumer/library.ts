// A library that exports what it infers: the compiler must be able to name each type through a public entry.
import { Batcher, Flow, Future, KvCache, Loop, Retry, SingleFlight, TaskGroup, TaskPool } from "@millrace/core"
import { createBatcher, createCache, createGroup, createPool, createServer, map, retry, spawn } from "@millrace/promise"
import { ThreadPool } from "@millrace/threads"
import { createThreadPool } from "@millrace/threads/promise"
import * as Effect from "effect/Effect"

const module = new URL("work.js", import.meta.url)

export const inEffect = <A, E>(pool: TaskPool.TaskPool, task: Effect.Effect<A, E>) => ({
  run: TaskPool.run(pool, task, { timeout: 5 }),
  future: Future.start(task, { timeout: 5 }),
  all: Flow.all([task, task], { pool, timeout: 5 }),
  any: Flow.any([task], { pool, taskTimeout: 5 }),
  settled: Flow.mapSettled([1], () => task, { pool }),
  map: Flow.map([1], () => Retry.run(task, { pool, attemptTimeout: 5 }), { pool }),
  stream: Flow.mapStream([1], () => task, { pool }),
  hedge: Flow.hedge(task, { pool, delay: 5 }),
  consume: Loop.consume([1], () => task, { pool }),
  group: TaskGroup.make<A, E>()({ pool, timeout: 5 }),
  batcher: Batcher.make({ pool, run: (ids: Array<number>) => Effect.forEach(ids, () => task) }),
  cache: KvCache.make({ load: (id: number) => Effect.as(task, id) }),
  flight: SingleFlight.make<string>(),
  threads: ThreadPool.make<typeof import("./work.ts")>({ module }),
})

export const withPromises = <A>(task: () => Promise<A>) => {
  const pool = createPool({ size: 1, worker: { create: () => "worker" } })
  return {
    pool,
    future: spawn(task),
    map: map([1], () => retry(task), { pool }),
    group: createGroup({ pool }),
    batcher: createBatcher({ pool, run: (ids: Array<number>) => ids.map(task) }),
    cache: createCache({ load: task }),
    server: createServer({ slots: 1, handler: () => ({ id: "job", run: task }) }),
    threads: createThreadPool<typeof import("./work.ts")>({ module }),
  }
}
