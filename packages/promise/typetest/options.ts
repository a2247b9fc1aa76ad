/** Annotated options, records of tasks, and the keys of a batch's `Map`. */
import * as m from "@millrace/promise"
import { expectTypeOf } from "vitest"

declare const lookUp: (id: number) => Promise<string>
declare const task: () => Promise<string>
declare const byId: (ids: Array<number>) => Promise<Map<number, string>>
declare const pool: m.Pool<bigint>

/** As the parameter of a user's function: the value is not narrowed to what it was made from. */
declare const given: <O>(options: NoInfer<O>) => O

type Texts = Promise<Array<string>>
expectTypeOf(m.map([1], lookUp, given<m.FlowOptions>({ pool, concurrency: "unbounded" }))).toEqualTypeOf<Texts>()
expectTypeOf(
  m.map([1], (_, { worker }) => `${worker + 1n}`, given<m.FlowOptions<m.Pool<bigint>>>({ pool })),
).toEqualTypeOf<Texts>()
expectTypeOf(m.map([1], lookUp, { pool, each: (id) => ({ key: id.toFixed() }) })).toEqualTypeOf<Texts>()
expectTypeOf(m.all([task], given<m.FlowOptions>({ concurrency: m.sizer.io() }))).toEqualTypeOf<Promise<[string]>>()
expectTypeOf(m.mapStream([1], lookUp, given<m.MapStreamOptions>({}))).toEqualTypeOf<AsyncIterable<string>>()
expectTypeOf(m.hedge(task, given<m.HedgeOptions>({ delay: 1 }))).toEqualTypeOf<Promise<string>>()
expectTypeOf(m.retry(task, given<m.RetryOptions>({ pool, delay: m.retryAfter }))).toEqualTypeOf<Promise<string>>()
expectTypeOf(m.until(task, Boolean, given<m.RepeatOptions>({}))).toEqualTypeOf<Promise<string>>()
expectTypeOf(pool.run(task, given<m.RunOptions>({}))).toEqualTypeOf<Promise<string>>()
expectTypeOf(m.createPool(given<m.PoolOptions>({ size: 1, coolDown: { after: m.retryAfter } }))).toEqualTypeOf<
  m.Pool<undefined>
>()
expectTypeOf(m.createPool({ size: 1, worker: given<m.WorkerOptions<bigint>>({ create: () => 1n }) })).toEqualTypeOf(
  pool,
)
expectTypeOf(m.createGroup<string>(given<m.GroupOptions>({ concurrency: "unbounded" })).wait()).toEqualTypeOf<Texts>()
expectTypeOf(m.createSingleFlight().run(1, task, given<m.FlightOptions>({}))).toEqualTypeOf<Promise<string>>()
expectTypeOf(m.createBatcher(given<m.BatcherOptions<number, string>>({ run: byId }))).toEqualTypeOf<
  m.Batcher<number, string>
>()
const cache = m.createCache(
  given<m.CacheOptions<number, string>>({ loadMany: byId, batch: { concurrency: "unbounded" } }),
)
expectTypeOf(cache.fetch(1, given<m.CacheFetchOptions>({}))).toEqualTypeOf<Promise<string>>()
cache.set(1, "a", given<m.CacheSetOptions>({ ttl: 1 }))
m.namedBatcher("users").configure(given<m.BatchLimits>({ concurrency: "unbounded" }))
m.sizer.perCore(given<m.PerCoreOptions>({}))

declare const share: m.ShareOptions
const work = m.divisible(given<m.DivisibleOptions<number, string, string>>({ work: lookUp, combine: String, share }))
const job = work.job(given<m.DivisibleJobOptions<number, string>>({ id: "a", pieces: [1] }))
expectTypeOf(job).toEqualTypeOf<m.Job<string>>()
const text = m.jsonRoute(String, () => job, given<m.JsonRouteOptions>({}))
const handler = m.router(given<m.RouterOptions>({ header: "type", routes: { text } }))
expectTypeOf(m.createServer(given<m.ServerOptions>({ slots: 1, handler }))).toEqualTypeOf<m.Server>()

expectTypeOf(m.all({ name: task, size: ({ worker }) => worker }, { pool })).toEqualTypeOf<
  Promise<{ name: string; size: bigint }>
>()
expectTypeOf(m.allSettled({ name: task, late: ({ signal }) => signal.aborted })).toEqualTypeOf<
  Promise<{ name: PromiseSettledResult<string>; late: PromiseSettledResult<boolean> }>
>()
expectTypeOf(m.all(given<Record<string, typeof task>>({}))).toEqualTypeOf<Promise<Record<string, string>>>()
// @ts-expect-error -- a promise has started already, and is no task
void m.all({ name: task() })
// @ts-expect-error -- only `all` and `allSettled` take a record
void m.race({ name: task })
// Those that take a record and those that do not can still be chosen between.
expectTypeOf((given<boolean>(true) ? m.series : m.all)([task])).toEqualTypeOf<Promise<[string]>>()
for (const combine of [m.all, m.allSettled, m.any, m.race, m.seriesSettled]) void combine([task], { pool })

type User = { readonly id: number }
declare const byText: (ids: Array<number>) => Promise<Map<string, string>>
declare const byUserId: (users: Array<User>) => Promise<Map<number, string>>
// @ts-expect-error -- the keys are numbers
m.createBatcher({ run: byText })
// @ts-expect-error -- the keys are numbers
m.namedBatcher("users", { run: byText })
// @ts-expect-error -- the keys are numbers
m.createCache({ loadMany: byText })
// @ts-expect-error -- without `key`, the keys are the users
m.createBatcher({ run: byUserId })
// @ts-expect-error -- `key` gives strings
m.createBatcher({ run: byUserId, key: (user) => `${user.id}` })
type Users = m.Batcher<User, string>
expectTypeOf(m.createBatcher({ run: byUserId, key: (user) => user.id })).toEqualTypeOf<Users>()
expectTypeOf(m.createBatcher(given<m.BatcherOptions<User, string, number>>({ run: byUserId }))).toEqualTypeOf<Users>()
expectTypeOf(m.createBatcher({ run: (ids: Array<1 | 2>) => byId(ids) })).toEqualTypeOf<m.Batcher<1 | 2, string>>()
export const generic = <I, A>(run: (inputs: Array<I>) => Map<I, A>): m.Batcher<I, A> => m.createBatcher({ run })
export const expected: m.Batcher<number, string> = m.createBatcher({ run: (ids) => ids.map((id) => id.toFixed()) })
