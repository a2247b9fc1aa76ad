/** Each runner's fake timers, with their defaults. Jest's also take over `process.nextTick` and `queueMicrotask`. */
import "./fakeBeforeImport.ts"
import { createBatcher, createCache, createPool, map, retry, TimeoutError } from "@millrace/promise"
import { type Checks, failureOf, range, same, sleep } from "./check.ts"
import { register, timers } from "./runner.ts"

const hour = 3_600_000

const after = async <A>(ms: number, promise: Promise<A>): Promise<A> => {
  await timers.advanceTimersByTimeAsync(ms)
  return promise
}

const checks: Checks = {
  async "running all timers ends, though a task is pending"() {
    let finish!: (value: string) => void
    const pending = createPool(1).run(() => new Promise<string>((resolve) => (finish = resolve)))
    await timers.runAllTimersAsync()
    same(timers.getTimerCount(), 0)
    finish("done")
    same(await pending, "done")
  },

  async "a rate follows the clock"() {
    const pool = createPool({ size: 10, rate: { limit: 2, per: hour } })
    const start = Date.now()
    same(await after(hour, Promise.all(range(3).map(() => pool.run(() => Date.now() - start)))), [0, 0, hour])
  },

  async "a time limit follows the clock"() {
    const failure = failureOf(createPool(1).run(() => sleep(2 * hour), { timeout: hour }))
    same((await after(2 * hour, failure)) instanceof TimeoutError, true)
  },

  async "a retry's pauses follow the clock"() {
    const start = Date.now()
    const trying = retry(({ attempt }) => (attempt < 3 ? Promise.reject("down") : Date.now() - start), { delay: hour })
    same(await after(2 * hour, trying), 2 * hour)
  },

  async "an entry expires by the clock"() {
    const cache = createCache({ ttl: hour })
    cache.set("key", 1)
    await timers.advanceTimersByTimeAsync(hour - 1)
    same(cache.has("key"), true)
    await timers.advanceTimersByTimeAsync(2)
    same(cache.has("key"), false)
  },

  async "a batch goes out while the clock stands still"() {
    const batcher = createBatcher({ run: (keys: Array<number>) => keys.map(() => keys.length) })
    same(await Promise.all(range(3).map((key) => batcher.load(key))), [3, 3, 3])
  },

  async "2,000 instant items are done while the clock stands still"() {
    const pool = createPool(1)
    same(await map(range(2000), async (n) => n, { concurrency: 2 }), range(2000))
    same(await Promise.all(range(2000).map((n) => pool.run(async () => n))), range(2000))
  },

  async "a pool and a batcher go on when fake timers are removed without a flush"() {
    const pool = createPool(1)
    const batcher = createBatcher({ maxSize: 1, run: (keys: Array<number>) => keys })
    const backlog = range(2000).flatMap((n) => [pool.run(async () => n), batcher.load(n)])
    timers.useRealTimers()
    same(await Promise.all([pool.run(() => "pool"), batcher.load(-1)]), ["pool", -1])
    same((await Promise.all(backlog)).length, 4000)
  },
}

const faked = (check: () => Promise<void>) => (): Promise<void> => {
  timers.useFakeTimers()
  return check().finally(() => timers.useRealTimers())
}

register(Object.fromEntries(Object.entries(checks).map(([name, check]) => [name, faked(check)])))
