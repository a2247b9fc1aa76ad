import { createPool, retry, retryAfter } from "@millrace/promise"
import { redisStore } from "@millrace/redis/promise"
import { Redis } from "ioredis"
import { concurrency, type Limiter, TooManyRequests } from "./client.ts"
import { estimate, limits, tenantLimit } from "./limits.ts"

export const millrace: Limiter = async ({ per, redisPort, send }) => {
  const pool = createPool({
    name: "api",
    ...(redisPort !== undefined && { store: redisStore(new Redis(redisPort, "127.0.0.1")) }),
    size: concurrency,
    quotas: [
      { limit: limits.requests, per },
      { limit: limits.tokens, per, unit: "tokens" },
      { limit: tenantLimit, per, perKey: true },
    ],
    coolDown: { after: retryAfter },
  })
  return (call) =>
    retry(async ({ charge, signal }) => charge({ tokens: await send(call, signal) }), {
      pool,
      each: { key: call.tenant, cost: { tokens: estimate(call) } },
      attempts: Infinity,
      retryIf: (error) => error instanceof TooManyRequests,
      delay: 0,
    })
}
