import { assert, describe, it } from "@effect/vitest"
import { AmqpBroker, ConnectionFailed } from "@millrace/amqp"
import * as Promised from "@millrace/amqp/promise"
import { Cause, Effect, Exit, Fiber, Redacted } from "effect"
import { TestClock } from "effect/testing"
import { once } from "node:events"
import { type AddressInfo, createServer, type Socket } from "node:net"
import { inspect } from "node:util"
import { onTestFinished, vi } from "vitest"
import { freePorts } from "../../../docs/examples/support/rabbit.ts"
import { rejection } from "./support/clients.ts"

const [port] = await freePorts(1)
const host = `127.0.0.1:${port}`
const url = `amqp://ada:s3cret@${host}`

describe("a bad option is refused before any connection, and the password is not shown", () => {
  const cases: Array<[string, any, typeof Error, RegExp]> = [
    ["no options", undefined, TypeError, /options must be an object/],
    ["the URL in place of the options", url, TypeError, /options must be an object with url and name/],
    ["no url", { name: "a" }, TypeError, /url must be a string/],
    ["another scheme", { url: `http://ada:s3cret@${host}`, name: "a" }, RangeError, /url .* scheme/],
    ["no scheme", { url: `ada:s3cret@${host}`, name: "a" }, RangeError, /url must be like/],
    ["no host", { url: "amqp:///s3cret", name: "a" }, RangeError, /url .* no host/],
    ["a slash in the password", { url: `amqp://${host}/s3cret@${host}`, name: "a" }, RangeError, /percent-encode/],
    ["a hash in the password", { url: `amqp://ada:s3cret#@${host}`, name: "a" }, RangeError, /percent-encode/],
    ["a heartbeat in words", { url: `${url}?heartbeat=5s`, name: "a" }, RangeError, /url .* heartbeat/],
    ["no nodes", { url: [], name: "a" }, RangeError, /url must name at least one node/],
    ["a bad second node", { url: [url, "amqp:///s3cret"], name: "a" }, RangeError, /url\[1\] .* no host/],
    ["two nodes in one string", { url: `${url},${url}`, name: "a" }, RangeError, /url .*give an array/],
    ["no room for a body", { url, name: "a", maxBodySize: 0 }, RangeError, /maxBodySize must be .* but got 0/],
    ["no name", { url }, TypeError, /name must be a string/],
    ["a reserved name", { url, name: "amq" }, RangeError, /name must be .* but got "amq"/],
    ["a long name", { url, name: "ü".repeat(101) }, RangeError, /name must be up to 200 bytes/],
    ["a line break in the name", { url, name: "a\n" }, RangeError, /name must be .* printable/],
    ["no deliveries", { url, name: "a", maxDeliveries: 0 }, RangeError, /maxDeliveries must be .* but got 0/],
    ["no time to connect", { url, name: "a", connectTimeout: 0 }, RangeError, /connectTimeout must be/],
    ["a negative time", { url, name: "a", publishTimeout: -1 }, RangeError, /publishTimeout must be/],
    ["TLS options that would be ignored", { url, name: "a", tls: {} }, RangeError, /tls needs .*amqps/],
    ["a listener that is none", { url, name: "a", onEvent: 1 }, TypeError, /onEvent must be a function/],
  ]

  it.each(cases)("%s", async (_, options, Refusal, message) => {
    const exit = await Effect.runPromiseExit(Effect.scoped(AmqpBroker.make(options)))
    assert(Exit.isFailure(exit) && Cause.hasDies(exit.cause))
    for (const error of [Cause.squash(exit.cause), await rejection(Promised.amqpBroker(options))]) {
      assert.instanceOf(error, Refusal)
      assert.match(error.message, message)
      assert.notInclude(inspect(error), "s3cret")
    }
  })
})

it("warns once of an unknown option, and names the nearest", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const options = { url, name: "a", maxDeliverys: 3 }
  await rejection(Promised.amqpBroker(options))
  await Effect.runPromiseExit(Effect.scoped(AmqpBroker.make(options)))
  assert.match(warn.mock.calls.join("\n"), /^millrace: the option maxDeliverys .* Did you mean maxDeliveries\?$/)
})

describe("a wrong address", () => {
  it("fails at the first attempt, and says where and why", async () => {
    const error = await rejection(Promised.amqpBroker({ url: `${url}/jobs?heartbeat=5`, name: "a" }))
    assert.instanceOf(error, Promised.ConnectionFailed)
    assert.instanceOf(error, ConnectionFailed)
    assert.strictEqual(error.message, `The connection to amqp://${host}/jobs failed: connect ECONNREFUSED ${host}`)
    assert.notInclude(inspect(error, { depth: null, showHidden: true }) + JSON.stringify(error), "s3cret")
  })

  /** A port where something listens, and never answers. */
  const mute = Effect.promise(async () => {
    const server = createServer((socket) => socket.on("error", () => {}).resume()).listen(0, "127.0.0.1")
    onTestFinished(() => void server.close())
    await once(server, "listening")
    const client = once(server, "connection").then(([socket]) => ({ closed: once(socket as Socket, "close") }))
    return { url: Redacted.make(`amqp://127.0.0.1:${(server.address() as AddressInfo).port}`), client }
  })

  it.effect("that never answers fails after connectTimeout, and leaves no socket", () =>
    Effect.gen(function* () {
      const { client, url } = yield* mute
      const making = yield* Effect.forkChild(Effect.flip(AmqpBroker.make({ url, name: "a" })))
      const { closed } = yield* Effect.promise(() => client)
      yield* TestClock.adjust("10 seconds")
      assert.match((yield* Fiber.join(making)).message, /no answer within 10000 ms \(connectTimeout\)/)
      yield* Effect.promise(() => closed)
    }),
  )

  it.effect("leaves no socket when connecting is interrupted", () =>
    Effect.gen(function* () {
      const { client, url } = yield* mute
      const making = yield* Effect.forkChild(AmqpBroker.make({ url, name: "a" }))
      const { closed } = yield* Effect.promise(() => client)
      yield* Fiber.interrupt(making)
      yield* Effect.promise(() => closed)
      assert.isTrue(Exit.hasInterrupts(yield* Fiber.await(making)))
    }),
  )
})
