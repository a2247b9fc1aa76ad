// Runs the benchmarks: bench [--rounds 7] [start of a row's id ...]
import { parseArgs } from "node:util"
import { measureRow, type Result } from "./measure.ts"
import { allRows } from "./rows.ts"

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: "string", default: "7" } },
})

const print = ({ atMost, contenders, ratio, title }: Result): void => {
  console.log(`\n${title}`)
  for (const { figure, high, low, name, peakMb } of contenders) {
    const spread = `(${low.toFixed(1)} to ${high.toFixed(1)})`
    console.log(`  ${name.padEnd(30)}${figure.toFixed(1).padStart(9)} ms ${spread.padEnd(22)}${peakMb.toFixed(0)} MB`)
  }
  const judged = ratio ?? contenders.find(({ role }) => role === "ours")?.figure
  const verdict = atMost === undefined ? "" : `, at most ${atMost}: ${judged! <= atMost ? "met" : "MISSED"}`
  if (ratio !== undefined || verdict !== "")
    console.log(`  ${ratio ? "ratio" : "ours"} ${judged!.toFixed(2)}${verdict}`)
}

const rounds = Number(values.rounds)
const rows = await allRows()
const chosen = rows.filter(({ row }) => positionals.length === 0 || positionals.some((id) => row.id.startsWith(id)))
if (chosen.length === 0 || !Number.isInteger(rounds) || rounds < 1) {
  console.error(`Usage: bench [--rounds N] [row ...]\nRows: ${rows.map(({ row }) => row.id).join(", ")}`)
  process.exit(2)
}

for (const { file, row } of chosen) {
  const result = await measureRow(file, row, rounds)
  if ("skip" in result) console.log(`\n${row.title}\n  skipped: ${result.skip}`)
  else print(result)
}
