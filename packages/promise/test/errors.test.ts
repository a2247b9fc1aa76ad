import { assert, it } from "@effect/vitest"
import { Closed, HandlerError, JobNotAdded, TimeoutError } from "@millrace/promise"
import { inspect } from "node:util"

it.each([
  [new JobNotAdded({ jobId: "a", reason: "full" }), "reason: 'full'"],
  [new HandlerError({ cause: new RangeError("boom") }), "RangeError: boom"],
  [new Closed({ what: "server" }), "what: 'server'"],
  [new TimeoutError({ limit: "timeout", ms: 5 }), "ms: 5"],
])("prints $name with its message, stack and fields", (error, field) => {
  for (const part of [`${error.name}: ${error.message}`, "errors.test.ts", field]) assert.include(inspect(error), part)
})
