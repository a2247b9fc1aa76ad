// The tests that the manual shows on its page about testing.
import { describe } from "vitest"

describe("with TestClock", async () => {
  await import("../examples/support/tests-effect.ts")
})
describe("with fake timers", async () => {
  await import("../examples/support/tests-promise.ts")
})
