import { createLatch, onUnhandled, spawn } from "@millrace/promise"

const reported = createLatch()
const remove = onUnhandled((error) => {
  console.log(`nobody saw ${String(error)}`)
  reported.open()
})

spawn(() => Promise.reject(new Error("disk full")))
await reported.wait()
remove()

// Output:
// nobody saw Error: disk full
