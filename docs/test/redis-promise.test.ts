import { testPageExample } from "./support/redis.ts"

testPageExample("redis-promise")
