import { assert, it } from "@effect/vitest"
import * as fc from "fast-check"
import { createGroup, createPool, type GroupContext } from "../src/index.ts"
import { turn } from "./gates.ts"

/** What a task of the group does, in order. A child is added, and perhaps awaited. */
type Step = "pause" | "wait" | { readonly child: ReadonlyArray<Step>; readonly awaited: boolean }

const stepsOf = (depth: number): fc.Arbitrary<Array<Step>> => {
  const plain = fc.constantFrom<Step>("pause", "wait")
  const step = depth === 0 ? plain : fc.oneof(plain, fc.record({ child: stepsOf(depth - 1), awaited: fc.boolean() }))
  return fc.array(step, { maxLength: 3 })
}

const limit = fc.constantFrom(undefined, 1, 2, 3)

it("a group finishes, however its tasks wait for their children and for the group", () => {
  const scenario = fc.record({ size: limit, concurrency: limit, tasks: fc.array(stepsOf(2), { maxLength: 4 }) })
  const finishes = fc.asyncProperty(scenario, async ({ concurrency, size, tasks }) => {
    const pool = size === undefined ? undefined : createPool(size)
    const outer = createGroup({ concurrency, pool })
    let moves = 0
    const taskOf =
      (steps: ReadonlyArray<Step>) =>
      async ({ group }: GroupContext<unknown, any>) => {
        for (const step of steps) {
          moves++
          if (step === "pause") await turn()
          else if (step === "wait") await group.wait()
          else if (step.awaited) await group.add(taskOf(step.child)).result
          else group.add(taskOf(step.child))
        }
      }
    for (const steps of tasks) outer.add(taskOf(steps))

    let finished = false
    void outer.wait().then(() => (finished = true))
    // Nothing here waits for more than a turn, so several turns without a move are a deadlock.
    for (let before = -1; moves > before && !finished;) {
      before = moves
      for (let left = 5; left > 0; left--) await turn()
    }
    assert.isTrue(finished)
    assert.strictEqual(pool?.stats().running ?? 0, 0)
  })
  return fc.assert(finishes, { seed: 1, numRuns: 2000 })
})
