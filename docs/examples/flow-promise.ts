import { any, mapStream, quorum, type Task } from "@millrace/promise"
import { setTimeout as sleep } from "node:timers/promises"

const replicas: Array<Task<string>> = [
  ({ signal }) => sleep(60_000, "slow", { signal }),
  () => Promise.reject(new Error("down")),
  async () => "near",
  ({ signal }) => sleep(5, "far", { signal }),
]
console.log(await any(replicas))
console.log(await quorum(replicas, 2, { timeout: 10_000 }))

function* endless() {
  for (let n = 1; ; n++) yield n
}
for await (const square of mapStream(endless(), async (n) => n * n, { concurrency: 4 })) {
  console.log(square)
  if (square >= 9) break
}
// Output:
// near
// [ 'near', 'far' ]
// 1
// 4
// 9
