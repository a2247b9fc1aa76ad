import { assert, it } from "@effect/vitest"
import * as fc from "fast-check"
import { type Ranked, RankedList } from "../src/internal/base/rankedList.ts"

interface Item extends Ranked<Item> {}

it("a ranked list agrees with a stable sort, whatever is added and removed", () => {
  const steps = fc.array(fc.tuple(fc.constantFrom("push", "push", "remove", "take"), fc.nat(40)), {
    maxLength: 80,
    size: "max",
  })
  const property = fc.property(steps, fc.constantFrom(1, 2, 5, 41), (commands, spread) => {
    const list = new RankedList<Item>()
    let model: Array<Item> = []
    for (const [command, n] of commands) {
      if (command === "push") {
        const item: Item = { priority: (n % spread) - 2, previous: undefined, next: undefined }
        model = [...model, item].toSorted((a, b) => b.priority - a.priority)
        list.push(item)
      } else for (const item of model.splice(command === "take" ? 0 : n % model.length, 1)) list.remove(item)
      assert.strictEqual(list.first, model[0])
      assert.strictEqual(
        list.last,
        model.findLast(({ priority }) => priority === model[0]!.priority),
      )
      assert.sameOrderedMembers([...list.values()], model)
    }
    assert.sameMembers(list.toArray(), model)
  })
  return fc.assert(property, { seed: 1, numRuns: 300 })
})
