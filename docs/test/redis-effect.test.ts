import { testPageExample } from "./support/redis.ts"

testPageExample("redis-effect")
