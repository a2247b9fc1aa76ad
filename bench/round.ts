// Runs one round of one contender, and prints its measure: round.ts <file> <row id> <contender> [size]
import type { Measure } from "./row.ts"
import { rowsOf } from "./rows.ts"

const [file = "", id, name, size] = process.argv.slice(2)
const row = (await rowsOf(file)).find((each) => each.id === id)
const contender = row?.contenders.find((each) => each.name === name)
if (row === undefined || contender === undefined) throw new Error(`${file} has no contender "${name}" in row "${id}"`)

const round = await contender.prepare(Number(size ?? row.size))
const start = performance.now()
const own = await round.run()
const measure: Measure = { figure: own ?? performance.now() - start, peakMb: process.resourceUsage().maxRSS / 1024 }
await round.check()
await round.close?.()
console.log(JSON.stringify(measure))
