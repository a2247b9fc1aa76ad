// A promise that stays pending keeps whatever listens to it, so that must not lead to the results of finished calls.
import { assert, it } from "@effect/vitest"
import { setFlagsFromString } from "node:v8"
import { runInNewContext } from "node:vm"
import * as m from "../src/index.ts"
import { turn } from "./gates.ts"

setFlagsFromString("--expose-gc")
const collect = runInNewContext("gc") as () => void

type Work = () => Promise<object>
const pool = m.createPool(Infinity)
const failing = (work: Work) => async () => Promise.reject(await work())
const shutdown = Promise.withResolvers<object>()
const pending = () => shutdown.promise
const future = m.spawn(pending)

it.each<[string, (work: Work) => Promise<unknown>]>([
  ["race", (work) => m.race([pending, work])],
  [
    "race with a signal and limits",
    (work) => m.race([pending, work], { timeout: 1e6, taskTimeout: 1e6, signal: new AbortController().signal }),
  ],
  ["race on a pool", (work) => m.race([pending, work], { pool })],
  ["race under a sizer", (work) => m.race([pending, work], { concurrency: m.sizer.io() })],
  ["race with a future", (work) => m.race([() => future.result, work])],
  ["any", (work) => m.any([pending, work])],
  ["take", (work) => m.take([pending, work], 1)],
  ["quorum", (work) => m.quorum([pending, work, work], 2)],
  ["hedge", (work) => m.hedge(({ attempt }) => (attempt === 1 ? pending() : work()), { delay: 0 })],
  ["all that fails", (work) => m.all([pending, work, async () => Promise.reject(await turn())]).catch(() => {})],
  ["all, of its error", (work) => m.all([pending, failing(work)]).catch(() => {})],
  ["map that runs out of time", (work) => m.map([work, pending], (task) => task(), { timeout: 1 }).catch(() => {})],
  [
    "retry on a pool",
    (work) => m.retry(({ attempt }) => (attempt === 1 ? pending() : work()), { attemptTimeout: 1, delay: 0, pool }),
  ],
  ["retry", (work) => m.retry(({ attempt }) => (attempt === 1 ? pending() : work()), { attemptTimeout: 1, delay: 0 })],
])("%s keeps no result while a loser is pending", async (_, call) => {
  const results: Array<WeakRef<object>> = []
  const work = async () => {
    const result = {}
    results.push(new WeakRef(result))
    return result
  }
  for (let round = 0; round < 20; round++) await call(work)
  await turn()
  collect()
  // The engine may hold on to a few, as it compiles.
  assert.isBelow(results.filter((result) => result.deref() !== undefined).length, results.length / 2)
  assert.isAtLeast(results.length, 20)
})
