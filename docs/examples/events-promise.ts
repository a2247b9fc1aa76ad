import { createPool } from "@millrace/promise"

const pool = createPool({
  size: 1,
  onEvent(event) {
    if (event.type === "settled") console.log(`task ${event.id} ${event.outcome}`)
  },
})

await Promise.allSettled([pool.run(() => "sent"), pool.run(() => Promise.reject(new Error("no route")))])

const { failed, submitted } = pool.stats()
console.log(`${failed} of ${submitted} failed`)

// Output:
// task 1 succeeded
// task 2 failed
// 1 of 2 failed
