import { parseArgs } from "node:util"
import { measureRow, type Result } from "./measure.ts"
import { writePage } from "./page.ts"
import { sections } from "./row.ts"
import { allRows, sectionOf } from "./rows.ts"
import { currentConditions, isCurrent, load, save } from "./saved.ts"
import { number } from "./table.ts"
import { limitsOf, verdict } from "./verdict.ts"

const rows = await allRows()

const usage = `Usage: bench [options] [section, or start of a row's name ...]
  --rounds N  how many rounds; default 5
  --resume    passes over the rows that have a saved result for this code and machine
  --smoke     one round at a twentieth of the size, to see that the rows work; saves nothing
  --page      runs nothing, and writes the saved results into docs/performance.md
Sections: ${sections.join(", ")}
Rows: ${rows.map(({ row }) => row.id).join(", ")}`

const refuse = (why: string): never => {
  console.error(`${why}\n${usage}`)
  process.exit(2)
}

const readArguments = () => {
  const flag = { type: "boolean", default: false } as const
  const options = { rounds: { type: "string", default: "5" }, resume: flag, smoke: flag, page: flag } as const
  try {
    return parseArgs({ allowPositionals: true, options })
  } catch (error) {
    return refuse((error as Error).message)
  }
}

const named = (name: string): typeof rows => {
  const exact = rows.filter(({ row }) => row.id === name || sectionOf(row) === name)
  const found = exact.length > 0 ? exact : rows.filter(({ row }) => row.id.startsWith(name))
  return found.length > 0 ? found : refuse(`No row is called "${name}".`)
}

const print = (result: Result): void => {
  const { unit = "ms" } = result.row
  for (const { details, figure, high, low, name, peakMb } of result.contenders) {
    const range = `${unit} (${number(low)} to ${number(high)})`
    const more = Object.entries({ "peak MB": peakMb, ...details }).map(([what, value]) => `${what} ${number(value)}`)
    console.log(`  ${name.padEnd(36)}${number(figure).padStart(7)} ${range.padEnd(24)} ${more.join(", ")}`)
  }
  console.log(`  ${verdict(result).replaceAll("**", "")}`)
}

const { positionals, values } = readArguments()
const rounds = Number(values.rounds)
if (!Number.isInteger(rounds) || rounds < 1) refuse(`--rounds must be a whole number from 1, not "${values.rounds}".`)
const conditions = currentConditions(rounds)

if (values.page) {
  await writePage(
    rows.map(({ row }) => row),
    conditions,
  )
} else {
  const missed: Array<string> = []
  const failed: Array<string> = []
  for (const { file, row } of positionals.length === 0 ? rows : new Set(positionals.flatMap(named))) {
    console.log(`\n${row.id}: ${row.title} [at ${Math.round(process.uptime())} s]`)
    try {
      const saved = values.resume ? await load(row.id) : undefined
      const resumed = saved !== undefined && isCurrent(saved, conditions)
      const result = resumed
        ? { row, contenders: saved.contenders }
        : await measureRow(file, row, values.smoke ? { rounds: 1, share: 0.05 } : { rounds, share: 1 })
      if ("skip" in result) {
        console.log(`  skipped: ${result.skip}`)
        continue
      }
      if (!resumed && !values.smoke) await save(row.id, { ...conditions, contenders: result.contenders })
      if (limitsOf(result).some(({ met }) => !met)) missed.push(row.id)
      print(result)
    } catch (error) {
      failed.push(row.id)
      console.log(`  failed: ${(error as Error).message}`)
    }
  }
  console.log(`\nTook ${Math.round(process.uptime())} s.`)
  if (missed.length > 0 && !values.smoke) console.log(`Missed a limit: ${missed.join(", ")}`)
  if (failed.length > 0) console.log(`Failed: ${failed.join(", ")}`)
  process.exitCode = failed.length > 0 ? 1 : 0
}
