import { assert, describe, expect, it } from "@effect/vitest"
import * as fc from "fast-check"
import { AsyncLocalStorage } from "node:async_hooks"
import { availableParallelism } from "node:os"
import { fileURLToPath } from "node:url"
import { SHARE_ENV } from "node:worker_threads"
import { currentTask } from "../src/worker.ts"
import * as work from "./fixtures/work.ts"
import { failure, fixture, forms, Gate, module } from "./forms.ts"

describe.each(forms)("$form form", ({ open }) => {
  describe("calls", () => {
    it("runs sync and async exports off the main thread", async () => {
      const pool = open()
      assert.deepStrictEqual(await Promise.all([pool.run("add", [1, 2]), pool.run("addLater", [3, 4])]), [3, 7])
      assert.notStrictEqual(await pool.run("whoAmI", []), work.whoAmI())
    })

    it.each([module.href, fileURLToPath(module)])("takes the module as a string", async (module) => {
      assert.strictEqual(await open({ module }).run("add", [1, 2]), 3)
    })

    it("calls the exports of a CommonJS module as its methods", async () => {
      const pool = open<any>({ module: fixture("common.cjs") })
      assert.strictEqual(await pool.run("plusBase", [1]), 11)
      assert.match((await failure(pool.run("toString", []))).message, /exports no function named "toString"/)
    })

    it("finds the default export of compiled CommonJS", async () => {
      assert.strictEqual(await open<any>({ module: fixture("compiled.cjs") }).run("default", [2]), 4)
    })

    it("gives each thread `env` as its whole environment, as it was when the pool was made", async () => {
      const env = { REGION: "north", EMPTY: "", UNSET: undefined }
      const pool = open({ env })
      env.REGION = "south"
      assert.deepStrictEqual(await pool.run("readEnv", []), { REGION: "north", EMPTY: "" })
    })

    it("copies the process's environment by default, and shares it under SHARE_ENV", async ({ onTestFinished }) => {
      onTestFinished(() => void Reflect.deleteProperty(process.env, "FROM_THREAD"))
      const pool = open()
      assert.strictEqual((await pool.run("readEnv", []))["PATH"], process.env["PATH"])
      await pool.run("setEnv", ["FROM_THREAD", "copied"])
      assert.isUndefined(process.env["FROM_THREAD"])
      await open({ env: SHARE_ENV }).run("setEnv", ["FROM_THREAD", "shared"])
      assert.strictEqual(process.env["FROM_THREAD"], "shared")
    })

    it("gives each thread workerData and execArgv", async () => {
      const pool = open({ workerData: { region: "north" }, execArgv: ["--no-deprecation"] })
      assert.deepStrictEqual(await pool.run("readWorkerData", []), { region: "north" })
      assert.deepStrictEqual(await pool.run("readExecArgv", []), ["--no-deprecation"])
    })

    it("keeps values and their order in a flood of tiny tasks", async () => {
      const pool = open({ size: 2 })
      const text = fc.string({ unit: fc.integer({ min: 0, max: 0xffff }).map((unit) => String.fromCharCode(unit)) })
      const long = fc.integer({ min: 220, max: 270 }).map((length) => "x".repeat(length))
      const value = fc.oneof(fc.double(), text, long, fc.constantFrom(undefined, null, true, false, -0, 1n, [1]))
      const cases = await fc.sample(fc.tuple(value, fc.constantFrom(0, 0, 0, 1, 3)), { seed: 5, numRuns: 5000 })
      const results = await Promise.all(
        cases.map(async ([value, times]) => {
          const heard: Array<unknown> = []
          const result = await pool.run("report", [value, times], { onProgress: (step) => heard.push(step) })
          return [result, [...heard]]
        }),
      )
      expect(results).toStrictEqual(cases.map(([value, times]) => [value, [0, { n: 1 }, 2].slice(0, times)]))
    })

    it("lets the timers of both sides run during a chain of tiny tasks", async () => {
      const pool = open()
      const gate = new Gate()
      await pool.run("openSoon", [gate.cells])
      let rang = false
      setTimeout(() => (rang = true), 5)
      for (let n = 0; !rang || Atomics.load(gate.cells, 1) === 0; n++) {
        assert.strictEqual(await pool.run("add", [n, 1]), n + 1)
      }
    })
  })

  describe("threads", () => {
    it("has a slot for each core by default, and starts threads on demand", async () => {
      const pool = open({ size: undefined })
      assert.include(pool.stats(), { size: availableParallelism(), workers: 0 })
      await pool.run("add", [1, 2])
      assert.strictEqual(pool.stats().workers, 1)
    })

    it("starts `min` threads up front", async () => {
      const gate = new Gate()
      const pool = open({ module: fixture("onImport.ts"), size: 3, min: 2, workerData: { gate: gate.cells } })
      await gate.reached(2)
      assert.strictEqual(pool.stats().workers, 2)
    })

    it("runs as many tasks at once as its size, which can change", async () => {
      const pool = open({ size: 2 })
      const gate = new Gate()
      const tasks = Array.from({ length: 4 }, () => pool.run("block", [gate.cells]))
      await gate.reached(2)
      assert.include(pool.stats(), { running: 2, queued: 2 })
      pool.resize(3)
      await gate.reached(3)
      gate.open()
      assert.strictEqual(new Set(await Promise.all(tasks)).size, 3)
    })

    it("takes priorities and queue policies from the pool", async () => {
      const pool = open({ queue: 2, whenFull: "reject" })
      const order: Array<unknown> = []
      const tasks = [0, 1, 2].map((priority) =>
        pool.run("identity", [priority], { priority }).then((n) => order.push(n)),
      )
      assert.strictEqual((await failure(pool.run("add", [1, 2]))).name, "PoolFull")
      await Promise.all(tasks)
      assert.deepStrictEqual(order, [0, 2, 1])
    })

    it("replaces a thread after `recycleAfter` tasks", async () => {
      const pool = open({ recycleAfter: 2 })
      const ids = await Promise.all(Array.from({ length: 5 }, () => pool.run("whoAmI", [])))
      assert.deepStrictEqual(
        ids.map((id) => ids.indexOf(id)),
        [0, 0, 2, 2, 4],
      )
      assert.deepStrictEqual(pool.unhandled, [])
    })

    it("finishes accepted tasks on close, and leaves no thread", async () => {
      const pool = open({ size: 2 })
      const tasks = [1, 2, 3].map((n) => pool.run("add", [n, n]))
      await pool.close()
      assert.deepStrictEqual(await Promise.all(tasks), [2, 4, 6])
      assert.strictEqual(pool.stats().workers, 0)
      assert.strictEqual((await failure(pool.run("add", [1, 2]))).name, "Closed")
    })
  })

  describe("transfer", () => {
    it("moves buffers in both directions", async () => {
      const pool = open()
      const bytes = new Uint8Array([1, 2, 3])
      assert.deepStrictEqual(
        await pool.run("increment", [bytes], { transfer: [bytes.buffer] }),
        new Uint8Array([2, 3, 4]),
      )
      assert.strictEqual(bytes.byteLength, 0)
      assert.strictEqual(await pool.run("lastBufferLength", []), 0)
    })

    it("moves a whole view, and leaves a buffer that holds more than the view", async () => {
      const [whole, shared] = [new Uint8Array([1]), Buffer.from("ab")]
      const echoed = await open().run("echo", [whole, shared], { transfer: [whole, whole.buffer, shared] })
      assert.deepStrictEqual(echoed, [new Uint8Array([1]), new Uint8Array([97, 98])])
      assert.deepStrictEqual([whole.byteLength, shared.toString()], [0, "ab"])
    })

    it("leaves the buffer of a task that never starts", async () => {
      const bytes = new Uint8Array(8)
      const error = await failure(open().run("increment", [bytes], { transfer: [bytes], queueTimeout: 0 }))
      assert.deepStrictEqual([error.name, bytes.byteLength], ["TimeoutError", 8])
    })
  })

  describe("progress", () => {
    it("arrives in order, before the result, in the caller's AsyncLocalStorage", async () => {
      const pool = open()
      const storage = new AsyncLocalStorage<string>()
      const heard: Array<string> = []
      const onProgress = (n: number) => heard.push(`${storage.getStore()}${n}`)
      await Promise.all(["a", "b"].map((store) => storage.run(store, () => pool.run("count", [2], { onProgress }))))
      assert.deepStrictEqual(heard, ["a1", "a2", "b1", "b2"])
    })

    it("can move a buffer", async () => {
      const pool = open()
      const heard: Array<unknown> = []
      await pool.run("streamBytes", [], { onProgress: (bytes) => heard.push(bytes) })
      assert.deepStrictEqual([heard, await pool.run("lastBufferLength", [])], [[new Uint8Array([1, 2, 3])], 0])
    })

    it("reports what the listener throws, and the task goes on", async () => {
      const pool = open()
      const error = new Error("deaf")
      const onProgress = () => {
        throw error
      }
      assert.strictEqual(await pool.run("count", [1], { onProgress }), "counted")
      await expect.poll(() => pool.unhandled).toEqual([error])
    })

    it("does not reach the caller of a later task", async () => {
      const pool = open()
      const heard: Array<unknown> = []
      await pool.run("keepTask", [])
      await pool.run("useKeptTask", [], { onProgress: (value) => heard.push(value) })
      assert.deepStrictEqual(heard, [])
    })
  })

  describe("misuse", () => {
    it.each<[object, ErrorConstructor, RegExp]>([
      [{ module: "./work.js" }, RangeError, /^module must be a URL.* but got "\.\/work\.js"/],
      [{ module: undefined }, TypeError, /^module must be/],
      [{ size: 0 }, RangeError, /^size must be/],
      [{ min: 2 }, RangeError, /^min must be at most the size, 1, but got 2/],
      [{ killTimeout: -1 }, RangeError, /^killTimeout must be/],
      [{ idleTimeout: "soon" }, TypeError, /^idleTimeout must be/],
      [{ recycleAfter: 0 }, RangeError, /^recycleAfter must be/],
      [{ resourceLimits: { stackSizeMb: 0 } }, RangeError, /^resourceLimits.stackSizeMb must be/],
      [{ resourceLimits: { heapMb: 64 } }, RangeError, /resourceLimits must be one of .* but got "heapMb"/],
      [{ execArgv: "--no-warnings" }, TypeError, /^execArgv must be/],
      [{ env: "A=1" }, TypeError, /^env must be an object/],
      [{ env: { PORT: 80 } }, TypeError, /^env.PORT must be a string, but got 80/],
      [{ dispose() {} }, TypeError, /^dispose must be the name of an export, but got a function/],
      [{ workerData: { log() {} } }, TypeError, /^workerData cannot be sent between threads: /],
      [{ whenFull: "explode" }, RangeError, /^whenFull must be/],
      [{ maxThreads: 2 }, TypeError, /^maxThreads must be left out in favour of size/],
    ])("refuses the options %j", (options, Class, message) => {
      assert.throws(() => open(options), Class, message)
    })

    it.each<[Array<unknown>, RegExp]>([
      [[7, []], /^name must be/],
      [["add", 1], /^args must be an array of arguments, but got 1/],
      [["add", [], { transfer: new ArrayBuffer(1) }], /^transfer must be an array/],
      [["add", [], { transfer: [1] }], /^each item of transfer must be/],
      [["add", [], { onProgress: true }], /^onProgress must be a function/],
    ])("refuses the call %j before a thread starts", async (call, message) => {
      const pool = open()
      assert.match((await failure((pool.run as any)(...call))).message, message)
      assert.include(pool.stats(), { submitted: 0, workers: 0 })
    })
  })
})

it("lets a function that uses its task be called directly", () => {
  assert.strictEqual(work.count(2), "counted")
  assert.deepStrictEqual([currentTask().cancelled, currentTask().signal.aborted], [false, false])
})
