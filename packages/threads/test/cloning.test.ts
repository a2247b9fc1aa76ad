import { assert, describe, expect, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"
import { runInNewContext } from "node:vm"
import { failure, fixture, forms } from "./forms.ts"

describe.each(forms)("$form form", ({ open }) => {
  it("runs an argument's getter once, also in a chain of tiny tasks", async () => {
    const pool = open()
    let reads = 0
    const value = {
      get n() {
        return ++reads
      },
      at: new Date(0),
    }
    for (let n = 1; n <= 500; n++) assert.deepStrictEqual(await pool.run("identity", [value]), { n, at: new Date(0) })
  })

  it.each(["result", "progress", "thrown", "error", "errors"] as const)("runs a getter once in: %s", async (way) => {
    const pool = open()
    for (let n = 0; n < 100; n++) {
      await pool.run("sendGetter", [way], { onProgress() {} }).catch(() => {})
      assert.strictEqual(await pool.run("getterReads", []), 1)
    }
  })

  it("carries an error of another realm with its built-in class, fields and cause", async () => {
    const error = await failure(open().run("failInAnotherRealm", []))
    assert.instanceOf(error, TypeError)
    assert.instanceOf(error.cause, RangeError)
    expect(error).toMatchObject({ name: "BadInput", message: "foreign", code: 7, cause: { message: "inner" } })
  })

  it("moves a buffer of another realm, and shares its shared memory", async () => {
    const buffers: [ArrayBuffer, SharedArrayBuffer] = runInNewContext("[new ArrayBuffer(4), new SharedArrayBuffer(4)]")
    await open().run("identity", [buffers], { transfer: buffers })
    assert.deepStrictEqual([buffers[0].byteLength, buffers[1].byteLength], [0, 4])
  })
})

it("passes keys that a frozen Object.prototype has, in results and on errors, in both forms", async () => {
  const args = ["--conditions=millrace-source", fileURLToPath(fixture("frozen.ts"))]
  const { stdout } = await promisify(execFile)(process.execPath, args)
  const value = '{"constructor":1,"toString":2,"__proto__":3}'
  assert.strictEqual(stdout, `${value} ${value} ThreadCrashed A thread exited with code 3\n`.repeat(2))
})
