import { assert, describe, it } from "@effect/vitest"
import { Cancelled, consume, createLatch, repeat, TimeoutError, until } from "../src/index.ts"
import { fakeTime, gates, isPending, rejection, turn } from "./gates.ts"

describe("loops", () => {
  it("repeat instant tasks without starving the event loop, until cancelled", async () => {
    let count = 0
    const loop = repeat(async () => count++)
    await turn()
    loop.cancel()
    const seen = count
    assert.instanceOf(await rejection(loop.result), Cancelled)
    await turn()
    assert(seen > 1 && count === seen)
  })

  it("repeat at an interval until the task stops it", async () => {
    const advance = fakeTime()
    const starts: Array<number> = []
    const loop = repeat(({ index, stop }) => (starts.push(performance.now()), index === 2 && stop()), { every: 50 })
    await advance(1000)
    assert.deepStrictEqual([loop.status, starts.map((at) => at - starts[0]!)], ["succeeded", [0, 50, 100]])
  })

  it("consume one at a time, and close the source on stop", async () => {
    const g = gates()
    let closed = false
    async function* source() {
      try {
        yield* [1, 2, 3]
      } finally {
        await turn()
        closed = true
      }
    }
    const loop = consume(source(), (item, context) => (item === 2 && context.stop(), g.run(item, context)))
    await g.open(1, 2)
    await loop.result
    assert.deepStrictEqual([g.started, g.peak, g.aborted(), closed], [[1, 2], 1, [], true])
  })

  it("poll until a condition holds, or the time is up", async () => {
    const advance = fakeTime()
    let polls = 0
    const found = until(
      () => ++polls,
      (n) => n === 3,
      { every: 10 },
    )
    const never = rejection(until(() => 0, Boolean, { timeout: 500 }))
    await advance(500)
    assert.deepStrictEqual([await found, polls], [3, 3])
    assert.instanceOf(await never, TimeoutError)
  })

  it("wait on a latch", async () => {
    const latch = createLatch()
    const waiting = latch.wait()
    assert.strictEqual(await rejection(latch.wait({ signal: AbortSignal.abort("bye") })), "bye")
    assert.deepStrictEqual([latch.isOpen, await isPending(waiting)], [false, true])
    latch.open()
    await Promise.all([waiting, latch.wait({ timeout: 0 })])
    assert.isTrue(latch.isOpen)
  })
})
