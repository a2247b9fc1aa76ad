import { assert, it } from "@effect/vitest"
import { Payoff } from "../src/internal/wire/payoff.ts"

/** Polls in vain from `now` until polling rests, and gives the length of that rest. */
const restAfterMisses = (payoff: Payoff, now: number): number => {
  while (payoff.pays(now)) payoff.miss(now)
  let rest = 0
  while (!payoff.pays(now + rest)) rest++
  return rest
}

it("goes on polling while most polls are answered", () => {
  const payoff = new Payoff()
  for (let poll = 0; poll < 1000; poll++) {
    if (poll % 4 === 0) payoff.miss(0)
    else payoff.hit()
  }
  assert.isTrue(payoff.pays(0))
})

it("rests for longer each time that polling does no better, and forgets that once it does", () => {
  const payoff = new Payoff()
  const rests = Array.from({ length: 8 }, (_, second) => restAfterMisses(payoff, second * 1000))
  assert.deepStrictEqual(rests, [4, 8, 16, 32, 64, 128, 256, 256])
  for (let poll = 0; poll < 100; poll++) payoff.hit()
  assert.strictEqual(restAfterMisses(payoff, 10_000), 4)
})
