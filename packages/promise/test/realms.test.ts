// Under Jest, what Node's own modules throw and give is of another realm, as what `node:vm` makes is.
import { assert, it } from "@effect/vitest"
import { createServer, type Job, jsonMessage, retry, type ServerEvent, StoreUnavailable } from "@millrace/promise"
import { runInNewContext } from "node:vm"
import { rejection } from "./gates.ts"

const foreign: Error = runInNewContext("new RangeError('no such file')")

/** The first error or end of a job that one request leads to. */
const outcomeOf = (handler: () => Job): Promise<ServerEvent> =>
  new Promise((resolve) => {
    const onEvent = (event: ServerEvent) =>
      (event.type === "error" || event.type === "jobStopped") && resolve(server.close().then(() => event))
    const server = createServer({ slots: 1, handler, onEvent })
    void server.broker.publishRequest(jsonMessage(1))
  })

it("an error that wraps one of another realm quotes its message", async () => {
  const exhausted = await rejection(retry(() => Promise.reject(foreign), { attempts: 2, delay: 0 }))
  const event = await outcomeOf(() => {
    throw foreign
  })
  assert(event.type === "error")
  for (const error of [exhausted, event.error, new StoreUnavailable({ cause: foreign })]) {
    assert.match(String(error), /: no such file$/)
  }
})

it("a job's deadline may be a date of another realm", async () => {
  const deadline: Date = runInNewContext("new Date(8e15)")
  assert.include(await outcomeOf(() => ({ id: "a", deadline, run() {} })), { outcome: "succeeded" })
})
