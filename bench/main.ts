// Runs the benchmarks: bench [--rounds 9] [--save] [start of a row's id ...]
import { parseArgs } from "node:util"
import { footprint } from "./footprint.ts"
import { measureRow, meetsLimit, type Result } from "./measure.ts"
import { savePage } from "./page.ts"
import { allRows } from "./rows.ts"

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: "string", default: "9" }, save: { type: "boolean", default: false } },
})

const print = (result: Result): void => {
  const { atMost, contenders, ratio, title } = result
  console.log(`\n${title}`)
  for (const { figure, grownMb, high, low, name, peakMb } of contenders) {
    const time = `${figure.toFixed(1).padStart(9)} ms ${`(${low.toFixed(1)} to ${high.toFixed(1)})`.padEnd(22)}`
    console.log(`  ${name.padEnd(34)}${time}peak ${peakMb.toFixed(0)} MB, gained ${grownMb.toFixed(0)} MB`)
  }
  const limit = atMost === undefined ? [] : [`at most ${+atMost.toFixed(3)}: ${meetsLimit(result) ? "met" : "MISSED"}`]
  console.log(`  ${[...(ratio === undefined ? [] : [`ratio ${ratio.toFixed(2)}`]), ...limit].join(", ")}`)
}

const rounds = Number(values.rounds)
const rows = await allRows()
const whole = positionals.length === 0
const chosen = rows.filter(({ row }) => whole || positionals.some((id) => row.id.startsWith(id)))
if (chosen.length === 0 || !Number.isInteger(rounds) || rounds < 1 || (values.save && !whole)) {
  console.error(`Usage: bench [--rounds N] [--save | row ...]\nRows: ${rows.map(({ row }) => row.id).join(", ")}`)
  process.exit(2)
}

const results: Array<Result> = []
for (const { file, row } of chosen) {
  const result = await measureRow(file, row, rounds)
  if ("skip" in result) console.log(`\n${row.title}\n  skipped: ${result.skip}`)
  else print(results[results.push(result) - 1]!)
}

if (whole) {
  const size = await footprint()
  console.log("\nFootprint", size)
  if (values.save) await savePage(results, size, rounds)
}
