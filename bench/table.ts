import type { Result, Summary } from "./measure.ts"
import type { Section } from "./row.ts"
import { verdict } from "./verdict.ts"

export const number = (value: number): string =>
  value.toLocaleString("en", { maximumFractionDigits: value < 20 ? 1 : 0, signDisplay: "negative" })

type Cells = ReadonlyArray<string>

/** Padded as the formatter would pad it. */
const table = (head: Cells, body: ReadonlyArray<Cells>): string => {
  const widths = head.map((_, column) => Math.max(3, ...[head, ...body].map((cells) => cells[column]!.length)))
  const line = (cells: Cells): string => `| ${cells.map((cell, column) => cell.padEnd(widths[column]!)).join(" | ")} |`
  return [head, widths.map((width) => "-".repeat(width)), ...body].map(line).join("\n")
}

const work = ({ row }: Result): string => `\`${row.id}\`: ${row.title}`

const figure = ({ row }: Result, { figure, high, low }: Summary): string =>
  `${number(figure)} ${row.unit ?? "ms"}${row.exact ? "" : ` (${number(low)} to ${number(high)})`}`

const details = (summary: Summary): Array<string> =>
  Object.entries(summary.details).map(([heading, value]) => `${heading}: ${number(value)}`)

/** A line for each contender. */
const comparison =
  (memory: boolean) =>
  (results: ReadonlyArray<Result>): string =>
    table(
      ["Work", "Contender", "Median (range)", ...(memory ? ["Peak MB"] : []), "Ratio"],
      results.flatMap((result) =>
        result.contenders.map((contender, index) => [
          index === 0 ? work(result) : "",
          contender.name,
          [figure(result, contender), ...details(contender)].join("; "),
          ...(memory ? [number(contender.peakMb)] : []),
          contender.role === "ours" ? verdict(result) : "",
        ]),
      ),
    )

/** A column for each detail. */
const service = (result: Result): string =>
  table(
    ["Contender", "p99", ...Object.keys(result.contenders[0]!.details)],
    result.contenders.map((each) => [each.name, figure(result, each), ...Object.values(each.details).map(number)]),
  )

const growth = (results: ReadonlyArray<Result>): string =>
  table(
    ["Work", "Median (range)", "At ten times", "Ratio", "MB gained, and at ten times"],
    results.map((result) => {
      const [large, usual] = result.contenders as [Summary, Summary]
      const memory = `${number(usual.grownMb)}, ${number(large.grownMb)}`
      return [work(result), figure(result, usual), figure(result, large), verdict(result), memory]
    }),
  )

/** How the results of each section are written in Markdown. */
export const tables: Record<Section, (results: ReadonlyArray<Result>) => string> = {
  everyday: comparison(false),
  service: (results) => results.map(service).join("\n\n"),
  footprint: comparison(false),
  comparisons: comparison(true),
  growth,
  keys: comparison(false),
}
