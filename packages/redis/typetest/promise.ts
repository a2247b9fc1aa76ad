import { createPool } from "@millrace/promise"
import { type RedisStore, redisStore, type RedisStoreOptions } from "@millrace/redis/promise"
import { Cluster, Redis } from "ioredis"
import { createClient, createCluster } from "redis"
import { expectTypeOf } from "vitest"

for (const client of [new Redis(), new Cluster([]), createClient(), createCluster({ rootNodes: [] })]) {
  createPool({ name: "api", size: 1, store: redisStore(client, { lease: 1000, whenDown: { share: 0.5 } }) })
}

// @ts-expect-error A URL is not a client.
redisStore("redis://")
// @ts-expect-error The client has yet to be awaited.
redisStore(createClient().connect())
// @ts-expect-error Times are milliseconds.
redisStore(new Redis(), { lease: "30 seconds" })
// @ts-expect-error There is no such choice.
redisStore(new Redis(), { whenDown: "ignore" })
// @ts-expect-error -- misspelt
void redisStore(new Redis(), { lease: 1, prefx: "a" })
// @ts-expect-error -- misspelt
void redisStore(new Redis(), { whenDown: { share: 1, shar: 1 } })

declare const options: RedisStoreOptions
expectTypeOf(redisStore(new Redis(), options)).toEqualTypeOf<RedisStore>()
