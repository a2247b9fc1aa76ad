/** Between real threads, timing decides which way a message takes. Here both ends are on one thread, and the test does. */
import { assert, expect, it } from "@effect/vitest"
import * as fc from "fast-check"
import { inspect, isDeepStrictEqual } from "node:util"
import { receiveMessageOnPort } from "node:worker_threads"
import { makeEnds, Wire } from "../src/internal/wire/wire.ts"

const connect = () => {
  const [near, far] = makeEnds()
  const heard: Array<unknown> = []
  const receiver = {
    onMessage: (message: unknown) => void heard.push(message),
    onUnreadable: () => assert.fail("unreadable"),
  }
  return { from: new Wire<unknown, Array<unknown>>(near, receiver), to: new Wire(far, receiver), heard, port: far.port }
}

it("passes plain data through an open door, without the port", () => {
  const { from, heard, port, to } = connect()
  const message = ["\ud800é", -0, NaN, 2 ** 53, undefined, null, true, false, "", { list: [{}, []] }]
  to.openDoor()
  from.send(message)
  assert.isUndefined(receiveMessageOnPort(port))
  assert.isTrue(to.receive())
  expect(heard).toStrictEqual([message])
  port.close()
})

it("gives through the door just what a structured clone gives", async () => {
  const twice = { n: 1 }
  const circle: Array<unknown> = []
  circle.push(circle)
  const odd = [[twice, twice], circle, Object.assign([1], { extra: 2 }), JSON.parse('{"__proto__":{"n":1}}')]
  const anything = fc.anything({
    maxDepth: 2,
    withDate: true,
    withMap: true,
    withSparseArray: true,
    withBoxedValues: true,
  })
  const { from, heard, port, to } = connect()
  for (const value of [...odd, ...(await fc.sample(anything, { seed: 5, numRuns: 1000 }))]) {
    to.openDoor()
    from.send([value])
    to.receive()
    assert.isTrue(isDeepStrictEqual(heard.at(-1), structuredClone([value])), inspect(value))
  }
  const [[first, second]] = heard[0] as [Array<unknown>]
  assert.strictEqual(first, second)
  to.openDoor()
  assert.throws(() => from.send([new Proxy({}, {})]), /could not be cloned/)
  port.close()
})

it("delivers every message once and in order, whichever way each takes", async () => {
  const text = fc.integer({ min: 0, max: 300 }).map((length) => "x".repeat(length))
  const item = fc.oneof(fc.double(), text, fc.constantFrom(undefined, null, true, 1n, { an: "object" }))
  const step = fc.oneof(fc.array(item, { maxLength: 3 }), fc.constantFrom("open", "receive"))
  const property = fc.asyncProperty(fc.array(step, { maxLength: 40, size: "max" }), async (steps) => {
    const { from, heard, port, to } = connect()
    const sent: Array<unknown> = []
    for (const step of steps) {
      if (step === "open") to.openDoor()
      else if (step === "receive") to.receive()
      else {
        from.send(step)
        sent.push(step)
      }
      assert.strictEqual(to.hasMessage, heard.length < sent.length)
    }
    while (to.receive());
    port.close()
    expect(heard).toStrictEqual(sent)
  })
  await fc.assert(property, { seed: 5, numRuns: 500 })
})
