import { allSettled, TimeoutError } from "@millrace/promise"
import { setTimeout as sleep } from "node:timers/promises"

try {
  await allSettled(
    { price: async () => 42, reviews: ({ signal }) => sleep(60_000, ["good"], { signal }) },
    { timeout: 50 },
  )
} catch (error) {
  if (!(error instanceof TimeoutError)) throw error
  console.log(error.settled)
}
// Output:
// { price: { status: 'fulfilled', value: 42 } }
