// One process that loads millrace in every way. Each line that it prints names what agreed.
import * as Amqp from "@millrace/amqp"
import * as amqp from "@millrace/amqp/promise"
import * as Core from "@millrace/core"
import * as imported from "@millrace/promise"
import * as Threads from "@millrace/threads"
import * as threads from "@millrace/threads/promise"
import * as Effect from "effect/Effect"
import assert from "node:assert/strict"
import { createRequire } from "node:module"

const require = createRequire(import.meta.url)
const required = require("@millrace/promise") as typeof imported
const module = new URL("work.ts", import.meta.url)
const failureOf = (promise: Promise<unknown>): Promise<unknown> =>
  promise.then(
    () => assert.fail("it succeeded"),
    (error: unknown) => error,
  )
const run = <A, E>(effect: Effect.Effect<A, E, import("effect/Scope").Scope>): Promise<A> =>
  Effect.runPromise(Effect.scoped(effect))
const down = (): Promise<never> => Promise.reject(new Error("down"))

const checks: Record<string, () => unknown> = {
  "import and require"() {
    assert.deepEqual(
      Object.keys(imported).filter((name) => Reflect.get(required, name) !== Reflect.get(imported, name)),
      [],
    )
    assert.equal(imported.namedPool("shared", 1), required.namedPool("shared"))
    assert.equal((require("@millrace/threads/promise") as typeof threads).ThreadCrashed, threads.ThreadCrashed)
    assert.equal((require("@millrace/amqp/promise") as typeof amqp).TopologyClash, amqp.TopologyClash)
  },

  "every error class"() {
    type Classes = Record<string, new (fields: object) => unknown>
    const pairs = [
      [imported, Core],
      [threads, Threads],
      [amqp, Amqp],
    ] as unknown as Array<[Classes, Classes]>
    const errors = pairs.flatMap(([promise, effect]) =>
      Object.keys(promise)
        .filter((name) => promise[name]!.prototype instanceof Error)
        .map((name) => [name, promise[name]!, effect[name]!] as const),
    )
    assert(errors.length > 20)
    for (const [name, ...Classes] of errors) {
      for (const Made of Classes) {
        const error = new Made({ errors: [] })
        const matches = errors.filter(([, One, Other]) => error instanceof One && error instanceof Other)
        assert.deepEqual(
          matches.map(([match]) => match),
          [name],
        )
      }
    }
  },

  async "a Promise error in Effect"() {
    const closed = imported.createPool(1)
    await closed.close()
    const call = Effect.tryPromise({ try: () => closed.run(() => "ran"), catch: (error) => error as Core.Closed })
    assert.equal(await run(Effect.catchTag(call, "Closed", () => Effect.succeed("closed"))), "closed")
    const error = (await failureOf(closed.run(() => 1))) as Core.Closed
    assert.equal(
      await run(
        Effect.flip(
          Effect.gen(function* () {
            return yield* error
          }),
        ),
      ),
      error,
    )
  },

  async "core's errors in a Promise server"() {
    const broker = imported.memoryBroker()
    const heard = new Promise<unknown>((resolve) => {
      const handler = (): never => {
        throw new Core.InvalidBody({ reason: "no" })
      }
      imported.createServer({
        broker,
        slots: 1,
        handler,
        onEvent: (event) => event.type === "error" && resolve(event.error),
      })
    })
    await broker.publishRequest(Core.Message.json(1))
    assert.equal(((await heard) as Error).name, "InvalidBody")
    await broker.close()
  },

  async sizers() {
    const sizeOf = async (size: imported.Sizer): Promise<number> => {
      await using pool = imported.createPool({ size })
      return await pool.run(() => pool.stats().size)
    }
    assert.equal(await sizeOf(Core.Sizer.every("1 hour", Effect.delay(Effect.succeed(3), 1))), 3)
    assert.equal(await sizeOf(Core.Sizer.demand({ min: 2 })), 2)
    assert.equal(await sizeOf(Core.Sizer.adaptive({ min: 5 })), 5)
    for (const size of [imported.sizer.every(3_600_000, async () => 4), imported.sizer.perCore({ min: 4, max: 4 })]) {
      const stats = Effect.flatMap(Core.TaskPool.make({ size }), (pool) =>
        Core.TaskPool.run(pool, Core.TaskPool.stats(pool)),
      )
      assert.equal((await run(stats)).size, 4)
    }
  },

  async "retry budgets"() {
    const options = { ratio: 0, min: 1 }
    for (const budget of [await run(Core.Retry.makeBudget(options)), imported.createRetryBudget(options)]) {
      const first = await failureOf(imported.retry(down, { budget, attempts: 5, delay: 0 }))
      const second = await run(Effect.flip(Core.Retry.run(Effect.fail("down"), { budget, attempts: 5, delay: 0 })))
      assert.deepEqual(
        [first, second].map((error) => (error as Core.RetriesExhausted).attempts),
        [2, 1],
      )
    }
  },

  async "quota stores"() {
    for (const store of [await run(Core.QuotaStore.memory), imported.memoryStore()]) {
      const options = { name: "shared", size: 1, quotas: [{ limit: 1, per: 3_600_000 }], store }
      await using pool = imported.createPool(options)
      await pool.run(() => "the only start of this hour")
      const second = Effect.flatMap(Core.TaskPool.make(options), Core.TaskPool.run(Effect.void, { queueTimeout: 20 }))
      assert((await run(Effect.flip(second))) instanceof imported.TimeoutError)
    }
  },

  async "a thread pool"() {
    const heard = new Promise((resolve) => required.onUnhandled(resolve))
    await using pool = threads.createThreadPool({ module, size: Core.Sizer.perCore({ max: 1 }) })
    await pool.run("double", [1])
    await pool.submit("missing", [])
    assert.match(String(await heard), /missing/)
    await pool.close()
    assert((await failureOf(pool.run("double", [1]))) instanceof required.Closed)
  },
}

for (const [name, check] of Object.entries(checks)) {
  await check()
  console.log(name)
}
