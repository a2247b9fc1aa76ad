// Our errors are made in timers and callbacks, where the stack holds nothing of the user's.
import { assert, it } from "@effect/vitest"
import * as m from "../src/index.ts"
import { rejection } from "./gates.ts"

const stuck = ({ signal }: m.TaskContext) => m.createLatch().wait({ signal })
const fail = async () => Promise.reject(new Error("no"))
const timeout = 1

const full = (whenFull: "wait" | "reject" = "wait") => {
  const pool = m.createPool({ size: 1, queue: 0, whenFull })
  pool.pause()
  return pool
}
const groupOf = (task: m.Task<unknown>, options?: m.GroupOptions) => {
  const group = m.createGroup(options)
  group.add(task)
  return group
}

it.each<[string, string, () => PromiseLike<unknown>]>([
  ["TimeoutError", "timeout", () => m.timeout(stuck, timeout)],
  ["TimeoutError", "map", () => m.map([1], (_, context) => stuck(context), { timeout })],
  ["TimeoutError", "a task of all", () => m.all([stuck], { taskTimeout: timeout })],
  ["TimeoutError", "allSettled", () => m.allSettled([stuck], { timeout })],
  ["TimeoutError", "retry", () => m.retry(stuck, { timeout })],
  ["TimeoutError", "until", () => m.until(stuck, () => true, { timeout })],
  ["TimeoutError", "pool.run", () => m.createPool(1).run(stuck, { timeout })],
  ["TimeoutError", "pool.submit", () => full().submit(stuck, { timeout })],
  ["TimeoutError", "a future's result", () => m.spawn(stuck, { timeout }).result],
  ["TimeoutError", "a future's wait", () => m.spawn(stuck, { timeout }).wait()],
  ["TimeoutError", "a latch", () => m.createLatch().wait({ timeout })],
  ["TimeoutError", "a group", () => groupOf(stuck, { timeout }).wait()],
  [
    "TimeoutError",
    "mapStream",
    () =>
      m
        .mapStream([1], (_, context) => stuck(context), { timeout })
        [Symbol.asyncIterator]()
        .next(),
  ],
  ["PoolFull", "pool.run", () => full("reject").run(stuck)],
  ["RetriesExhausted", "retry", () => m.retry(fail, { delay: 0 })],
  ["AllFailed", "any", () => m.any([fail])],
  ["TasksFailed", "a group", () => groupOf(fail, { onError: "collect" }).wait()],
])("the stack of the %s of %s has the function that awaited it", async (name, _, call) => {
  async function checkOut() {
    await call()
  }
  const error = await rejection(checkOut())
  assert.strictEqual(error.name, name)
  assert.include(error.stack, "checkOut")
})

it("the stack of the user's own error is left alone", async () => {
  const error = new Error("mine")
  const { stack } = error
  assert.strictEqual((await rejection(m.all([async () => Promise.reject(error)]))).stack, stack)
})
