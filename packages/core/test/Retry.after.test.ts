import { assert, describe, it } from "@effect/vitest"
import { Clock, Effect, Fiber } from "effect"
import { TestClock } from "effect/testing"
import { onTestFinished, vi } from "vitest"
import { RetriesExhausted, Retry } from "../src/index.ts"

const date = "Sun, 06 Nov 1994 08:49:30 GMT"

describe("Retry.after", () => {
  it.each<[Record<string, string>, number | undefined]>([
    [{ "retry-after": "120" }, 120_000],
    [{ "Retry-After": " 0 " }, 0],
    [{ "retry-after": "1.5" }, 1500],
    [{ "retry-after": "3, 5" }, 5000],
    [{ "retry-after-ms": "20.5", "retry-after": "1" }, 20.5],
    [{ "retry-after-ms": "0", "retry-after": "1" }, 0],
    [{ "retry-after-ms": "soon", "retry-after": "1" }, 1000],
    [{ date, "retry-after": "Sun, 06 Nov 1994 08:49:37 GMT" }, 7000],
    [{ date, "retry-after": "Sunday, 06-Nov-94 08:49:37 GMT" }, 7000],
    [{ date, "retry-after": "Sun Nov  6 08:49:37 1994" }, 7000],
    [{ date, "retry-after": "1994-11-06T08:49:37Z" }, 7000],
    [{ date: "unknown", "retry-after": date }, 0],
    [{ date }, undefined],
    ...["", "-5", "soon 1", "0x10", "Infinity", "9".repeat(400), "Sun, 99 Nov 1994 08:49:37 GMT"].map(
      (text): [Record<string, string>, undefined] => [{ "retry-after": text }, undefined],
    ),
  ])("reads %j as %s", (headers, ms) => {
    vi.stubEnv("TZ", "Asia/Tokyo")
    onTestFinished(() => void vi.unstubAllEnvs())
    const response = new Response(null, { headers })
    for (const source of [response, response.headers, { headers }, { response }, { response: { headers } }]) {
      assert.strictEqual(Retry.after(source), ms)
      assert.strictEqual(Retry.after(1, source), ms)
    }
  })

  it("reads numbers and lists in a record", () => {
    assert.strictEqual(Retry.after({ headers: { "retry-after": 2 } }), 2000)
    assert.strictEqual(Retry.after({ headers: { "retry-after": ["2", "4"] } }), 4000)
  })

  it("follows causes, and gives nothing for what has no headers", () => {
    const cause = new Error("wrapped", { cause: { headers: { "retry-after": "2" } } })
    assert.strictEqual(Retry.after(new RetriesExhausted({ attempts: 1, cause })), 2000)
    const circle = new Error("circle")
    circle.cause = circle
    for (const source of [circle, undefined, null, 429, "5", { response: null }, { headers: "retry-after: 5" }]) {
      assert.isUndefined(Retry.after(source))
    }
  })

  it.effect("sets a retry's pauses, and counts a date from Effect's clock", () =>
    Effect.gen(function* () {
      const errors = ["2", new Date(10_000).toUTCString()].map((text) => ({ headers: { "retry-after": text } }))
      const task = (attempt: number) => (attempt > 2 ? Clock.currentTimeMillis : Effect.fail(errors[attempt - 1]))
      const fiber = yield* Effect.forkChild(Retry.run(task, { delay: Retry.after }))
      yield* TestClock.adjust("1 minute")
      assert.strictEqual(yield* Fiber.join(fiber), 10_000)
    }),
  )
})
