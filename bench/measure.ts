import { runCapped } from "./capped.ts"
import type { Contender, Measure, Row } from "./row.ts"

/** The medians of a contender's rounds, and the range of its figures. */
export interface Summary extends Measure {
  readonly name: string
  readonly role: Contender["role"]
  readonly low: number
  readonly high: number
}

/** A row with what was measured for it. */
export interface Result {
  readonly row: Row
  readonly contenders: ReadonlyArray<Summary>
}

export const median = (values: ReadonlyArray<number>): number => {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2
}

const summarise = ({ name, role }: Contender, measures: ReadonlyArray<Measure>): Summary => {
  const figures = measures.map(({ figure }) => figure)
  const middle = (read: (measure: Measure) => number): number => median(measures.map(read))
  const headings = Object.keys(measures[0]!.details)
  return {
    name,
    role,
    figure: median(figures),
    low: Math.min(...figures),
    high: Math.max(...figures),
    peakMb: middle(({ peakMb }) => peakMb),
    grownMb: middle(({ grownMb }) => grownMb),
    details: Object.fromEntries(headings.map((heading) => [heading, middle(({ details }) => details[heading]!)])),
  }
}

/**
 * Runs the contenders in turn, a new process for each round, so that a slow spell of the machine hits them all.
 * Each does `share` of the row's size.
 */
export const measureRow = async (
  file: string,
  row: Row,
  { rounds, share }: { readonly rounds: number; readonly share: number },
): Promise<Result | { readonly skip: string }> => {
  const shared = await row.setUp?.()
  if (shared !== undefined && "skip" in shared) return shared
  const measures = row.contenders.map((): Array<Measure> => [])
  try {
    for (let round = 0; round < (row.exact ? 1 : rounds); round++) {
      for (let turn = 0; turn < row.contenders.length; turn++) {
        const index = (round + turn) % row.contenders.length
        const { name } = row.contenders[index]!
        const args = ["--expose-gc", "round.ts", file, row.id, name, String(share)]
        const line = await runCapped(args, shared?.env).catch((error: Error) => {
          throw new Error(`${name}: ${error.message}`)
        })
        measures[index]!.push(JSON.parse(line) as Measure)
      }
    }
  } finally {
    await shared?.tearDown()
  }
  return { row, contenders: row.contenders.map((contender, index) => summarise(contender, measures[index]!)) }
}
