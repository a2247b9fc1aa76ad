import { assert, it } from "@effect/vitest"
import { SlotServer } from "@millrace/core"
import { createServer, divisible, jsonMessage, jsonRoute, memoryBroker, router } from "@millrace/promise"
import { Effect } from "effect"
import { onTestFinished, vi } from "vitest"

const handler = () => ({ id: "a", run() {} })
const pieces = { work: (n: number) => n, combine: () => 0 }
const broker = memoryBroker()
const serve = (options: object) => createServer({ slots: 1, handler, ...options }).close()
const serveInEffect = (options: object) =>
  Effect.runPromise(Effect.scoped(SlotServer.make({ slots: 1, handler: () => Effect.never, ...options })))

const warningsOf = async (call: () => unknown): Promise<Array<string>> => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  await call()
  await call()
  return warn.mock.calls.map(String)
}

it.each<[string, string, (extra: any) => unknown]>([
  ["expandEvry", "expandEvery", serve],
  ["gracee", "grace", serveInEffect],
  ["redelivery.dealy", "redelivery.delay", (extra) => serve({ redelivery: { attempts: 1, ...extra } })],
  ["garce", "grace", (extra) => createServer({ slots: 1, handler }).close(extra)],
  ["limt", "limit", (extra) => broker.replayDeadLetters(extra)],
  [
    "message.properties.reply_to",
    "message.properties.replyTo",
    (properties) => broker.publishControl({ ...jsonMessage(1), properties }),
  ],
  ["fallBack", "fallback", (extra) => router({ header: "h", routes: { a: handler }, ...extra })],
  ["maxBodysize", "maxBodySize", (extra) => jsonRoute(String, handler, extra)],
  ["shared", "share", (extra) => divisible({ ...pieces, ...extra })],
  ["share.offerEvry", "share.offerEvery", (extra) => divisible({ ...pieces, share: { name: "a", broker, ...extra } })],
  ["onResults", "onResult", (extra) => divisible(pieces).job({ id: "a", pieces: [], ...extra })],
])("warns once of the option %s, and names %s", async (wrong, right, call) => {
  assert.deepStrictEqual(await warningsOf(() => call({ [wrong.split(".").at(-1)!]: 1 })), [
    `millrace: the option ${wrong} is unknown here, and has no effect. Did you mean ${right}?`,
  ])
})

it("warns of an option of the Effect form only where it has no effect", async () => {
  assert.isEmpty(await warningsOf(() => serveInEffect({ grace: 1, name: "a" })))
  assert.match(String(await warningsOf(() => serve({ grace: 1 }))), /the option grace is unknown here/)
})
