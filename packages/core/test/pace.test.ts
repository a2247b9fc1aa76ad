import { afterEach, assert, it, vi } from "@effect/vitest"
import * as Context from "effect/Context"
import { afterPause, mustPause } from "../src/internal/base/pace.ts"

afterEach(() => vi.restoreAllMocks())

it.each([
  { what: "take no time at all", stepMillis: 0, least: 1024 },
  { what: "are instant", stepMillis: 0.0001, least: 4096 },
  { what: "fill 2 ms before the 4,096th", stepMillis: 0.001, least: 2000 },
  { what: "fill 2 ms before the 1,024th", stepMillis: 0.01, least: 1024 },
  { what: "fill 40 ms before the 1,024th", stepMillis: 0.1, least: 400 },
])("steps that $what let the event loop turn after $least", async ({ least, stepMillis }) => {
  const context = Context.empty()
  await new Promise<void>((resume) => afterPause(context, resume))
  let steps = 0
  vi.spyOn(performance, "now").mockImplementation(() => steps * stepMillis)
  while (steps < 10_000 && !mustPause(context)) steps++
  // The clock is read at every sixteenth step.
  assert.isAtLeast(steps, least)
  assert.isAtMost(steps, least + 16)
})
