import { assert, it } from "@effect/vitest"
import { createServer, divisible, type Job, jsonMessage, memoryBroker } from "@millrace/promise"
import { EventEmitter, once } from "node:events"
import { setImmediate as turn } from "node:timers/promises"
import { expect, vi } from "vitest"

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index)
const idle = { signal: new AbortController().signal }

it("runs alone, and gives the answer or the piece's very error", async () => {
  const boom = new Error("boom")
  const halves = divisible({
    work: async (n: number) => (n < 0 ? Promise.reject(boom) : n / 2),
    combine: async (all) => all.join(),
  })
  const onResult = vi.fn()
  assert.strictEqual(await halves.job({ id: "j", pieces: new Set([2, 4]), onResult }).run(idle), "1,2")
  assert.strictEqual(onResult.mock.calls[0]![0], "1,2")
  await expect(halves.job({ id: "j", pieces: [2, -1] }).run(idle)).rejects.toBe(boom)
})

it("settles an aborted run only when its piece has stopped", async () => {
  const [gate, controller, settled] = [new EventEmitter(), new AbortController(), vi.fn()]
  const deaf = divisible({ work: () => once(gate, "open"), combine: () => "done" })
  const running = Promise.resolve(deaf.job({ id: "j", pieces: [1] }).run(controller)).catch(settled)
  controller.abort("stop")
  await turn()
  expect(settled).not.toHaveBeenCalled()
  gate.emit("open")
  await running
  expect(settled).toHaveBeenCalledWith("stop")
})

it("gets assistants even when its work never waits", async () => {
  const statuses = new Set<string>()
  const sums = divisible({ work: (n: number) => n, combine: (all) => all.reduce((a, b) => a + b) })
  const onResult = vi.fn()
  await using server = createServer({
    slots: 2,
    expandEvery: 1,
    handler: () => sums.job({ id: "j", pieces: upTo(20_000), onResult }),
    onEvent: (event) => event.type === "jobStarted" && statuses.add(event.status),
  })
  await server.broker.publishRequest(jsonMessage(1))
  await vi.waitUntil(() => onResult.mock.calls.length > 0, 30_000)
  assert.deepStrictEqual([onResult.mock.calls[0]![0], [...statuses]], [199_990_000, ["protected", "internal"]])
})

it("aborts a displaced assistant's piece, holds its slot until that settles, and discards what it gives", async () => {
  const gates = new EventEmitter()
  const signals: Array<AbortSignal> = []
  const pieces = divisible({
    work: async (_piece: number, { signal }) => (await once(gates, `try ${signals.push(signal)}`))[0],
    combine: (all) => all,
  })
  const [onResult, run] = [vi.fn(), vi.fn()]
  const jobs: Array<Job> = [pieces.job({ id: "j", pieces: [0, 1], onResult }), { id: "next", run }]
  await using server = createServer({ slots: 2, handler: () => jobs.shift()! })
  for (const step of [
    () => server.broker.publishRequest(jsonMessage(1)),
    server.expand,
    () => server.broker.publishRequest(jsonMessage(2)),
  ]) {
    await step()
    await turn()
  }
  assert.deepStrictEqual([signals.map(({ aborted }) => aborted), run.mock.calls.length], [[false, true], 0])
  gates.emit("try 2", "cut short")
  await vi.waitUntil(() => run.mock.calls.length > 0)
  gates.emit("try 1", "first")
  await vi.waitUntil(() => gates.emit("try 3", "second"))
  await vi.waitUntil(() => onResult.mock.calls.length > 0)
  assert.deepStrictEqual(onResult.mock.calls[0]![0], ["first", "second"])
})

it("is helped by another server, which passes other messages on", async () => {
  await using broker = memoryBroker()
  const share = { name: "squares", broker }
  const combine = (all: ReadonlyArray<number>) => all
  const helped = new EventEmitter()
  // The owner's first piece lasts until the helper has done the rest.
  const own = divisible({ share, combine, work: async (n: number) => (n === 0 && (await once(helped, "9")), n * n) })
  const other = divisible({ share, combine, work: (n: number) => (helped.emit(String(n)), n * n) })
  const onResult = vi.fn()
  const requestIds = new Set<string>()
  const next = vi.fn((): Job => ({ id: "plain", run() {} }))

  await using _owner = createServer({
    slots: 1,
    broker,
    handler: own.handler(() => own.job({ id: "j", pieces: upTo(10), onResult })),
  })
  await using _helper = createServer({
    slots: 1,
    broker,
    expandEvery: 1,
    handler: other.handler(next),
    onEvent: (event) => event.type === "jobStarted" && requestIds.add(event.requestId),
  })
  await broker.publishRequest(jsonMessage(1, { "x-request-id": "r" }))
  await vi.waitUntil(() => onResult.mock.calls.length > 0, 30_000)
  assert.deepStrictEqual(
    onResult.mock.calls[0]![0],
    upTo(10).map((n) => n * n),
  )
  assert.deepStrictEqual([...requestIds], ["r"])
  expect(next).not.toHaveBeenCalled()
  assert.strictEqual((await other.handler(next)(jsonMessage(1))).id, "plain")
})

it("refuses bad options", () => {
  const options = { work: () => 1, combine: () => 1 }
  assert.throws(() => divisible({ ...options, work: 1 as never }), TypeError, "work must be a function")
  assert.throws(
    () => divisible({ ...options, share: { name: "", broker: memoryBroker() } }),
    RangeError,
    "share.name must be",
  )
  assert.throws(() => divisible(options).job({ id: "j", pieces: "abc" }), TypeError, "pieces must be")
})
