/** Between real threads, timing decides which way a message takes. Here both ends are on one thread, and the test does. */
import { assert, expect, it, vi } from "@effect/vitest"
import * as fc from "fast-check"
import { inspect, isDeepStrictEqual } from "node:util"
import { receiveMessageOnPort } from "node:worker_threads"
import { makeEndpoints, Channel } from "../src/internal/channel/channel.ts"

const connect = () => {
  const [near, far] = makeEndpoints()
  const heard: Array<unknown> = []
  const receiver = {
    onMessage: (message: unknown) => void heard.push(message),
    onUnreadable: () => assert.fail("unreadable"),
  }
  return {
    from: new Channel<Array<unknown>, Array<unknown>>(near, receiver),
    to: new Channel(far, receiver),
    heard,
    port: far.port,
    sender: near.port,
  }
}

it("passes primitives through an open mailbox, without the port", () => {
  const { from, heard, port, to } = connect()
  const message = ["\ud800é", -0, NaN, 2 ** 53, undefined, null, true, false, ""]
  to.openMailbox()
  from.send(message)
  assert.isUndefined(receiveMessageOnPort(port))
  assert.isTrue(to.receive())
  expect(heard).toStrictEqual([message])
  port.close()
})

/** Sends each message with the mailbox open, checks it against its clone, and counts those that the mailbox took. */
const compareWithClones = (messages: Iterable<() => Array<unknown>>): number => {
  const { from, heard, port, sender, to } = connect()
  const posted = vi.spyOn(sender, "postMessage")
  const outcome = (copy: () => unknown) => {
    try {
      return { value: copy() }
    } catch (error) {
      return { refused: (error as Error).name }
    }
  }
  let count = 0
  for (const make of messages) {
    const sent = outcome(() => (to.openMailbox(), from.send(make()), to.receive(), heard.pop()))
    const cloned = outcome(() => structuredClone(make()))
    // The text also shows the order of keys.
    assert.strictEqual(inspect(sent, { depth: null }), inspect(cloned, { depth: null }))
    assert.isTrue(isDeepStrictEqual(sent, cloned), inspect(cloned))
    count++
  }
  port.close()
  return count - posted.mock.calls.length
}

it("gives what a structured clone gives for generated values, with the mailbox open", async () => {
  const text = fc.string({ unit: fc.nat(0xffff).map((unit) => String.fromCharCode(unit)), maxLength: 140, size: "max" })
  const primitive = fc.oneof(fc.double(), fc.integer(), text, fc.constantFrom(undefined, null, true, false, -0, NaN))
  const anything = fc.anything({
    maxDepth: 2,
    key: fc.oneof(fc.string(), fc.constantFrom("constructor", "__proto__", "toString", "length", "0")),
    withBigInt: true,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withNullPrototype: true,
    withSet: true,
    withSparseArray: true,
    withTypedArray: true,
  })
  const message = fc.array(fc.oneof({ arbitrary: primitive, weight: 5 }, { arbitrary: anything, weight: 1 }), {
    maxLength: 6,
  })
  const messages = await fc.sample(message, { seed: 5, numRuns: 3000 })
  const throughMailbox = compareWithClones(messages.map((items) => () => items))
  assert.isAbove(throughMailbox, 1000)
  assert.isBelow(throughMailbox, 2900)
})

it("gives what a structured clone gives for values that only look plain", () => {
  const disguised = (value: object) => Object.setPrototypeOf(value, Object.prototype)
  const odd: Array<() => unknown> = [
    () => disguised(new Date(0)),
    () => disguised(new Map([[1, 2]])),
    () => disguised(new WeakMap()),
    () => new Proxy({}, {}),
    () => Symbol("refused"),
    () => Object.assign([1], { extra: 2 }),
    () => ((twice) => [twice, twice])({ n: 1 }),
    () => ((circle: Array<unknown>) => (circle.push(circle), circle))([]),
    function () {
      return arguments
    },
    (reads = 0) => [Object.defineProperty({}, "n", { get: () => ++reads, enumerable: true }), new Date(0)],
  ]
  assert.strictEqual(compareWithClones(odd.map((make) => () => [make()])), 0)
})

it("keeps an object that is sent twice as one object", () => {
  const { from, heard, port, to } = connect()
  const twice = { n: 1 }
  to.openMailbox()
  from.send([[twice, twice]])
  to.receive()
  const [[first, second]] = heard[0] as [Array<unknown>]
  assert.deepStrictEqual(first, twice)
  assert.strictEqual(first, second)
  port.close()
})

it("fills the mailbox to its last number, and posts what is longer", () => {
  const lengths = Array.from({ length: 300 }, (_, length) => length)
  assert.strictEqual(compareWithClones(lengths.map((length) => () => ["x".repeat(length)])), 254)
})

it("delivers every message once and in order, whichever way each takes", async () => {
  const text = fc.integer({ min: 0, max: 300 }).map((length) => "x".repeat(length))
  const item = fc.oneof(fc.double(), text, fc.constantFrom(undefined, null, true, 1n, { an: "object" }))
  const step = fc.oneof(fc.array(item, { maxLength: 3 }), fc.constantFrom("open", "receive"))
  const property = fc.asyncProperty(fc.array(step, { maxLength: 40, size: "max" }), async (steps) => {
    const { from, heard, port, to } = connect()
    const sent: Array<unknown> = []
    for (const step of steps) {
      if (step === "open") to.openMailbox()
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
