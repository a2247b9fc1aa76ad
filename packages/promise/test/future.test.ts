import { assert, describe, it } from "@effect/vitest"
import { vi } from "vitest"
import { Cancelled, onUnhandled, rejected, resolved, spawn, TimeoutError } from "../src/index.ts"
import { fakeTime, gates, rejection, turn, unhandled } from "./gates.ts"

describe("futures", () => {
  it("give one result to all who stay", async () => {
    const g = gates()
    const future = spawn(g.task("a"))
    const controller = new AbortController()
    const [leaves, stays] = [future.wait({ signal: controller.signal }), future.wait()]
    controller.abort("bye")
    assert.deepStrictEqual([await rejection(leaves), future.status, g.aborted()], ["bye", "running", []])
    await g.open("a")
    assert.deepStrictEqual(await Promise.all([stays, future.result, future.result, future.getOr(0)]), [
      "a",
      "a",
      "a",
      "a",
    ])
    assert.strictEqual(future.status, "succeeded")
    assert.notProperty(future, "then")
  })

  it.each([undefined, "text", 0, new Error("mine")])("fail with the very value that was thrown: %j", async (thrown) => {
    const future = spawn(() => {
      throw thrown
    })
    assert.strictEqual(await rejection(future.result), thrown)
    assert.strictEqual(await rejection(spawn(() => Promise.reject(thrown)).wait()), thrown)
    assert.deepStrictEqual([future.status, await future.getOr("fallback")], ["failed", "fallback"])
  })

  it("are cancelled at once, with the reason", async () => {
    const g = gates()
    const [plain, reasoned] = [spawn(g.task(1)), spawn(g.task(2))]
    plain.cancel()
    reasoned.cancel("why")
    assert.instanceOf(await rejection(plain.result), Cancelled)
    assert.deepStrictEqual([await rejection(reasoned.result), g.signals.get(2)!.reason], ["why", "why"])
    const never = spawn(g.task(3), { signal: AbortSignal.abort("early") })
    assert.deepStrictEqual([await rejection(never.result), never.status, g.started], ["early", "cancelled", [1, 2]])
    await g.open(1, 2)
  })

  it("time out, also after more than 25 days, and tell a signal that is read late", async () => {
    const advance = fakeTime()
    const g = gates()
    let context!: { signal: AbortSignal }
    const future = spawn((given) => ((context = given), g.run(1, { signal: AbortSignal.any([]) })), {
      timeout: 2 ** 32,
    })
    const error = rejection(future.result)
    await advance(2 ** 32 - 1)
    assert.strictEqual(future.status, "running")
    await advance(1)
    assert.instanceOf(await error, TimeoutError)
    assert.deepStrictEqual([future.status, context.signal.reason], ["timedOut", await error])
    await g.open(1)
  })

  it("report a failure that nobody awaits, even if `result` was read, and nothing else", async () => {
    const seen = unhandled()
    const heard: Array<unknown> = []
    const g = gates()
    spawn(() => Promise.reject("ignored"))
    assert.instanceOf(spawn(() => Promise.reject("only read")).result, Promise)
    await rejection(spawn(() => Promise.reject("awaited")).result)
    spawn(() => Promise.reject("heard")).onSettled((result) => heard.push(result))
    resolved(1).onSettled(() => Promise.reject("listener") as never)
    rejected("made so")
    spawn(g.task("loser")).cancel()
    await g.fail("loser", "late")
    await turn()
    assert.sameMembers(seen, ["ignored", "only read", "listener"])
    assert.deepStrictEqual(heard, [{ status: "rejected", reason: "heard" }])
  })

  it("log when no handler is left", async () => {
    using log = vi.spyOn(console, "error").mockImplementation(() => {})
    onUnhandled(() => assert.fail("removed"))()
    spawn(() => Promise.reject("lost"))
    await turn()
    await turn()
    assert.deepStrictEqual(
      log.mock.calls.map((call) => call[1]),
      ["lost"],
    )
  })
})
