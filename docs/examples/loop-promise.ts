import { consume, createLatch, repeat, until } from "@millrace/promise"

let beats = 0
const heartbeat = repeat(() => beats++, { every: 5 })
await until(
  () => beats,
  (count) => count >= 3,
  { every: 5, timeout: 10_000 },
)
heartbeat.cancel()
console.log(heartbeat.status)

const drained = createLatch()
consume(["a", "b", "end", "never"], (item, { stop }) => (item === "end" ? stop() : console.log(item))).onSettled(
  drained.open,
)
await drained.wait()
// Output:
// cancelled
// a
// b
