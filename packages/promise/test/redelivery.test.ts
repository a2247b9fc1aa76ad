import { assert, it } from "@effect/vitest"
import {
  type Broker,
  createServer,
  jsonMessage,
  jsonRoute,
  memoryBroker,
  type Message,
  RetryLater,
} from "@millrace/promise"
import { execFile } from "node:child_process"
import { once } from "node:events"
import { promisify } from "node:util"
import { expect, vi } from "vitest"

it.each(["the broker itself", "a wrapper"])("tries again, hands back and records the death through %s", async (how) => {
  await using broker = memoryBroker()
  const wrapper: Broker = { ...broker, consume: (consumer) => broker.consume(consumer) }
  const seen: Array<Message> = []
  await using _server = createServer({
    slots: 1,
    broker: how === "a wrapper" ? wrapper : broker,
    redelivery: { attempts: 2, delay: 1 },
    handler: jsonRoute(String, (id, message) => ({
      id,
      run: () => Promise.reject(seen.push(message) === 1 ? new RetryLater({ delay: 1 }) : new TypeError("boom")),
    })),
    onEvent() {},
  })
  await broker.publishRequest({ ...jsonMessage("a"), properties: { replyTo: "me" } })
  const letter = await vi.waitUntil(async () => (await broker.deadLetters())[0], 30_000)
  assert.strictEqual(
    seen.map(({ attempt, properties }) => `${attempt} ${properties?.replyTo}`).join(),
    "1 me,1 me,2 me",
  )
  assert.deepStrictEqual(letter.headers, {
    "x-millrace-error-name": "TypeError",
    "x-millrace-error-message": "boom",
    "x-millrace-attempts": 2,
  })
})

it("refuses redelivery with a broker of the user's own, whose reject gets one argument as ever", async () => {
  const nothing = async () => {}
  const consume = async () => ({ cancel: nothing })
  const broker: Broker = { publishRequest: nothing, publishControl: nothing, consume, close: nothing }
  const attempts: Array<unknown> = []
  const options = {
    slots: 1,
    broker,
    handler: ({ attempt }: Message) => Promise.reject(attempts.push(attempt)),
    onEvent() {},
  }
  assert.throws(() => createServer({ ...options, redelivery: { attempts: 2 } }), TypeError, "redelivery needs a broker")
  await using server = createServer(options)
  const reject = vi.fn(nothing)
  await server.request({ ...jsonMessage(1), ack: nothing, reject })
  assert.deepStrictEqual<unknown>([reject.mock.calls, attempts], [[[false]], [1]])
})

it("streams, replays and discards dead letters", async () => {
  await using broker = memoryBroker()
  const server = createServer({ slots: 1, broker, handler: () => Promise.reject(new Error("no")), onEvent() {} })
  for (const n of [1, 2, 3, 4]) await broker.publishRequest(jsonMessage(n, { n }))
  await vi.waitUntil(async () => (await broker.deadLetters()).length === 4, 30_000)
  await server.close()

  await expect(broker.discardDeadLetters({} as never)).rejects.toThrow("where must be a function")
  assert.strictEqual(await broker.discardDeadLetters({ where: ({ headers }) => headers.n === 2 }), 1)
  assert.strictEqual(await broker.replayDeadLetters({ limit: 1 }), 1)
  const left: Array<unknown> = []
  for await (const { headers } of broker.streamDeadLetters()) left.push(headers.n)
  assert.deepStrictEqual(left, [3, 4])
})

it("aborts the signal of a pending onControl when its job ends", async () => {
  let finish: (() => void) | undefined
  let control: AbortSignal | undefined
  await using server = createServer({
    slots: 1,
    handler: () => ({
      id: "a",
      run: () => new Promise<void>((resolve) => (finish = resolve)),
      onControl: (_, { signal }) => once((control = signal), "abort"),
    }),
  })
  await server.broker.publishRequest(jsonMessage(1))
  await server.broker.publishControl(jsonMessage(1, { "x-job-id": "a" }))
  assert.isFalse(control!.aborted)
  finish!()
  await server.close()
  assert.isTrue(control!.aborted)
})

it("keeps the process alive for a delayed request, but only while a server is there to take it", async () => {
  const script = `
    import { createServer, jsonMessage } from "@millrace/promise"
    const redelivery = { attempts: 3, delay: (attempt) => (attempt === 1 ? 50 : 3_600_000) }
    const handler = ({ attempt }) => {
      console.log(attempt)
      if (attempt === 2) setImmediate(() => server.close())
      throw new Error("no")
    }
    const server = createServer({ slots: 1, redelivery, handler, onEvent() {} })
    await server.broker.publishRequest(jsonMessage(1))`
  const args = ["--conditions=millrace-source", "--input-type=module", "-e", script]
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: import.meta.dirname, timeout: 50_000 })
  assert.match(stdout, /^\S*1\S*\n\S*2\S*\n$/)
})
