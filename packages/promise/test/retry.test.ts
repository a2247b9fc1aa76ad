import { assert, describe, it } from "@effect/vitest"
import { AsyncLocalStorage } from "node:async_hooks"
import { backoff, createPool, createRetryBudget, RetriesExhausted, retry, type RetryInfo } from "../src/index.ts"
import { fakeTime, gates, rejection } from "./gates.ts"

const failing =
  (times: number) =>
  async ({ attempt }: { attempt: number }) => {
    if (attempt <= times) throw attempt - 1
    return attempt
  }

describe("retry", () => {
  it("succeeds within its attempts, or gives the last error as the cause, even a falsy one", async () => {
    assert.strictEqual(await retry(failing(5), { attempts: 10, delay: 0 }), 6)
    const error = await rejection(retry(failing(5), { attempts: 1 }))
    assert.instanceOf(error, RetriesExhausted)
    assert.deepStrictEqual([error.name, error.attempts, error.cause], ["RetriesExhausted", 1, 0])
    assert.strictEqual(await rejection(retry(failing(5), { delay: 0, retryIf: (e) => e === 0 })), 1)
  })

  it("backs off to the cap over 2,000 attempts", async () => {
    const advance = fakeTime()
    const delays: Array<number> = []
    const onRetry = ({ delay }: RetryInfo) => delays.push(delay)
    const result = retry(failing(1999), {
      attempts: 2000,
      delay: backoff.exponential({ max: 400, jitter: false }),
      onRetry,
    })
    await advance(1e6)
    assert.deepStrictEqual([await result, delays.slice(0, 4), delays.at(-1)], [2000, [100, 200, 400, 400], 400])
  })

  it.each([
    { limited: "nothing", started: [1, 2] },
    { limited: "join", started: [1] },
    { limited: "pool", started: [1] },
  ])("overlaps a timed-out attempt unless held back: $limited", async ({ limited, started }) => {
    const advance = fakeTime()
    const g = gates()
    const options = { join: limited === "join", pool: limited === "pool" ? createPool(1) : undefined }
    const result = retry((context) => g.run(context.attempt, context), { ...options, delay: 5, attemptTimeout: 10 })
    await advance(19)
    assert.deepStrictEqual(g.started, started)
    await g.open(2, 1)
    await advance(5)
    assert.strictEqual(await result, 2)
  })

  it("does not count an attempt that was stopped as one to retry", async () => {
    const g = gates()
    const controller = new AbortController()
    const retries: Array<RetryInfo> = []
    const error = rejection(retry(g.task(1), { signal: controller.signal, onRetry: (info) => retries.push(info) }))
    controller.abort("why")
    await g.fail(1, "aborted")
    assert.deepStrictEqual([await error, retries, g.started], ["why", [], [1]])
  })

  it("shares a budget", async () => {
    const budget = createRetryBudget({ ratio: 0, min: 1 })
    const errors = [
      await rejection(retry(failing(9), { budget, delay: 0 })),
      await rejection(retry(failing(9), { budget })),
    ]
    assert.deepStrictEqual(
      errors.map(({ attempts }) => attempts),
      [2, 1],
    )
  })

  it("keeps the caller's AsyncLocalStorage over attempts on a pool", async () => {
    const storage = new AsyncLocalStorage<string>()
    const pool = createPool(1)
    const call = () =>
      retry(async ({ attempt }) => (attempt < 3 ? Promise.reject(0) : storage.getStore()), { pool, delay: 0 })
    assert.deepStrictEqual(await Promise.all(["a", "b"].map((name) => storage.run(name, call))), ["a", "b"])
  })
})
