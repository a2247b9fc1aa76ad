import { readFile, writeFile } from "node:fs/promises"
import { availableParallelism, cpus, totalmem } from "node:os"
import { chart } from "./chart.ts"
import type { Footprint } from "./footprint.ts"
import { meetsLimit, type Result, type Summary } from "./measure.ts"

const docs = new URL("../docs/", import.meta.url)

const number = (value: number): string => value.toLocaleString("en", { maximumFractionDigits: value < 20 ? 1 : 0 })

const table = (head: string, rows: ReadonlyArray<ReadonlyArray<string>>): string =>
  [head, head.replaceAll(/[^|]+/g, " --- "), ...rows.map((cells) => `| ${cells.join(" | ")} |`)].join("\n")

const verdict = (result: Result): string => {
  const { atMost, ratio } = result
  const limit = atMost === undefined ? "" : `limit ${+atMost.toFixed(2)}: ${meetsLimit(result) ? "met" : "**missed**"}`
  return ratio === undefined ? limit : `**${ratio.toFixed(2)}**; ${limit}`
}

const time = ({ figure, high, low }: Summary): string => `${number(figure)} (${number(low)} to ${number(high)})`

const comparison = (result: Result): Array<Array<string>> =>
  result.contenders.map((contender, index) => [
    index === 0 ? `\`${result.id}\`: ${result.title.replace(/^.*?: /, "")}` : "",
    contender.name,
    time(contender),
    number(contender.peakMb),
    contender.role === "ours" ? verdict(result) : "",
  ])

const growth = (result: Result): Array<string> => {
  const [large, usual] = result.contenders as [Summary, Summary]
  const memory = `${number(usual.grownMb)}, ${number(large.grownMb)}`
  const what = result.title.replace(/^.*?: /, "")
  return [what, time(usual), time(large), verdict(result), memory, (large.grownMb / usual.grownMb).toFixed(2)]
}

/** Writes the figures into their marked places in the manual, and draws the chart. */
export const savePage = async (results: ReadonlyArray<Result>, size: Footprint, rounds: number): Promise<void> => {
  const scaled = results.filter(({ id }) => id.startsWith("scale-"))
  const compared = results.filter((result) => !scaled.includes(result))
  const machine = `${availableParallelism()} cores (${cpus()[0]!.model}), ${number(totalmem() / 2 ** 30)} GB`
  const parts: Record<string, string> = {
    machine: `Measured on ${machine}, ${process.platform} ${process.arch}, Node ${process.versions.node}, ${rounds} rounds.`,
    comparisons: table("| Work | Contender | ms | Peak MB | Ratio |", compared.flatMap(comparison)),
    growth: table("| Tasks | ms | ms at ten times | Ratio | MB gained, and at ten times | Ratio |", scaled.map(growth)),
    footprint: table("| What | Cost |", [
      ...Object.entries(size.importMs).map(([entry, ms]) => [`Importing \`${entry}\``, `${number(ms)} ms`]),
      [
        "A bundle that uses only `createPool`, minified and gzipped",
        `${(size.poolBundle.gzipBytes / 1000).toFixed(1)} kB`,
      ],
    ]),
  }
  const page = new URL("performance.md", docs)
  const filled = (await readFile(page, "utf8")).replaceAll(
    /<!-- (\w+) -->[^]*?<!-- end -->/g,
    (_, part: string) => `<!-- ${part} -->\n\n${parts[part]}\n\n<!-- end -->`,
  )
  await writeFile(page, filled)
  await writeFile(new URL("performance.svg", docs), chart(compared))
}
