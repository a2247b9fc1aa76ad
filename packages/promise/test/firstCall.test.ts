// The first call of each kind makes specimens, which stay for good. They must hold nothing of that call.
import { assert, it } from "@effect/vitest"
import { AsyncLocalStorage, createHook } from "node:async_hooks"
import { setFlagsFromString } from "node:v8"
import { runInNewContext } from "node:vm"
import * as m from "../src/index.ts"
import { turn } from "./gates.ts"

setFlagsFromString("--expose-gc")
const collect = runInNewContext("gc") as () => void

// The port that keeps the process alive is made once, in the context of the first task.
await m.spawn(() => 1).result

const storage = new AsyncLocalStorage<object>()

const withOwnValue = async (use: (own: object) => Promise<unknown>) => {
  const own = {}
  await storage.run(own, use, own)
  return new WeakRef(own)
}

it.each<[string, (own: object) => Promise<unknown>]>([
  ["a pool", (own) => m.createPool({ size: 1, onEvent: () => own }).run(() => own)],
  ["a retry", (own) => m.retry(() => own, { onRetry: () => own })],
  ["a map", (own) => m.map([own], (item) => item, { onProgress: () => own })],
  ["a batcher", (own) => m.createBatcher({ run: () => [own] }).load(own)],
])("the first use of %s leaves no option, value, async context or open handle behind", async (_, use) => {
  const open = new Set<number>()
  let isUsing = false
  const hook = createHook({
    init: (id, type) => ["millrace", "PROMISE"].includes(type) && isUsing && open.add(id),
    destroy: (id) => void open.delete(id),
  }).enable()
  const used = await withOwnValue((own) => {
    isUsing = true
    const result = use(own)
    isUsing = false
    return result
  })
  for (let round = 0; round < 5; round++) await turn().then(() => collect())
  hook.disable()
  assert.isUndefined(used.deref())
  assert.isEmpty(open)
})
