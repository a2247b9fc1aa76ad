import { assert, describe, it } from "@effect/vitest"
import { Batcher, Closed, KvCache, PoolFull, TaskPool } from "@millrace/core"
import { ConfigProvider, Context, Effect, Exit, Fiber, Latch, Layer, Logger, Schedule, Scope } from "effect"
import { FetchHttpClient, HttpClient, HttpClientRequest, HttpServer } from "effect/http"
import { HttpApiClient } from "effect/http-api"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { fileURLToPath } from "node:url"
import { api, NotFound, OutOfStock } from "../src/api.ts"
import { server } from "../src/server.ts"
import { Listings, Printer, PrintPool, Stock } from "../src/services.ts"

const until = <A>(read: Effect.Effect<A>, done: (value: A) => boolean) =>
  Effect.repeat(read, { until: done, schedule: Schedule.spaced(1) })

// Node goes on serving a connection that was in use when it stopped listening.
const transformClient = HttpClient.mapRequest(HttpClientRequest.setHeader("connection", "close"))

/** A shop with five each of tea and milk, whose printer waits for `printing`. */
const openShop = Effect.fnUntraced(function* (config: Record<string, string> = {}) {
  const printing = yield* Latch.make()
  const stopped: Array<string> = []
  const print = (text: string) =>
    Effect.onInterrupt(Effect.as(printing.await, text), () => Effect.sync(() => stopped.push(text)))
  const layer = Layer.provide(server, [
    Layer.succeed(Printer, print),
    ConfigProvider.layer(ConfigProvider.fromEnv({ env: { PORT: "0", PRINT_SLOTS: "1", PRINT_QUEUE: "1", ...config } })),
    Logger.layer([]),
  ])
  const scope = yield* Scope.fork(yield* Effect.scope)
  const services = yield* Layer.buildWithScope(layer, scope)
  const baseUrl = HttpServer.formatAddress(Context.get(services, HttpServer.HttpServer).address)
  const client = yield* Effect.provide(HttpApiClient.make(api, { baseUrl, transformClient }), FetchHttpClient.layer)
  yield* client.putProduct({ params: { id: 1 }, payload: { name: "tea", price: 30, stock: 5 } })
  yield* client.putProduct({ params: { id: 2 }, payload: { name: "milk", price: 10, stock: 5 } })

  const pool = Context.get(services, PrintPool)
  const order = (id: number, quantity: number) => client.order({ payload: { lines: [{ id, quantity }] } })
  return {
    baseUrl,
    client,
    order,
    pool,
    printing,
    services,
    stopped,
    close: Scope.close(scope, Exit.void),
    stockOf: (id: number) => Effect.map(client.product({ params: { id } }), ({ stock }) => stock),
    /** Gives the requests for two receipts, once one is printing and the other is queued. */
    fillPool: Effect.gen(function* () {
      const receipt = client.receipt({ params: yield* order(1, 1) })
      const requests = yield* Effect.forkChild(Effect.all([receipt, receipt], { concurrency: 2 }))
      yield* until(TaskPool.stats(pool), ({ queued }) => queued === 1)
      return requests
    }),
  }
})

describe("the shop", () => {
  it.live("reads a listing from the cache until it is changed", () =>
    Effect.gen(function* () {
      const { client, services } = yield* openShop()
      const tea = client.product({ params: { id: 1 } })
      for (let i = 0; i < 3; i++) assert.deepStrictEqual(yield* tea, { name: "tea", price: 30, stock: 5 })
      assert.include(yield* KvCache.stats(Context.get(services, Listings)), { hits: 2, misses: 1 })
      yield* client.putProduct({ params: { id: 1 }, payload: { name: "tea", price: 35, stock: 5 } })
      assert.strictEqual((yield* tea).price, 35)
      assert.deepStrictEqual(yield* Effect.flip(client.product({ params: { id: 9 } })), new NotFound({ id: 9 }))
    }),
  )

  it.live.each([
    { BATCH_SIZE: "100", batches: 1 },
    { BATCH_SIZE: "1", batches: 2 },
  ])("reads an order's stock in batches of the configured size: %j", ({ BATCH_SIZE, batches }) =>
    Effect.gen(function* () {
      const { client, services, stockOf } = yield* openShop({ BATCH_SIZE })
      const order = yield* client.order({
        payload: {
          lines: [
            { id: 1, quantity: 2 },
            { id: 2, quantity: 5 },
          ],
        },
      })
      assert.deepStrictEqual(order, { id: 1, total: 110 })
      assert.include(yield* Batcher.stats(Context.get(services, Stock)), { loads: 2, batches })
      assert.deepStrictEqual([yield* stockOf(1), yield* stockOf(2)], [3, 0])
    }),
  )

  it.live("rolls back an order that takes more than there is", () =>
    Effect.gen(function* () {
      const { client, stockOf } = yield* openShop()
      const order = client.order({
        payload: {
          lines: [
            { id: 1, quantity: 1 },
            { id: 2, quantity: 6 },
          ],
        },
      })
      assert.deepStrictEqual(yield* Effect.flip(order), new OutOfStock({ id: 2 }))
      assert.deepStrictEqual([yield* stockOf(1), yield* stockOf(2)], [5, 5])
    }),
  )

  it.live("sells each item once to a crowd, and shows no reader an unfinished order", () =>
    Effect.gen(function* () {
      const { order, stockOf } = yield* openShop()
      const customer = Effect.all([Effect.isSuccess(order(1, 1)), stockOf(1)], { concurrency: 2 })
      const seen = yield* Effect.replicateEffect(customer, 20, { concurrency: "unbounded" })
      assert.lengthOf(
        seen.filter(([sold]) => sold),
        5,
      )
      assert.isAtLeast(Math.min(...seen.map(([, stock]) => stock)), 0)
      assert.strictEqual(yield* stockOf(1), 0)
    }),
  )

  it.live("answers 503 while the pool is full, and goes on serving the rest", () =>
    Effect.gen(function* () {
      const { baseUrl, client, fillPool, printing, stockOf } = yield* openShop()
      const requests = yield* fillPool
      const third = client.receipt({ params: { id: 1 } })
      assert.deepStrictEqual(yield* Effect.flip(third), new PoolFull({ pool: "print", queue: 1 }))
      assert.strictEqual((yield* Effect.promise(() => fetch(`${baseUrl}/orders/1/receipt`))).status, 503)
      assert.strictEqual(yield* stockOf(1), 4)
      yield* printing.open
      assert.deepStrictEqual([...(yield* Fiber.join(requests)), yield* third], Array(3).fill("Order 1: 30"))
    }),
  )

  it.live("frees the slot and the queue of clients that hang up", () =>
    Effect.gen(function* () {
      const { fillPool, pool, stopped } = yield* openShop()
      yield* Fiber.interrupt(yield* fillPool)
      yield* TaskPool.idle(pool)
      assert.include(stopped, "Order 1: 30")
      assert.include(yield* TaskPool.stats(pool), { cancelled: 2, running: 0, queued: 0 })
    }),
  )

  it.live("on shutdown takes no new request, and finishes the running and the queued one", () =>
    Effect.gen(function* () {
      const { close, fillPool, pool, printing, stockOf } = yield* openShop()
      const requests = yield* fillPool
      const closing = yield* Effect.forkChild(close)
      yield* until(Effect.isFailure(stockOf(1)), (refused) => refused)
      assert.isUndefined(closing.pollUnsafe())
      yield* printing.open
      assert.deepStrictEqual(yield* Fiber.join(requests), ["Order 1: 30", "Order 1: 30"])
      yield* Fiber.join(closing)
      assert.instanceOf(yield* Effect.flip(TaskPool.run(pool, Effect.void)), Closed)
    }),
  )

  it.live("stops what is still printing when the grace has passed", () =>
    Effect.gen(function* () {
      const { close, fillPool, pool, stopped } = yield* openShop({ GRACE: "1 millis" })
      const requests = yield* fillPool
      yield* close
      assert.include(stopped, "Order 1: 30")
      assert.include(yield* TaskPool.stats(pool), { closed: true, succeeded: 0, running: 0, queued: 0 })
      assert.isTrue(Exit.isFailure(yield* Fiber.await(requests)))
    }),
  )

  it.live("does not start with a bad size", () =>
    Effect.gen(function* () {
      const exit = yield* Effect.exit(openShop({ PRINT_SLOTS: "0" }))
      assert.include(String(exit), "size must be an integer of at least 1")
    }),
  )

  it("runs as a program, and exits by itself on SIGTERM", async ({ onTestFinished }) => {
    const main = fileURLToPath(new URL("../src/main.ts", import.meta.url))
    const child = spawn(process.execPath, ["--conditions=millrace-source", main], { env: { PORT: "0" } })
    onTestFinished(() => void child.kill("SIGKILL"))
    const [line] = await once(child.stdout, "data")
    const [baseUrl] = /http:\/\/127\.0\.0\.1:\d+/.exec(String(line))!
    assert.strictEqual((await fetch(`${baseUrl}/products/1`)).status, 404)
    child.kill("SIGTERM")
    assert.deepStrictEqual(await once(child, "exit"), [130, null])
  })
})
