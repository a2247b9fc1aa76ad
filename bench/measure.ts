import { execFile } from "node:child_process"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"
import type { Contender, Measure, Row } from "./row.ts"

/** The medians of a contender's rounds, and the range of its figures. */
export interface Summary {
  readonly name: string
  readonly role: Contender["role"]
  readonly figure: number
  readonly low: number
  readonly high: number
  readonly peakMb: number
  readonly grownMb: number
}

export interface Result {
  readonly id: string
  readonly title: string
  readonly atMost: number | undefined
  /** Ours over the best peer's. */
  readonly ratio: number | undefined
  readonly contenders: ReadonlyArray<Summary>
}

const script = fileURLToPath(new URL("round.ts", import.meta.url))

export const median = (values: ReadonlyArray<number>): number => {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2
}

const summarise = ({ name, role }: Contender, measures: ReadonlyArray<Measure>): Summary => {
  const figures = measures.map(({ figure }) => figure)
  const peakMb = median(measures.map((measure) => measure.peakMb))
  const grownMb = median(measures.map((measure) => measure.grownMb))
  return { name, role, figure: median(figures), low: Math.min(...figures), high: Math.max(...figures), peakMb, grownMb }
}

/** Runs the contenders in turn, a new process for each round, so that a slow spell of the machine hits them all. */
export const measureRow = async (file: string, row: Row, rounds: number): Promise<Result | { skip: string }> => {
  const shared = await row.setUp?.()
  if (shared !== undefined && "skip" in shared) return shared
  const env = { ...process.env, ...shared?.env }
  const measures = row.contenders.map((): Array<Measure> => [])
  try {
    for (let round = 0; round < rounds; round++) {
      for (let turn = 0; turn < row.contenders.length; turn++) {
        const index = (round + turn) % row.contenders.length
        // What is only shown for reference, or takes ten times as long, runs in every third round.
        const { role, scale } = row.contenders[index]!
        if (round % 3 !== 0 && (role === "other" || scale !== undefined)) continue
        const args = ["--expose-gc", script, file, row.id, row.contenders[index]!.name]
        const { stdout } = await promisify(execFile)(process.execPath, args, { env })
        measures[index]!.push(JSON.parse(stdout.trim().split("\n").at(-1)!) as Measure)
      }
    }
  } finally {
    await shared?.tearDown()
  }
  const contenders = row.contenders.map((contender, index) => summarise(contender, measures[index]!))
  const peers = contenders.filter(({ role }) => role === "peer").map(({ figure }) => figure)
  const ours = contenders.find(({ role }) => role === "ours")
  const ratio = ours === undefined || peers.length === 0 ? undefined : ours.figure / Math.min(...peers)
  return { id: row.id, title: row.title, atMost: row.atMost, ratio, contenders }
}

export const meetsLimit = ({ atMost = Infinity, contenders, ratio }: Result): boolean =>
  (ratio ?? contenders.find(({ role }) => role === "ours")!.figure) <= atMost
