// #region start
import { createThreadPool } from "@millrace/threads/promise"

const pool = createThreadPool<typeof import("./support/crunch.ts")>({
  module: new URL("./support/crunch.ts", import.meta.url),
})

console.log(await Promise.all([pool.run("countPrimes", [100_000]), pool.run("countPrimes", [200_000])]))
// #endregion

// #region stop
await pool.run("countPrimes", [1e12], { timeout: 100 }).catch((error: Error) => console.log(error.message))
// #endregion

// #region data
const pixels = new Uint8Array([0, 55, 255])
console.log(await pool.run("invert", [pixels], { transfer: [pixels] }), pixels.byteLength)

await pool.run("countPrimes", [1000], { onProgress: console.log })
// #endregion

// #region errors
try {
  await pool.run("countPrimes", [-1])
} catch (error) {
  if (error instanceof RangeError) console.log(error.message)
}
// #endregion

await pool.close()

// #region dispose
const journal = createThreadPool<typeof import("./support/journal.ts")>({
  module: new URL("./support/journal.ts", import.meta.url),
  env: { REGION: "north" },
  dispose: "flush",
})
await journal.run("record", ["started"])
await journal.close() // north: started
// #endregion

// #region quotas
const counter = createThreadPool<typeof import("./support/words.ts")>({
  module: new URL("./support/words.ts", import.meta.url),
  quotas: [{ unit: "words", limit: 10_000, per: 60_000 }],
})
await counter.run("countWords", ["only three words"], { cost: { words: 500 } })
console.log(counter.stats().quotas) // [ { limit: 10000, used: 3 } ]
// #endregion
await counter.close()

// Output:
// [ 9592, 17984 ]
// Timed out after 100 ms (timeout)
// Uint8Array(3) [ 255, 200, 0 ] 0
// half way
// The bound is negative
// north: started
// [ { limit: 10000, used: 3 } ]
