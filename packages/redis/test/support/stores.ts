import * as NodeRedis from "@effect/platform-node/NodeRedis"
import { RedisStore } from "@millrace/redis"
import { type RedisStore as Store, redisStore, type RedisStoreOptions } from "@millrace/redis/promise"
import { Effect, Exit, Layer, Logger, Scope } from "effect"
import { Cluster, Redis } from "ioredis"
import { createClient, createCluster } from "redis"
import { onTestFinished } from "vitest"

/** Makes a store on a client of its own, as another process would. Both end with the test. */
export type Connect = (port: number, options?: RedisStoreOptions) => Promise<Store>

const host = "127.0.0.1"
const ignore = (): void => {}

const owned = (store: Store, disconnect: () => unknown): Store => {
  onTestFinished(async () => {
    await store.close()
    await disconnect()
  })
  return store
}

export const clients: Readonly<Record<string, Connect>> = {
  async ioredis(port, options) {
    const client = new Redis({ host, port, retryStrategy: () => 20, lazyConnect: true }).on("error", ignore)
    await client.connect()
    return owned(redisStore(client, options), () => client.disconnect())
  },
  async redis(port, options) {
    const client = createClient({ socket: { host, port, reconnectStrategy: 20 } }).on("error", ignore)
    return owned(redisStore(await client.connect(), options), () => client.destroy())
  },
  async "Effect's Redis service"(port, options) {
    const [outer, inner] = [Scope.makeUnsafe(), Scope.makeUnsafe()]
    const close = (scope: Scope.Closeable) => () => Effect.runPromise(Scope.close(scope, Exit.void))
    const layer = Layer.provide(NodeRedis.layer({ socket: { host, port, reconnectStrategy: 20 } }), Logger.layer([]))
    const service = await Effect.runPromise(Layer.buildWithScope(layer, outer))
    const store = await RedisStore.make(options).pipe(
      Scope.provide(inner),
      Effect.provide(Logger.layer([])),
      Effect.runPromiseWith(service),
    )
    return owned({ ...store, close: close(inner), [Symbol.asyncDispose]: close(inner) }, close(outer))
  },
}

export const clusters: Readonly<Record<string, Connect>> = {
  async ioredis(port, options) {
    const client = new Cluster([{ host, port }], { lazyConnect: true }).on("error", ignore)
    await client.connect()
    return owned(redisStore(client, options), () => client.disconnect())
  },
  async redis(port, options) {
    const client = createCluster({ rootNodes: [{ socket: { host, port } }] }).on("error", ignore)
    return owned(redisStore(await client.connect(), options), () => client.destroy())
  },
}
