import { assert, describe, it } from "@effect/vitest"
import * as m from "@millrace/promise"
import { rejection, turn, unhandled } from "./gates.ts"

const unreachable = () => assert.fail("work started")
const refusal = async (misuse: () => unknown) => {
  const error = await rejection(Promise.resolve().then(misuse))
  assert.instanceOf(error, TypeError)
  return error.message
}

it.each<[string, () => unknown]>([
  ["max must be left out in favour of maxSize, but got 500", () => m.createCache({ max: 500 } as never)],
  [
    "maxBatchSize must be left out in favour of maxSize, but got 10",
    () => m.createBatcher({ run: unreachable, maxBatchSize: 10 } as never),
  ],
  [
    "intervalCap must be left out in favour of rate, but got 5",
    () => m.createPool({ size: 1, intervalCap: 5 } as never),
  ],
  ["concurrency must be left out in favour of size, but got 4", () => m.createPool({ concurrency: 4 } as never)],
  [
    "retries must be left out in favour of attempts, which counts the first one too, but got 9",
    () => m.retry(unreachable, { retries: 9 } as never),
  ],
  [
    "stopOnError must be left out in favour of map or mapSettled, but got false",
    () => m.map([1], unreachable, { stopOnError: false } as never),
  ],
])("refuses another library's option: %s", async (message, misuse) => {
  assert.strictEqual(await refusal(misuse), message)
})

it("lets one object of options serve several calls", async () => {
  const shared = { concurrency: 2, attempts: 2, retries: undefined, constructor: "ours" }
  assert.deepStrictEqual(await m.map([1, 2], (n) => m.retry(() => n, shared), shared), [1, 2])
})

describe("a bare value in place of the options", () => {
  const stoppable: Record<string, (options: never) => unknown> = {
    run: (options) => m.createPool(1).run(unreachable, options),
    submit: (options) => m.createPool(1).submit(unreachable, options),
    idle: (options) => m.createPool(1).idle(options),
    spawn: (options) => m.spawn(unreachable, options),
    wait: (options) => m.resolved(1).wait(options),
    map: (options) => m.map([1], unreachable, options),
    mapStream: (options) => Array.fromAsync(m.mapStream([1], unreachable, options)),
    waterfall: (options) => m.waterfall(1, [unreachable], options),
    retry: (options) => m.retry(unreachable, options),
    repeat: (options) => m.repeat(unreachable, options),
    until: (options) => m.until(unreachable, Boolean, options),
    latch: (options) => m.createLatch().wait(options),
    group: (options) => m.createGroup().wait(options),
    load: (options) => m.createBatcher({ run: unreachable }).load(1, options),
    flight: (options) => m.createSingleFlight().run(1, unreachable, options),
    fetch: (options) => m.createCache({ load: unreachable }).fetch(1, options),
  }
  const closing: typeof stoppable = {
    "pool.close": (options) => m.createPool(1).close(options),
    "batcher.close": (options) => m.createBatcher({ run: unreachable }).close(options),
  }

  it.each(Object.entries({ ...stoppable, ...closing }))("is refused by %s if it is a number", async (_, call) => {
    assert.strictEqual(await refusal(() => call(50 as never)), "options must be an object, but got 50")
  })

  it.each(Object.entries(stoppable))("is refused by %s if it is a signal", async (_, call) => {
    assert.match(await refusal(() => call(new AbortController().signal as never)), /such as { signal }/)
  })

  it.each(["map", "retry"])("is refused by %s if it is a pool", async (name) => {
    assert.match(await refusal(() => stoppable[name]!(m.createPool(1) as never)), /such as { pool }/)
  })
})

describe.each<[string, any]>([
  ["is async", async () => false],
  ["gives a promise", () => Promise.resolve(false)],
])("a predicate that %s", (kind, predicate) => {
  const late = (name: string) => `${name} must give a boolean at once, but gives a promise`

  it("deletes nothing", async () => {
    const cache = m.createCache()
    cache.set("kept", 1)
    assert.strictEqual(await refusal(() => cache.deleteWhere(predicate)), late("predicate"))
    assert.deepStrictEqual(cache.keys(), ["kept"])
  })

  it("ends no polling, and allows no retry", async () => {
    assert.strictEqual(await refusal(() => m.until(() => "pending", predicate)), late("done"))
    assert.strictEqual(await refusal(() => m.retry(() => Promise.reject(1), { retryIf: predicate })), late("retryIf"))
  })

  it("passes no worker", async () => {
    const seen = unhandled()
    let made = 0
    const open = () => m.createPool({ size: 1, worker: { create: () => ++made, validate: predicate } })
    if (kind === "is async") return assert.strictEqual(await refusal(open), late("worker.validate"))
    const pool = open()
    const workerOf = () => pool.run(({ worker }) => worker)
    assert.deepStrictEqual([await workerOf(), await workerOf()], [1, 2])
    assert.deepStrictEqual(seen.map(String), [`TypeError: ${late("worker.validate")}`])
  })
})

// The test runner fails on a rejection that is left unhandled.
it("refuses a callback's promise without ending the process when that rejects", async () => {
  const rejecting = (() => Promise.reject(new Error("late"))) as never
  const failing = () => Promise.reject(1)
  assert.match(await refusal(() => m.retry(failing, { retryIf: rejecting })), /^retryIf .* a promise$/)
  assert.match(await refusal(() => m.retry(failing, { delay: rejecting })), /^delay .* a promise$/)

  const errors: Array<unknown> = []
  const latch = m.createLatch()
  await using server = m.createServer({
    slots: 2,
    handler: () => ({ id: "job", run: () => latch.wait(), expand: rejecting }),
    onEvent: (event) => event.type === "error" && errors.push(event.error),
  })
  await server.request({ ...m.jsonMessage(1), ack: async () => {}, reject: unreachable })
  await server.expand()
  latch.open()
  await turn()
  assert.match(errors.join(), /^InvalidJob: .*expand must give an array, but gave a promise$/)
})

it("says so when there are fewer tasks than the quorum", async () => {
  assert.strictEqual((await rejection(m.quorum([unreachable], 2))).message, "There are too few tasks for the quorum")
})
