import { assert, it } from "@effect/vitest"
import { PollBackoff } from "../src/internal/channel/pollBackoff.ts"

/** Polls in vain from `now` until polling rests, and gives the length of that rest. */
const restAfterMisses = (backoff: PollBackoff, now: number): number => {
  while (backoff.allows(now)) backoff.miss(now)
  let rest = 0
  while (!backoff.allows(now + rest)) rest++
  return rest
}

it("goes on polling while most polls are answered", () => {
  const backoff = new PollBackoff()
  for (let poll = 0; poll < 1000; poll++) {
    if (poll % 4 === 0) backoff.miss(0)
    else backoff.hit()
  }
  assert.isTrue(backoff.allows(0))
})

it("rests for longer each time that polling does no better, and forgets that once it does", () => {
  const backoff = new PollBackoff()
  const rests = Array.from({ length: 8 }, (_, second) => restAfterMisses(backoff, second * 1000))
  assert.deepStrictEqual(rests, [4, 8, 16, 32, 64, 128, 256, 256])
  for (let poll = 0; poll < 100; poll++) backoff.hit()
  assert.strictEqual(restAfterMisses(backoff, 10_000), 4)
})
