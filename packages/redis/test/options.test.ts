import { assert, describe, it } from "@effect/vitest"
import * as NodeRedis from "@effect/platform-node/NodeRedis"
import { QuotaStore, TaskPool } from "@millrace/core"
import { RedisStore } from "@millrace/redis"
import { redisStore } from "@millrace/redis/promise"
import { Effect, Layer } from "effect"
import { Redis } from "ioredis"
import { createClient, RESP_TYPES } from "redis"
import { onTestFinished, vi } from "vitest"
import { describeOnRedis } from "./support/server.ts"
import { eventually, freshName, openPool, refused, running } from "./support/tasks.ts"

describe("redisStore", () => {
  // It never connects.
  const client = createClient()

  it.each([
    [{ prefix: "" }, RangeError, /^prefix must be a string that is not empty/],
    [{ lease: 30 }, RangeError, /^lease must be 100 milliseconds or more, but got 30/],
    [{ lease: NaN }, RangeError, /^lease must be/],
    [{ lease: "soon" }, TypeError, /^lease must be/],
    [{ whenDown: "ignore" }, RangeError, /^whenDown must be "wait", "reject" or { share }/],
    [{ whenDown: { share: 0 } }, RangeError, /^whenDown.share must be a number above 0, and 1 at most/],
    [{ whenDown: { share: 25 } }, RangeError, /^whenDown.share must be/],
    [{ whenDown: {} }, TypeError, /^whenDown.share must be/],
    [null, TypeError, /^options must be an object/],
  ])("refuses %o", (options, type, message) => {
    assert.throws(() => redisStore(client, options as never), type, message)
  })

  it.each([undefined, "redis://", {}, Promise.resolve(client)])("refuses %o as a client", (value) => {
    assert.throws(() => redisStore(value as never), TypeError, /^client must be a client or a cluster/)
  })

  it("warns of a misspelt option", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {})
    onTestFinished(() => warn.mockRestore())
    redisStore(client, { leese: 1000 } as never)
    assert.match(String(warn.mock.calls), /leese.*Did you mean lease/)
  })
})

describeOnRedis("a store", (server) => {
  const host = "127.0.0.1"
  const ioredis = (options: object) => {
    const client = new Redis({ host, port: server.port, ...options })
    onTestFinished(() => client.disconnect())
    return client
  }
  const nodeRedis = async (options: object) => {
    const client = await createClient({ socket: { host, port: server.port }, ...options }).connect()
    onTestFinished(() => client.destroy())
    return client
  }
  const poolOn = (name: string, ...args: Parameters<typeof redisStore>) => {
    const store = redisStore(...args)
    onTestFinished(() => store.close())
    return openPool({ name, store, quotas: [{ limit: 1 }] })
  }

  it("follows the clients' own key prefix, protocol and reply types", async () => {
    const name = freshName()
    const buffers = (await nodeRedis({ keyPrefix: "app:", RESP: 2 })).withTypeMapping({
      [RESP_TYPES.BLOB_STRING]: Buffer,
    })
    const first = await running(poolOn(name, ioredis({ keyPrefix: "app:", enableAutoPipelining: true })))
    const second = await refused(poolOn(name, buffers))
    await eventually(async () =>
      assert.match(await server.command("PUBSUB", "NUMSUB", `app:millrace:v1:{${name}}:pool`), /\n2$/),
    )
    await first.end()
    await second.started
  })

  it("shares nothing with a store of another prefix", async () => {
    const [name, client] = [freshName(), ioredis({})]
    for (const prefix of ["a", "b"]) await running(poolOn(name, client, { prefix }))
    await refused(poolOn(name, client, { prefix: "a" }))
  })

  it("serves many pools on one connection of its own, and leaves the client open", async () => {
    const client = ioredis({ connectionName: "shared" })
    const store = redisStore(client, { lease: Infinity })
    const pools = ["a", "a", "b"].map((name) => openPool({ name: `many-${name}`, store }))
    await Promise.all(pools.map((pool) => pool.run(() => {})))
    const connections = async () =>
      (await server.command("CLIENT", "LIST")).match(/name=shared .*? sub=\d+/g)!.map((line) => line.at(-1))
    await eventually(async () => assert.sameMembers(await connections(), ["0", "2"]))
    await store.close()
    await eventually(async () => assert.deepStrictEqual(await connections(), ["0"]))
    assert.strictEqual(await client.ping(), "PONG")
  })

  it("works for a user who may not use channels", async () => {
    await server.command("ACL", "SETUSER", "mute", "on", ">mute", "~millrace:*", "+@all", "-@pubsub", "resetchannels")
    const name = freshName()
    const open = () => poolOn(name, ioredis({ username: "mute", password: "mute" }), { lease: 900 })
    const first = await running(open())
    const second = await refused(open())
    await first.end()
    await second.started
  })

  it.effect("is provided by a layer, and runs on Redis's clock under a test's", () =>
    Effect.gen(function* () {
      const store = yield* QuotaStore.QuotaStore
      const pool = yield* TaskPool.make({ name: freshName(), size: 2, store, rate: { limit: 1, per: 50 } })
      const start = TaskPool.run(
        pool,
        Effect.sync(() => performance.now()),
      )
      const [first, second] = yield* Effect.all([start, start])
      assert.isAtLeast(second - first, 50)
    }).pipe(
      Effect.scoped,
      Effect.provide(Layer.provide(RedisStore.layer({ lease: "5 seconds" }), NodeRedis.layer({ url: server.url }))),
    ),
  )
})
