import { spawn } from "@millrace/promise"
import { setTimeout as sleep } from "node:timers/promises"

const report = spawn(({ signal }) => sleep(60_000, "the report", { signal }))

// Giving up on the wait leaves the work running.
console.log(await report.wait({ timeout: 10 }).catch((error: Error) => error.name), report.status)

report.cancel()
console.log(await report.getOr("no report"), report.status)
// Output:
// TimeoutError running
// no report cancelled
