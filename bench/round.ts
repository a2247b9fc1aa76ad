// Runs one round of one contender, and prints its measure: round.ts <file> <row id> <contender> [share of the size]
import type { Measure } from "./row.ts"
import { rowsOf } from "./rows.ts"

const [file = "", id, name, share = "1"] = process.argv.slice(2)
const row = (await rowsOf(file)).find((each) => each.id === id)
const contender = row?.contenders.find((each) => each.name === name)
if (row === undefined || contender === undefined) throw new Error(`${file} has no contender "${name}" in row "${id}"`)

const { scale = 1 } = contender
const prepare = (size: number) => contender.prepare(Math.ceil(size * Number(share)))

const warmUp = async (size: number): Promise<void> => {
  const round = await prepare(size)
  await round.run()
  await round.check()
  await round.close?.()
}

if (row.warmUp !== 0) await warmUp((row.warmUp ?? row.size / 5) * Math.min(1, scale))
const round = await prepare(row.size * scale)
// Nobody pays for collecting what their imports and set-up left behind.
globalThis.gc?.()
const beforeMb = process.memoryUsage.rss() / 2 ** 20
const start = performance.now()
const own = await round.run()
const figure = (own ?? performance.now() - start) / scale
const peakMb = process.resourceUsage().maxRSS / 1024
await round.check()
const measure: Measure = { figure, peakMb, grownMb: (peakMb - beforeMb) / scale, details: round.details?.() ?? {} }
await round.close?.()
console.log(JSON.stringify(measure))
