// Sums ten million mapped items, and prints the sum.
import { mapStream } from "@millrace/promise"

function* items() {
  for (let i = 0; i < 1e7; i++) yield i
}

let sum = 0
for await (const { i } of mapStream(items(), async (i) => ({ i }), { concurrency: 64 })) sum += i
console.log(sum)
