import { startRedis } from "./support/redis.ts"

await using server = await startRedis()
const { url } = server

// #region pool
import * as NodeRedis from "@effect/platform-node/NodeRedis"
import { TaskPool } from "@millrace/core"
import { RedisStore } from "@millrace/redis"
import { Console, Effect } from "effect"

const program = Effect.gen(function* () {
  const pool = yield* TaskPool.make({
    name: "openai", // every pool of this name shares the quotas
    store: yield* RedisStore.make(),
    size: 8, // this pool's own
    quotas: [
      { limit: 500, per: "1 minute" },
      { limit: 90_000, per: "1 minute", unit: "tokens" },
    ],
  })

  yield* TaskPool.run(pool, TaskPool.charge({ tokens: 700 }), { cost: { tokens: 1200 } })
  yield* Console.log((yield* TaskPool.stats(pool)).quotas)
})

await program.pipe(Effect.scoped, Effect.provide(NodeRedis.layer({ url })), Effect.runPromise)
// #endregion
