import type { QuotaStore } from "@millrace/core"
import { RedisStore } from "@millrace/redis"
import { Effect, Layer, type Scope } from "effect"
import type { Redis } from "effect/persistence/Redis"
import { expectTypeOf } from "vitest"

type Store = QuotaStore.QuotaStore
declare const options: RedisStore.Options

const stores = Effect.all([RedisStore.make({ lease: "1 minute" }), RedisStore.make(options)])
expectTypeOf(stores).toEqualTypeOf<Effect.Effect<[Store, Store], never, Redis | Scope.Scope>>()
const layers = Layer.mergeAll(RedisStore.layer(), RedisStore.layer(options))
expectTypeOf(layers).toEqualTypeOf<Layer.Layer<Store, never, Redis>>()

// @ts-expect-error -- misspelt
void RedisStore.make({ lease: 1, prefx: "a" })
// @ts-expect-error -- misspelt
void RedisStore.layer({ lease: 1, prefx: "a" })
