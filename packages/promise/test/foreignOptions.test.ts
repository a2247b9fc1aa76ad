import { assert, it } from "@effect/vitest"
import { createBatcher, createCache, createPool, map, retry } from "@millrace/promise"
import { rejection } from "./gates.ts"

const unreachable = () => assert.fail("work started")

it.each<[string, () => unknown]>([
  ["max must be left out in favour of maxSize, but got 500", () => createCache({ max: 500 } as never)],
  [
    "maxBatchSize must be left out in favour of maxSize, but got 10",
    () => createBatcher({ run: unreachable, maxBatchSize: 10 } as never),
  ],
  ["intervalCap must be left out in favour of rate, but got 5", () => createPool({ size: 1, intervalCap: 5 } as never)],
  ["concurrency must be left out in favour of size, but got 4", () => createPool({ concurrency: 4 } as never)],
  [
    "retries must be left out in favour of attempts, which counts the first one too, but got 9",
    () => retry(unreachable, { retries: 9 } as never),
  ],
  [
    "stopOnError must be left out in favour of map or mapSettled, but got false",
    () => map([1], unreachable, { stopOnError: false } as never),
  ],
])("refuses another library's option: %s", async (message, misuse) => {
  const error = await rejection(Promise.resolve().then(misuse))
  assert.instanceOf(error, TypeError)
  assert.strictEqual(error.message, message)
})

it("lets one object of options serve several calls", async () => {
  const shared = { concurrency: 2, attempts: 2, retries: undefined, constructor: "ours" }
  assert.deepStrictEqual(await map([1, 2], (n) => retry(() => n, shared), shared), [1, 2])
})
