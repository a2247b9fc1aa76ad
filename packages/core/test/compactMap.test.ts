import { assert, it } from "@effect/vitest"
import * as fc from "fast-check"
import { CompactMap } from "../src/internal/base/compactMap.ts"

const key = fc.oneof(fc.nat(80), fc.constantFrom<unknown>(NaN, -0, "0", undefined, null, Math))
const step = fc.tuple(fc.constantFrom("set", "set", "set", "delete"), key)

it("a compact map holds what a Map does, as a list and after it has grown", () =>
  fc.assert(
    fc.property(fc.array(step, { maxLength: 200, size: "max" }), (steps) => {
      const [ours, model] = [new CompactMap<number>(), new Map<unknown, number>()]
      for (const [value, [operation, each]] of steps.entries()) {
        assert.strictEqual(ours.get(each), model.get(each))
        for (const map of [ours, model]) map[operation](each, value)
        assert.strictEqual(ours.size, model.size)
      }
      assert.sameMembers([...ours.values()], [...model.values()])
    }),
    { seed: 1, numRuns: 200 },
  ))
