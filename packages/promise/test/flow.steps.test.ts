import { assert, describe, it } from "@effect/vitest"
import * as Flow from "@millrace/core/Flow"
import { Effect } from "effect"
import { AsyncLocalStorage } from "node:async_hooks"
import * as m from "../src/index.ts"
import { rejection, turn } from "./gates.ts"

describe("the step that follows a task's end", () => {
  it("closes a source that aborts the call as it is read, and starts nothing of it", async () => {
    const controller = new AbortController()
    const log: Array<string> = []
    function* source() {
      try {
        yield* [1, 2]
        controller.abort("enough")
        yield* [3, 4]
      } finally {
        log.push("closed")
      }
    }
    const mapped = m.map(source(), async (n) => log.push(`task ${n}`), { concurrency: 2, signal: controller.signal })
    assert.strictEqual(await rejection(mapped), "enough")
    await turn()
    assert.deepStrictEqual(log, ["task 1", "task 2", "closed"])
  })

  it("fails the call with what the source throws", async () => {
    const error = new Error("no more")
    function* source() {
      yield* [1, 2]
      throw error
    }
    assert.strictEqual(await rejection(m.map(source(), async (n) => n, { concurrency: 2 })), error)
  })

  it("is taken in the caller's async context", async () => {
    const storage = new AsyncLocalStorage<unknown>()
    const task = (n: number) =>
      Effect.gen(function* () {
        const seen = storage.getStore()
        yield* Effect.yieldNow
        storage.enterWith(n)
        return seen
      })
    const seen = await storage.run("caller", () => Effect.runPromise(Flow.times(4, task, { concurrency: 2 })))
    assert.deepStrictEqual(seen, ["caller", "caller", "caller", "caller"])
  })
})
