import { it } from "@effect/vitest"
import { SingleFlight } from "@millrace/core"
import type { Fiber } from "effect"
import * as fc from "fast-check"
import assert from "node:assert/strict"
import { FlightModel } from "./flightModel.ts"
import { command, holds, noTimeLimit, pick, World, yieldBudget } from "./steppedWorld.ts"

const key = fc.nat(2)
const index = fc.nat(7)

const scenario = fc.record({
  budget: yieldBudget,
  lingers: fc.boolean(),
  commands: fc.array(
    fc.oneof(
      command("run", 12, {
        key,
        fresh: fc.constantFrom(false, false, true),
        timeout: fc.constantFrom(undefined, 5, 10),
      }),
      command("cancel", 4, { index }),
      command("end", 5, { index, how: fc.constantFrom("succeed", "fail", "die") }),
      command("advance", 3),
      command("forget", 2, { key }),
      command("close", 1),
    ),
    { maxLength: 24, size: "max" },
  ),
})

it("a single flight does what its model does through any sequence", noTimeLimit, () =>
  holds(scenario, ({ budget, commands, lingers }) => {
    const world = new World<number>(budget)
    const model = new FlightModel(world)
    const flight = SingleFlight.makeUnsafe<number>(world.context)
    const closers: Array<Fiber.Fiber<void>> = []

    for (const next of [...commands, { type: "close" } as const]) {
      if (next.type === "run") {
        const fiber = world.fork(
          SingleFlight.run(flight, next.key, world.job(next.key, lingers), {
            fresh: next.fresh,
            timeout: next.timeout,
          }),
        )
        if (next.fresh) model.current.delete(next.key)
        if (model.closed) model.call(fiber, undefined, undefined, "Closed")
        else model.call(fiber, next.timeout, model.runFor(next.key))
      } else if (next.type === "end") {
        const job = pick(world.unfinished, next.index)
        if (job !== undefined) model.end(job.id, next.how)
      } else if (next.type === "forget") {
        world.run(SingleFlight.forget(flight, next.key))
        model.current.delete(next.key)
      } else if (next.type === "close") {
        closers.push(world.fork(SingleFlight.close(flight)))
        model.close()
      } else if (next.type === "cancel") model.cancel(pick(model.callers, next.index))
      else model.advance(5)
      model.check()
      for (const closer of closers) assert.equal(closer.pollUnsafe() === undefined, world.unfinished.length > 0)
    }

    for (const { id } of world.unfinished) model.end(id, "succeed")
    model.check()
    world.assertAtRest([...closers, ...model.callers.map(({ fiber }) => fiber)])
    assert.deepEqual(world.unhandled, [])
  }),
)
