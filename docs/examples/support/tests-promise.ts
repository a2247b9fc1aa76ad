// #region clock
import { createCache, createLatch, createPool, retry } from "@millrace/promise"
import { afterEach, beforeEach, expect, it, vi } from "vitest"

beforeEach(() => void vi.useFakeTimers({ now: 0 }))
afterEach(() => void vi.useRealTimers())

it("sends two mails a minute", async () => {
  const pool = createPool({ size: 10, rate: { limit: 2, per: 60_000 } })
  const send = () => pool.run(() => Date.now())
  const sending = Promise.all([send(), send(), send()])

  await vi.advanceTimersByTimeAsync(60_000)

  expect(await sending).toEqual([0, 0, 60_000])
})

it("gives up after three attempts, an hour apart", async () => {
  const trying = retry(() => Promise.reject(new Error("down")), { delay: 3_600_000 }).catch((error: unknown) => error)

  await vi.advanceTimersByTimeAsync(2 * 3_600_000)

  expect(await trying).toMatchObject({ name: "RetriesExhausted", attempts: 3 })
})

it("forgets a price after a day", () => {
  const prices = createCache<string, number>({ ttl: 24 * 3_600_000 })
  prices.set("tea", 3)

  vi.advanceTimersByTime(25 * 3_600_000)

  expect(prices.get("tea")).toBeUndefined()
})
// #endregion

// #region latch
it("queues the third upload", async () => {
  const pool = createPool(2)
  const network = createLatch()
  for (let upload = 0; upload < 3; upload++) await pool.submit(() => network.wait())
  expect(pool.stats()).toMatchObject({ running: 2, queued: 1 })

  network.open()
  await pool.idle()

  expect(pool.stats()).toMatchObject({ succeeded: 3 })
})
// #endregion
