import { createPool } from "@millrace/promise"
import { redisStore } from "@millrace/redis/promise"
import { Cluster, Redis } from "ioredis"
import { createClient, createCluster } from "redis"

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
