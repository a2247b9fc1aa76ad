import { assert, describe, it } from "@effect/vitest"
import { seeded, type Setup, simulate } from "./simulatedService.ts"

type Random = () => number

const latencies: Record<string, (random: Random) => number> = {
  "5% take 1 s, the rest 20 ms": (random) => (random() < 0.05 ? 1000 : 20),
  "1% take 5 s, the rest 20 ms": (random) => (random() < 0.01 ? 5000 : 20),
  "20% take 500 ms, the rest 10 ms": (random) => (random() < 0.2 ? 500 : 10),
  exponential: (random) => -100 * Math.log(random()),
  Pareto: (random) => Math.min(10_000, 20 / random() ** (2 / 3)),
}

describe.each(Object.entries(latencies))("the search for a capacity, where latency is: %s", (_, latency) => {
  const run = (setup: Partial<Setup>): Array<number> => {
    const random = seeded(1)
    return simulate({ initial: 32, max: 64, seconds: 120, latency: () => latency(random), ...setup })
  }
  const meanSize = (sizes: Array<number>, fromSecond = 60, toSecond = 120): number =>
    sizes.slice(4 * fromSecond, 4 * toSecond).reduce((a, b) => a + b) / (4 * (toSecond - fromSecond))

  it("rises to its bound under a service with room, from any start and with steady errors", () => {
    const random = seeded(2)
    for (const setup of [{}, { initial: 1 }, { fails: () => random() < 0.1 }]) assert.isAbove(meanSize(run(setup)), 50)
  })

  it("keeps a slot for every caller of a pool that is not full", () => {
    for (const callers of [2, 8, 24]) assert.isAtLeast(meanSize(run({ callers })), callers)
  })

  it.each(["queues", "slows", "refuses"] as const)("backs off from a service of 16 that %s", (overload) => {
    const size = meanSize(run({ overload, capacity: () => 16, initial: 128, max: 200 }))
    assert(size > 8 && size < 32, `${size}`)
  })

  it("follows a capacity of 50, 10 and 50 again", () => {
    const sizes = run({ capacity: (now) => (now > 30_000 && now < 120_000 ? 10 : 50), max: 200, seconds: 210 })
    const [low, high] = [meanSize(sizes, 90, 120), meanSize(sizes, 180, 210)]
    assert(low > 7 && low < 20 && high > 35 && high < 100, `${low}, ${high}`)
  })
})
