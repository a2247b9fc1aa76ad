/** The judging side of the leak tests. A scenario is a script that ends with `printGains` of `heapGain.ts`. */
import { assert } from "@effect/vitest"
import { execFile } from "node:child_process"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"

/** Set by the `soak` command. */
export const soak = process.env["SOAK"] !== undefined

export const timeout = soak ? 1_800_000 : 120_000

export interface Scenario {
  readonly script: URL
  readonly args?: ReadonlyArray<string>
  /** How many to measure. Default: 30,000, and a million in a soak. */
  readonly operations?: number
}

/** The bytes of noise that a round may have. The smallest object, kept of every operation, is several times as much. */
const noise = 24_000

/** For each heap of the scenario, what it gained in a round and what it may. The process must end by itself. */
const measure = async ({ args = [], operations = soak ? 1e6 : 30_000, script }: Scenario, extra?: object) => {
  // Dropping the code of start-up halfway would hide a small leak.
  const flags = ["--conditions=millrace-source", "--expose-gc", "--no-flush-bytecode"]
  const env = { ...process.env, LEAK_OPERATIONS: String(operations), ...extra }
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, fileURLToPath(script), ...args], {
    env,
    timeout,
  })
  const gains = JSON.parse(stdout) as Array<number>
  assert.isNotEmpty(gains)
  return { gains, allowed: Math.max(noise, operations / 5) }
}

export const assertKeepsNothing = async (scenario: Scenario): Promise<void> => {
  const { allowed, gains } = await measure(scenario)
  for (const gain of gains) assert.isBelow(gain, allowed)
}

/** Shows that the scenario is large enough: with `plantLeak` switched on, each of its heaps is over the limit. */
export const assertCatchesPlantedLeak = async (scenario: Scenario): Promise<void> => {
  const { allowed, gains } = await measure(scenario, { LEAK_PLANTED: "1" })
  for (const gain of gains) assert.isAbove(gain, allowed)
}
