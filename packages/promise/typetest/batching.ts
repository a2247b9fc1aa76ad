import {
  type Batcher,
  type Cache,
  createBatcher,
  createCache,
  createPool,
  createSingleFlight,
  namedBatcher,
} from "@millrace/promise"
import { expectTypeOf } from "vitest"

declare const dataLoaderFunction: (ids: ReadonlyArray<number>) => PromiseLike<ArrayLike<string | Error>>
declare const byKey: (ids: Array<number>) => Promise<Map<number, string | Error>>

expectTypeOf(createBatcher({ run: dataLoaderFunction })).toEqualTypeOf<Batcher<number, string>>()
expectTypeOf(createBatcher({ run: byKey, whenMissing: () => null })).toEqualTypeOf<Batcher<number, string | null>>()
expectTypeOf(createBatcher({ run: (ids: Array<number>) => ids.map(async (id) => `${id}`) })).toEqualTypeOf<
  Batcher<number, string>
>()
expectTypeOf(namedBatcher("names", { run: byKey })).toEqualTypeOf<Batcher<number, string>>()
expectTypeOf(namedBatcher<number, string>("names").loadMany([1])).toEqualTypeOf<
  Promise<Array<PromiseSettledResult<string>>>
>()
// @ts-expect-error -- not an input of this batcher
void createBatcher({ run: byKey }).load("1")

createBatcher({
  pool: createPool({ size: 1, worker: { create: () => 1n } }),
  groupBy: (id: number) => id > 0,
  run(ids, { group, signal, worker }) {
    expectTypeOf({ group, signal, worker }).toEqualTypeOf<{ group: boolean; signal: AbortSignal; worker: bigint }>()
    return ids
  },
})

expectTypeOf(createSingleFlight().run("key", async () => 1, { fresh: true })).toEqualTypeOf<Promise<number>>()

expectTypeOf(createCache({ loadMany: byKey, batch: { pool: createPool(1) } })).toEqualTypeOf<Cache<number, string>>()
const cache = createCache({ load: async (id: number) => `${id}` })
expectTypeOf(cache.fetchMany([1])).toEqualTypeOf<Promise<Map<number, string>>>()
expectTypeOf(cache.transaction(({ get }) => get(1))).toEqualTypeOf<string | undefined>()
// @ts-expect-error -- not a value of this cache
cache.set(1, 1)
