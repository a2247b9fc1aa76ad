// Runs one round of one contender, and prints its measure: round.ts <file> <row id> <contender> [size]
import type { Measure } from "./row.ts"
import { rowsOf } from "./rows.ts"

const [file = "", id, name, size] = process.argv.slice(2)
const row = (await rowsOf(file)).find((each) => each.id === id)
const contender = row?.contenders.find((each) => each.name === name)
if (row === undefined || contender === undefined) throw new Error(`${file} has no contender "${name}" in row "${id}"`)

const { scale = 1 } = contender
const round = await contender.prepare(Number(size ?? row.size) * scale)
// Nobody pays for collecting what their imports and set-up left behind.
globalThis.gc?.()
const beforeMb = process.memoryUsage.rss() / 2 ** 20
const start = performance.now()
const own = await round.run()
const figure = (own ?? performance.now() - start) / scale
const peakMb = process.resourceUsage().maxRSS / 1024
const measure: Measure = { figure, peakMb, grownMb: (peakMb - beforeMb) / scale }
await round.check()
await round.close?.()
console.log(JSON.stringify(measure))
