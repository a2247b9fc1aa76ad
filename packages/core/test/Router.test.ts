import { assert, describe, it } from "@effect/vitest"
import { type Job, Message, Router } from "@millrace/core"
import { Effect, Schema } from "effect"

const job = (id: string): Job.Job => ({ id, run: Effect.void })

/** The id of the handler's job, or else its error as text. */
const outcome = (handler: Job.Handler, message: Message.Message): Effect.Effect<string> =>
  Effect.suspend(() => {
    const made = handler(message)
    return Effect.match(Effect.isEffect(made) ? made : Effect.succeed(made), {
      onSuccess: ({ id }) => id,
      onFailure: String,
    })
  })

describe("Router.make", () => {
  const routes = { a: () => job("a"), 7: () => Effect.succeed(job("seven")) }
  const invalid = 'InvalidHeaders: Invalid header "type": it must be'

  it.effect.each<[Record<string, unknown>, string]>([
    [{ type: "a" }, "a"],
    [{ TYPE: 7 }, "seven"],
    [{ type: Buffer.from("a") }, "a"],
    [{}, `${invalid} one of "7", "a", but is missing`],
    [{ type: "constructor" }, `${invalid} one of "7", "a", but is "constructor"`],
    [{ type: ["a"] }, `${invalid} text, a number or bytes, but is an array`],
  ])("routes the headers %j", ([headers, expected]) =>
    Effect.map(outcome(Router.make({ header: "type", routes }), Message.json(null, headers)), (got) =>
      assert.strictEqual(got, expected),
    ),
  )

  it.effect("gives the rest to the fallback", () =>
    Effect.gen(function* () {
      const handler = Router.make({ header: "type", routes, fallback: () => job("other") })
      for (const headers of [{}, { type: "b" }])
        assert.strictEqual(yield* outcome(handler, Message.json(null, headers)), "other")
    }),
  )

  it("refuses bad options", () => {
    assert.throws(() => Router.make({ header: "", routes }), RangeError, "header must be")
    assert.throws(() => Router.make({ header: "type", routes: {} }), RangeError, "routes must have a route")
    assert.throws(
      () => Router.make({ header: "type", routes: { a: 1 as never } }),
      TypeError,
      "routes.a must be a function",
    )
    assert.throws(() => Router.json({} as never, () => job("a")), TypeError, "schema must be a Schema")
    assert.throws(() => Router.json(Schema.String, job, { maxBodySize: 0 }), RangeError, "maxBodySize must be")
  })
})

describe("Router.json", () => {
  const Order = Schema.Struct({
    name: Schema.String,
    items: Schema.Array(Schema.Struct({ "unit price": Schema.Number })),
  })
  const handler = Router.json(Order, ({ name }) => job(name), { maxBodySize: 200 })
  const text = '{"name":"Zoë 🌊","items":[]}'
  const utf16 = (value: string) => Buffer.from(value, "utf16le")
  const bytes = (value: string) => Buffer.from(value)
  const notText = /^InvalidBody: Invalid body: it is not valid UTF-8 or UTF-16 text; send it as UTF-8$/

  it.effect.each<[string, Uint8Array, RegExp]>([
    ["UTF-8", bytes(text), /^Zoë 🌊$/],
    ["UTF-8 with a byte-order mark", bytes(`\uFEFF${text}\r\n`), /^Zoë 🌊$/],
    ["UTF-16LE with a mark", utf16(`\uFEFF${text}`), /^Zoë 🌊$/],
    ["UTF-16BE with a mark", utf16(`\uFEFF${text}`).swap16(), /^Zoë 🌊$/],
    ["UTF-16LE without a mark", utf16(text), /^Zoë 🌊$/],
    ["UTF-16BE without a mark", utf16(text).swap16(), /^Zoë 🌊$/],
    ["a part of a larger buffer", bytes(`xx${text}xx`).subarray(2, -2), /^Zoë 🌊$/],
    ["Latin-1", Buffer.from('{"name":"Zoë","items":[]}', "latin1"), notText],
    ["UTF-32", Uint8Array.of(0xff, 0xfe, 0, 0, 49, 0, 0, 0), notText],
    ["nothing", bytes(""), /Invalid body: it is empty/],
    ["broken JSON", bytes("{name"), /Invalid body: it is not JSON \(.*position 1/],
    ["broken JSON in several lines", bytes('{\n"a":\nNaN\n}'), /^InvalidBody: Invalid body: it is not JSON .*NaN.*$/],
    ["a missing field", bytes('{"items":[]}'), /Invalid body at name: Missing key/],
    [
      "a bad nested field",
      bytes('{"name":"","items":[{"unit price":"1"}]}'),
      /Invalid body at items\[0\]\["unit price"\]: Expected number/,
    ],
    ["the wrong kind of value", bytes("null"), /Invalid body: Expected object/],
    ["the largest allowed size", bytes(text.padEnd(197)), /^Zoë 🌊$/],
    ["one byte more, unparsed", bytes("{".repeat(201)), /Invalid body: it has 201 bytes, and maxBodySize is 200$/],
  ])("reads a body of %s", ([, body, expected]) =>
    Effect.map(outcome(handler, { headers: {}, body }), (got) => assert.match(got, expected)),
  )

  it.effect("refuses more than 1 MiB by default", () =>
    Effect.map(outcome(Router.json(Schema.String, job), Message.json("x".repeat(2 ** 20 - 1))), (got) =>
      assert.match(got, /1048577 bytes, and maxBodySize is 1048576/),
    ),
  )
})
