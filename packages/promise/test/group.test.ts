import { assert, describe, it } from "@effect/vitest"
import { getEventListeners } from "node:events"
import { Closed, createGroup, createPool, TasksFailed, TimeoutError } from "../src/index.ts"
import { fakeTime, gates, isPending, rejection, turn, unhandled } from "./gates.ts"

describe("a group", () => {
  it("waits for stopped tasks to really end, and can then be used again", async () => {
    const g = gates()
    const group = createGroup({ concurrency: 2 })
    for (const id of [1, 2, 3]) group.add(g.task(id))
    const error = rejection(group.wait())
    await g.fail(2, "no")
    assert.deepStrictEqual([await isPending(error), g.started, g.aborted()], [true, [1, 2], [1]])
    await g.open(1)
    assert.strictEqual(await error, "no")
    group.add(() => 4)
    assert.deepStrictEqual(await group.wait(), [4])
  })

  it("times out by round, settles without rejecting, and takes new options", async () => {
    const advance = fakeTime()
    const g = gates()
    const group = createGroup({ timeout: 10 })
    group.add(g.task(1))
    const outcomes = group.settle()
    await advance(10)
    await g.open(1)
    assert.instanceOf(((await outcomes)[0] as PromiseRejectedResult).reason, TimeoutError)
    group.configure({ onError: "collect" })
    for (const error of ["a", "b"]) group.add(() => Promise.reject(error))
    const error = await rejection(group.wait())
    assert(error instanceof TasksFailed)
    assert.deepStrictEqual(error.errors, ["a", "b"])
    assert.throws(() => group.configure({ queue: -1 }), RangeError, "queue must")
  })

  it("stops for its signal or the wait's, and listens only while it has tasks", async () => {
    const g = gates()
    const [own, waits] = [new AbortController(), new AbortController()]
    const group = createGroup({ signal: own.signal })
    await group.submit(g.task(1))
    const first = rejection(group.wait({ signal: waits.signal }))
    waits.abort("waits")
    await g.open(1)
    assert.deepStrictEqual([await first, getEventListeners(own.signal, "abort")], ["waits", []])
    group.add(g.task(2))
    own.abort("own")
    await g.open(2)
    assert.strictEqual(await rejection(group.wait()), "own")
    assert.strictEqual(await rejection(group.add(g.task(3)).result), "own")
    assert.deepStrictEqual(
      [g.started, g.aborted()],
      [
        [1, 2],
        [1, 2],
      ],
    )
  })

  it("streams results while a producer adds with backpressure", async () => {
    const group = createGroup<number>({ concurrency: 2, queue: 0 })
    let added = 0
    const producing = (async () => {
      for (; added < 20; added++)
        await group.submit(
          (
            (i) => () =>
              turn().then(() => i)
          )(added),
        )
      await group.close()
    })()
    let read = 0
    for await (const result of group.results()) {
      assert.deepStrictEqual(result, { status: "fulfilled", value: read++ })
      assert.isAtMost(added, read + 3)
    }
    await producing
    assert.deepStrictEqual([read, await group.wait()], [20, []])
    assert.instanceOf(await rejection(group.submit(() => 1)), Closed)
    assert.instanceOf(await rejection(group.add(() => 1).result), Closed)
  })

  it("nests through context.group, also after close", async () => {
    for (const options of [{ concurrency: 1 }, { pool: createPool(1) }]) {
      const group = createGroup(options)
      group.add(async ({ group }) => {
        await turn()
        await group.add(() => "awaited").result
        group.add(() => "added")
        return group.wait()
      })
      await group.close()
      assert.deepStrictEqual(await group.wait(), [["awaited", "added"], "awaited", "added"])
    }
  })

  it("reports a failure that nobody took", async () => {
    const seen = unhandled()
    {
      await using group = createGroup()
      group.add(() => Promise.reject("lost"))
    }
    await turn()
    assert.deepStrictEqual(seen, ["lost"])
  })
})
