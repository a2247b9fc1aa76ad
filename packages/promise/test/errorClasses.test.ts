import { assert, describe, it, vi } from "@effect/vitest"
import * as Cause from "effect/Cause"

// Each call evaluates our modules afresh, as a second installed copy would be.
const load = async () => {
  vi.resetModules()
  return {
    ...(await import("../src/errors.ts")),
    ...(await import("../src/serverErrors.ts")),
    ...(await import("../../threads/src/Errors.ts")),
    ...(await import("../../amqp/src/Errors.ts")),
  } as Record<string, any>
}
const ours = await load()
const theirs = await load()
const names = Object.keys(ours)
const fields = { limit: 1, ms: 5, reason: "closing", errors: [], cause: new RangeError("boom"), delay: 1 }

describe.each(names)("%s", (name) => {
  const Class = ours[name]

  it("is an instance of its class in another copy, and of no other class", () => {
    assert.notStrictEqual(theirs[name], Class)
    const error = new Class(fields)
    assert.deepStrictEqual(
      names.filter((other) => error instanceof theirs[other]),
      [name],
    )
    for (const other of [null, undefined, 1, name, { _tag: name, name }]) assert.isFalse(other instanceof Class)
  })

  it("tells a subclass from its parent and its sibling", () => {
    class Mine extends Class {}
    class Sibling extends Class {}
    const mine = new (Mine as any)(fields)
    assert.isTrue(mine instanceof Mine && mine instanceof theirs[name])
    assert.isFalse(mine instanceof Sibling)
    assert.isFalse(new Class(fields) instanceof Mine)
    assert.strictEqual(mine.message, new Class(fields).message)
  })

  it("has a message that can be assigned, and is no enumerable field", () => {
    const error = new Class(fields)
    assert.isNotEmpty(error.message)
    assert.include(error.stack, `${name}: ${error.message}`)
    error.message = "x"
    assert.strictEqual(String(error), `${name}: x`)
    assert.notInclude(Object.keys(error), "message")
  })

  it("keeps its message, stack and cause in a structured clone", () => {
    const error = new Class(fields)
    const { cause, message, stack } = structuredClone(error)
    assert.deepStrictEqual([message, stack, cause.message], [error.message, error.stack, "boom"])
  })
})

it("leaves a subclass's message getter in force", () => {
  class Mine extends ours.Closed {
    #words = "mine"
    get message() {
      return this.#words
    }
  }
  assert.strictEqual(new (Mine as any)({ what: "pool" }).message, "mine")
})

it("carries a cause whose message cannot be read", () => {
  const cause = Object.defineProperty(new Error(), "message", { get: () => assert.fail("unreadable") })
  assert.strictEqual(new ours.RetriesExhausted({ attempts: 2, cause }).cause, cause)
})

it("gives its fields and tag as JSON", () => {
  assert.deepStrictEqual(JSON.parse(JSON.stringify(new ours.Closed({ what: "pool" }))), {
    _tag: "Closed",
    what: "pool",
  })
})

describe("TimeoutError", () => {
  it("is one of Effect's, but Effect's is not one of ours", () => {
    assert.instanceOf(new ours.TimeoutError({ limit: "timeout", ms: 1 }), Cause.TimeoutError)
    assert.isFalse(new Cause.TimeoutError() instanceof ours.TimeoutError)
  })

  it("has `cause` and `settled` only when it is given them", () => {
    const plain = new ours.TimeoutError({ limit: "timeout", ms: 1 })
    assert.isFalse("cause" in plain || "settled" in plain)
    const { cause, settled } = new ours.TimeoutError({ limit: "timeout", ms: 1, cause: 0, settled: [1] })
    assert.deepStrictEqual([cause, settled], [0, [1]])
  })
})
