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

  it("borrows from a pool's task that waits for room in it, or for its results", async () => {
    const read = await createPool(1).run(async ({ pool }) => {
      const group = createGroup({ pool, queue: 1 })
      for (let i = 0; i < 5; i++) await group.submit(turn)
      let count = 0
      for await (const _ of group.results()) if (++count === 5) break
      return count
    })
    assert.strictEqual(read, 5)
  })

  it("starts afresh once a failed round has been read and has ended", async () => {
    const g = gates()
    const group = createGroup()
    const results = group.results()[Symbol.asyncIterator]()
    group.add(g.task("deaf"))
    group.add(() => Promise.reject("no"))
    await Promise.all([results.next(), results.next()])
    await g.open("deaf")
    assert.strictEqual(await group.add(() => "fresh").result, "fresh")
    await results.return!()
  })

  it("lets the event loop turn for a producer that goes on after a failure", async () => {
    const group = createGroup()
    await rejection(group.add(() => Promise.reject("no")).result)
    let turned = false
    setImmediate(() => (turned = true))
    assert.deepStrictEqual([(await group.submit(() => 1)).status, turned], ["cancelled", true])
  })

  it("calls a time-out a time-out, and reports it once if nobody took it", async () => {
    const [advance, seen, g] = [fakeTime(), unhandled(), gates()]
    const group = createGroup({ timeout: 10 })
    const futures = [1, 2].map((id) => group.add(g.task(id)))
    await advance(10)
    await Promise.all([group.close(), g.open(1, 2)])
    await turn()
    assert.deepStrictEqual([futures.map(({ status }) => status), seen.length], [["timedOut", "timedOut"], 1])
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
