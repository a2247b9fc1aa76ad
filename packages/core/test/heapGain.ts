/** The measuring side of the leak tests. It runs in a process of its own, which `leakTest.ts` starts. */
import { getHeapSpaceStatistics } from "node:v8"

/** The bytes of live data on this thread. Compiled code is left out: it comes and goes as V8 optimises. */
export const liveBytes = async (): Promise<number> => {
  // The second collection takes what the first one's weak callbacks let go.
  for (let left = 2; left > 0; left--) {
    await new Promise(setImmediate)
    gc!()
  }
  return getHeapSpaceStatistics()
    .filter(({ space_name }) => !/code|trusted/.test(space_name))
    .reduce((sum, { space_used_size }) => sum + space_used_size, 0)
}

const planted: Array<unknown> = []

/** If the test has asked for a leak, keeps a small object of every tenth operation. */
export const plantLeak = (operations: number): void => {
  if (process.env["LEAK_PLANTED"] === undefined) return
  for (let n = 0; n < operations; n += 10) planted.push({ n, kept: [n] })
}

/**
 * Warms up, runs `LEAK_OPERATIONS` operations in five rounds, and prints the bytes that each heap gains in a round.
 * That is the second lowest of the five: a leak shows in every round, and a table that grows in only some.
 */
export const printGains = async (
  thousand: (from: number) => Promise<unknown>,
  heaps: ReadonlyArray<() => Promise<number>> = [liveBytes],
): Promise<void> => {
  const perRound = Math.ceil(Number(process.env["LEAK_OPERATIONS"]) / 5000) * 1000
  const sizes = heaps.map((): Array<number> => [])
  let from = 0
  for (let round = -1; round <= 5; round++) {
    for (const end = from + perRound; from < end; from += 1000) {
      await thousand(from)
      plantLeak(1000)
    }
    for (const [index, heap] of heaps.entries()) sizes[index]!.push(await heap())
  }
  const steadyGain = (all: Array<number>): number =>
    all
      .slice(2)
      .map((size, index) => size - all[index + 1]!)
      .toSorted((a, b) => a - b)[1]!
  console.log(JSON.stringify(sizes.map(steadyGain)))
}
