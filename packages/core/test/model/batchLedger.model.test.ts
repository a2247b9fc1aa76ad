import { it } from "@effect/vitest"
import * as fc from "fast-check"
import assert from "node:assert/strict"
import { Ledger } from "../../src/internal/batch/ledger.ts"
import type { Item } from "../../src/internal/batch/records.ts"
import { promiseConventions } from "../../src/internal/flight/conventions.ts"
import { removeWaiter, type Waiter } from "../../src/internal/flight/shared.ts"
import { command, holds, noTimeLimit, pick } from "./steppedWorld.ts"

const index = fc.nat(7)
const bounds = fc.record({
  maxSize: fc.constantFrom(1, 2, 3, Infinity),
  maxWeight: fc.constantFrom(4, Infinity),
  maxWait: fc.constantFrom(1, 3, Infinity),
  concurrency: fc.constantFrom(1, 2),
  queue: fc.constantFrom(1, 3, Infinity),
})
const commands = fc.array(
  fc.oneof(
    command("add", 10, { key: fc.nat(5) }),
    command("leave", 3, { index }),
    command("end", 4, { index }),
    command("repack", 1, { bounds }),
  ),
  { maxLength: 40, size: "max" },
)

it("a batcher's ledger sends each wanted input once, in its group's order and within the bounds", noTimeLimit, () =>
  holds(fc.record({ bounds, commands }), (scenario) => {
    const ledger = new Ledger(scenario.bounds, false, promiseConventions)
    /** Those whose input has not gone out, in order of arrival. */
    let waiting: Array<{ key: number; item: Item; waiter: Waiter }> = []
    /** Their keys, in the order in which they must go out. */
    let line: Array<number> = []

    const proceed = (now: number): void => {
      for (;;) {
        ledger.admit(ledger.bounds.queue, now)
        ledger.expire(now)
        if (!ledger.canStart) break
        const keys = ledger.send(ledger.take()) as Array<number>
        const { concurrency, maxSize, maxWeight } = ledger.bounds
        assert(keys.length > 0 && keys.length <= maxSize && ledger.active.size <= concurrency)
        assert(keys.length === 1 || keys.reduce((sum, key) => sum + key) <= maxWeight)
        assert.deepEqual(keys, line.filter((key) => key % 2 === keys[0]! % 2).slice(0, keys.length))
        line = line.filter((key) => !keys.includes(key))
        waiting = waiting.filter(({ key }) => !keys.includes(key))
      }
      assert.equal(ledger.queued + ledger.blocked.size, line.length)
    }
    const end = (which: number): void => {
      const batch = pick(ledger.active.toArray(), which)
      if (batch !== undefined) ledger.release(ledger.retire(batch))
    }

    for (const [now, next] of scenario.commands.entries()) {
      if (next.type === "add") {
        const { key } = next
        const waiter = {} as Waiter
        waiting.push({ key, waiter, item: ledger.add(ledger.groupOf(key % 2, undefined), key, key, key, waiter, now) })
        if (!line.includes(key)) line.push(key)
      } else if (next.type === "leave") {
        const leaver = pick(waiting, next.index)
        waiting = waiting.filter((each) => each !== leaver)
        if (leaver !== undefined && removeWaiter(leaver.item, leaver.waiter)) ledger.withdraw(leaver.item)
        line = line.filter((key) => waiting.some((each) => each.key === key))
      } else if (next.type === "repack") {
        ledger.bounds = next.bounds
        ledger.repack(now)
      } else end(next.index)
      proceed(now)
    }
    for (proceed(Infinity); ledger.active.size > 0; proceed(Infinity)) end(0)
    assert.deepEqual(line, [])
  }),
)
