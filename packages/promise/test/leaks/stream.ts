// Maps the given number of items of half a kilobyte each, and prints their sum. With "keep" it leaks them.
import { mapStream } from "@millrace/promise"

const zeros = Array.from({ length: 64 }, () => 0)
const padded = (i: number) => ({ i, padding: zeros.slice() })

function* items() {
  for (let i = 0; i < Number(process.argv[2]); i++) yield padded(i)
}

const kept = []
let sum = 0
for await (const item of mapStream(items(), async ({ i }) => padded(i), { concurrency: 64 })) {
  sum += item.i
  if (process.argv[3] === "keep") kept.push(item)
}
console.log(sum)
