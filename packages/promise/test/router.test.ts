import { assert, it } from "@effect/vitest"
import { InvalidBody, type Job, jsonMessage, jsonRoute, router } from "@millrace/promise"
import { Schema } from "effect"
import { execFile } from "node:child_process"
import { promisify } from "node:util"
import { expect } from "vitest"

const job = (id: unknown): Job => ({ id: String(id), run() {} })

it("picks a route by the header, or else the fallback", async () => {
  const routes = { a: () => job("a") }
  assert.strictEqual((await router({ header: "type", routes })(jsonMessage(1, { Type: "a" }))).id, "a")
  assert.strictEqual(
    (await router({ header: "type", routes, fallback: () => job("other") })(jsonMessage(1))).id,
    "other",
  )
  assert.throws(
    () => router({ header: "type", routes })(jsonMessage(1, { type: "b" })),
    'must be one of "a", but is "b"',
  )
})

it("decodes with a Standard Schema, and names the bad field", async () => {
  const schema = Schema.toStandardSchemaV1(Schema.Struct({ user: Schema.Struct({ age: Schema.FiniteFromString }) }))
  const handler = jsonRoute(schema, ({ user }) => job(user.age + 1))
  const body = Buffer.from('\uFEFF{"user":{"age":"41"}}', "utf16le")
  assert.strictEqual((await handler({ headers: {}, body })).id, "42")
  await expect(handler(jsonMessage({ user: {} }))).rejects.toMatchObject({ name: "InvalidBody", field: "user.age" })
})

it("awaits a schema that is asynchronous, and does not call one that is also a function", async () => {
  const validate = async () => ({ issues: [{ message: "no", path: [{ key: "list" }, { key: 0 }] }] })
  const handler = jsonRoute(
    Object.assign(() => "accepted", { "~standard": { validate } }),
    job,
  )
  await expect(handler(jsonMessage(1))).rejects.toThrow("Invalid body at list[0]: no")
})

it("decodes with a function, whose error becomes InvalidBody; the handler's own does not", async () => {
  const boom = new Error("boom")
  const failure = (decode: () => unknown, handler: (body: unknown) => Job | Promise<Job> = job) =>
    Promise.resolve(jsonRoute(decode, handler)(jsonMessage(1))).then(
      () => assert.fail("it was accepted"),
      (error) => error,
    )
  assert.strictEqual((await jsonRoute(async (value) => Number(value) * 2, job)(jsonMessage(21))).id, "42")
  assert.include(await failure(() => Promise.reject(boom)), { name: "InvalidBody", reason: "boom", cause: boom })
  assert.include(await failure(() => Promise.reject({ issues: [{ message: "no", path: ["a"] }] })), { field: "a" })
  const own = new InvalidBody({ reason: "no", field: "b" })
  assert.strictEqual(await failure(() => Promise.reject(own)), own)
  assert.strictEqual(
    await failure(
      () => 1,
      () => Promise.reject(boom),
    ),
    boom,
  )
})

it("refuses a large body before the decoder sees it, and a decoder that would check nothing", async () => {
  const handler = jsonRoute(() => assert.fail("decoded"), job, { maxBodySize: 4 })
  await expect(handler(jsonMessage("abc"))).rejects.toThrow("it has 5 bytes, and maxBodySize is 4")
  for (const decoder of [undefined, {}, Schema.Struct({ a: Schema.String })]) {
    assert.throws(
      () => jsonRoute(decoder as never, job),
      TypeError,
      "decoder must be a Standard Schema or a decode function",
    )
  }
})

it("does not load Effect's Schema", async () => {
  const script = `
    const urls = []
    process.getBuiltinModule("node:module").registerHooks({ load: (url, context, next) => (urls.push(url), next(url, context)) })
    await import("@millrace/promise")
    console.log(urls.join("\\n"))`
  const args = ["--conditions=millrace-source", "--input-type=module", "--eval", script]
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: import.meta.dirname })
  assert.match(stdout, /\/Effect\.js$/m)
  assert.notMatch(stdout, /\/Schema\.js$/m)
})
