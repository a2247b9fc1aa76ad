import { assert, describe, expect, it } from "@effect/vitest"
import { ThreadCrashed } from "../src/index.ts"
import * as PromiseForm from "../src/promise.ts"
import { failure, fixture, forms, Gate } from "./forms.ts"

it("has one ThreadCrashed for both forms", () => assert.strictEqual<unknown>(PromiseForm.ThreadCrashed, ThreadCrashed))

describe.each(forms)("$form form", ({ open }) => {
  describe("errors", () => {
    it.each(["fail", "failLater"] as const)("from %s keep class, name, stack, cause and fields", async (name) => {
      const error = await failure(open().run(name, ["rich"]))
      assert.instanceOf(error, RangeError)
      assert.deepStrictEqual([error.name, error.message], ["QuotaError", "over quota"])
      assert.match(error.stack!, /over quota\n.*fixtures\/work\.ts:\d+/)
      assert.deepStrictEqual(Object.fromEntries(Object.entries(error)), {
        name: "QuotaError",
        code: "E_QUOTA",
        details: { used: 11n, at: new Date(0) },
      })
      assert.instanceOf(error.cause, TypeError)
      assert.include(error.cause, { message: "disk", errno: -28 })
    })

    it("keep the members of an AggregateError, a DOMException's code, and a circular cause", async () => {
      const pool = open()
      const aggregate = await failure(pool.run("fail", ["aggregate"]))
      assert.instanceOf(aggregate, AggregateError)
      assert.deepStrictEqual([aggregate.errors[0].code, aggregate.errors[1]], ["E_QUOTA", "second"])
      const dom = await failure(pool.run("fail", ["dom"]))
      assert.instanceOf(dom, DOMException)
      assert.deepStrictEqual([dom.name, dom.code, dom.message], ["AbortError", 20, "gave up"])
      const circular = await failure(pool.run("fail", ["circular"]))
      assert.strictEqual(circular.cause, circular)
    })

    it.each([undefined, null, "text", { status: 404 }])("may be any value, such as %j", async (value) => {
      assert.deepStrictEqual(await failure(open().run("failWith", [value])), value)
    })

    it("say what cannot be cloned, and cost only their task", async () => {
      const pool = open()
      const thread = await pool.run("whoAmI", [])
      const bytes = new Uint8Array(1)
      const errors = await Promise.all([
        failure(pool.run("identity", [() => {}])),
        failure(pool.run("echo", [bytes, Symbol()], { transfer: [bytes] })),
        failure(pool.run("returnFunction", [])),
        failure(pool.run("fail", ["function"])),
      ])
      assert.deepStrictEqual(
        errors.map((error) => /^(.*) cannot be sent between threads: .*could not be cloned/s.exec(error.message)?.[1]),
        ['The arguments of "identity"', 'The arguments of "echo"', 'The result of "returnFunction"', "A thrown value"],
      )
      assert.deepStrictEqual([await pool.run("whoAmI", []), bytes.byteLength], [thread, 1])
    })

    it.each(["absent", "notAFunction"])("name the export %s, which is no function", async (name) => {
      const pool = open<any>()
      assert.match(
        (await failure(pool.run(name, []))).message,
        new RegExp(`work.ts exports no function named "${name}"`),
      )
      assert.strictEqual(await pool.run("add", [1, 2]), 3)
    })
  })

  describe("a bad module", () => {
    const troubled = (trouble: string, options?: object) => {
      const gate = new Gate()
      const workerData = { gate: gate.cells, trouble }
      return { gate, pool: open<any>({ module: fixture("onImport.ts"), workerData, ...options }) }
    }

    it("fails each task with what its import throws, and starts one thread for each", async () => {
      const { gate, pool } = troubled("throw")
      for (const error of await Promise.all([1, 2, 3].map(() => failure(pool.run("ping", []))))) {
        assert.instanceOf(error, RangeError)
        assert.include(error, { message: "no licence", code: "E_LICENCE" })
      }
      await pool.close()
      assert.strictEqual(gate.arrivals, 3)
    })

    it("is reported once if it was imported up front", async () => {
      const { gate, pool } = troubled("throw", { min: 1 })
      await expect.poll(() => pool.unhandled.length, { timeout: 30_000 }).toBe(1)
      await expect.poll(() => pool.stats().workers).toBe(0)
      assert.strictEqual(gate.arrivals, 1)
    })

    it("costs one task if it fails once", async () => {
      const { pool } = troubled("throwOnce")
      const [first, second] = await Promise.allSettled([pool.run("ping", []), pool.run("ping", [])])
      assert.deepStrictEqual([first.status, second], ["rejected", { status: "fulfilled", value: "pong" }])
    })

    it("fails the task if it does not exist, or if Node refuses the thread", async () => {
      const missing = open({ module: fixture("absent.ts") })
      assert.strictEqual((await failure(missing.run("add", [1, 2]))).code, "ERR_MODULE_NOT_FOUND")
      const refused = open({ execArgv: ["--no-such-option"] })
      assert.strictEqual((await failure(refused.run("add", [1, 2]))).code, "ERR_WORKER_INVALID_EXEC_ARGV")
    })

    it.each([
      [fixture("absent.js"), "as an entry of its own"],
      [new URL("data:video/mp2t;base64,AAAA"), "as an entry of its own"],
      [new URL('data:text/javascript,import "./helper.js"'), "as an entry of its own"],
      [new URL("../README.md", import.meta.url), "--import tsx"],
    ])("names the fix if Node cannot load %s", async (module, fix) => {
      const { message, stack } = await failure(open({ module }).run("add", [1, 2]))
      assert.include(message, fix)
      assert.include(stack, fix)
    })

    it.each(["exit", "neverSettle", "crashWhenLoaded"])("is a crash if it does this: %s", async (trouble) => {
      const { gate, pool } = troubled(trouble)
      assert.instanceOf(await failure(pool.run("ping", [])), ThreadCrashed)
      await pool.close()
      assert.isAtMost(gate.arrivals, 2)
    })

    it("is told that there is no task yet", async () => {
      assert.match((await failure(troubled("askForTask").pool.run("ping", []))).message, /while a task runs/)
    })

    it("does not hold up a close if its import never ends", async () => {
      const { gate, pool } = troubled("spin")
      const task = failure(pool.run("ping", []))
      await gate.reached()
      await pool.close({ grace: 0 })
      assert.deepStrictEqual([(await task).name, pool.stats().workers, pool.unhandled], ["Cancelled", 0, []])
    })
  })

  describe("a crash", () => {
    it.each<[string, Array<unknown>, object]>([
      ["exit", [3], { exitCode: 3, cause: undefined, message: "A thread exited with code 3" }],
      ["exit", [0], { exitCode: 0 }],
      ["throwUncaught", [], { cause: { code: "E_QUOTA" }, message: "A thread crashed: over quota" }],
      ["exhaustMemory", [], { cause: { code: "ERR_WORKER_OUT_OF_MEMORY" } }],
    ])("in %s(%j) fails that task, and the queue goes on", async (name, args, expected) => {
      const pool = open<any>({ resourceLimits: { maxOldGenerationSizeMb: 32 } })
      const [error, next] = await Promise.all([failure(pool.run(name, args)), pool.run("add", [1, 2])])
      assert.instanceOf(error, ThreadCrashed)
      expect({ exitCode: error.exitCode, cause: error.cause, message: error.message }).toMatchObject(expected)
      assert.deepStrictEqual([error.name, next, pool.unhandled], ["ThreadCrashed", 3, []])
    })

    it("of an idle thread is reported, and costs no task", async () => {
      const pool = open()
      const gate = new Gate()
      gate.open()
      const crashed = await pool.run("crashAfterwards", [gate.cells])
      await expect.poll(() => pool.unhandled.length, { timeout: 30_000 }).toBe(1)
      assert.instanceOf(pool.unhandled[0], ThreadCrashed)
      assert.notStrictEqual(await pool.run("whoAmI", []), crashed)
    })

    it.each([false, true])(
      "spares a task that the thread was given but had not begun (transfer: %s)",
      async (moves) => {
        const pool = open()
        const gate = new Gate()
        await pool.run("crashAfterwards", [gate.cells])
        await gate.reached()
        const bytes = new Uint8Array([1])
        const task = pool.run("increment", [bytes], { transfer: moves ? [bytes] : undefined })
        assert.include(pool.stats(), { running: 1, idleWorkers: 0 })
        gate.open()
        assert.deepStrictEqual(await task, new Uint8Array([2]))
        await expect.poll(() => pool.unhandled.length).toBe(1)
      },
    )
  })
})
