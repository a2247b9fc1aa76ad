/** A misspelt option beside a right one does not compile. */
import * as m from "@millrace/promise"

declare const task: () => Promise<string>
declare const run: (ids: Array<number>) => Promise<Array<string>>
declare const pool: m.Pool
declare const group: m.Group
declare const batcher: m.Batcher<number, string>
declare const cache: m.Cache<number, string>
declare const handler: m.Handler
declare const broker: m.MemoryBroker
declare const work: m.Divisible<number, string>

// @ts-expect-error -- misspelt
void m.all([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.allSettled([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.race([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.any([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.series([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.seriesSettled([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.take([task], 1, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.last([task], 1, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.quorum([task], 1, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.map([1], task, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.mapSettled([1], task, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.forEach([1], task, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.mapStream([1], task, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.consume([1], task, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.times(1, task, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.waterfall(1, [task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.map([1], task, { pool, each: { key: 1, priorty: 2 } })
// @ts-expect-error -- misspelt
void m.hedge(task, { delay: 1, atempts: 2 })
// @ts-expect-error -- misspelt
void m.timeout(task, 1, { join: true, singal: 2 })
// @ts-expect-error -- misspelt
void m.repeat(task, { timeout: 1, evry: 2 })
// @ts-expect-error -- misspelt
void m.until(task, Boolean, { timeout: 1, evry: 2 })
// @ts-expect-error -- misspelt
void m.retry(task, { timeout: 1, atempts: 2 })
// @ts-expect-error -- misspelt
void m.spawn(task, { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void m.createPool({ size: 1, queu: 2 })
// @ts-expect-error -- misspelt
void m.namedPool("io", { size: 1, queu: 2 })
// @ts-expect-error -- misspelt
void pool.run(task, { timeout: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void pool.submit(task, { timeout: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void pool.wrap(task, { timeout: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void m.createGroup({ timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void m.createGroup().add(task, { key: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void m.createBatcher({ run, maxBatchSize: 2 })
// @ts-expect-error -- misspelt
void m.namedBatcher("users", { run, maxBatchSize: 2 })
// @ts-expect-error -- misspelt
void m.createBatcher({ run }).load(1, { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void m.createCache({ maxSize: 1, tll: 2 })
// @ts-expect-error -- misspelt
void m.createCache({ loadMany: run, batch: { maxSize: 1, maxBatchSize: 2 } })
// @ts-expect-error -- misspelt
void m.createCache().fetch(1, { timeout: 1, refesh: true })
// @ts-expect-error -- misspelt
void m.createSingleFlight().run(1, task, { timeout: 1, fesh: true })
// @ts-expect-error -- misspelt
void m.retry(task, { pool, each: { key: 1, priorty: 2 } })
// @ts-expect-error -- misspelt
void m.backoff.exponential({ factor: 2, jiter: false })
// @ts-expect-error -- misspelt
void m.createRetryBudget({ ratio: 1, nam: "api" })
// @ts-expect-error -- misspelt
void m.sizer.perCore({ factor: 2, mx: 4 })
// @ts-expect-error -- misspelt
void m.sizer.demand({ min: 2, mx: 4 })
// @ts-expect-error -- misspelt
void m.sizer.adaptive({ min: 2, mx: 4 })
// @ts-expect-error -- misspelt
void m.spawn(task).wait({ timeout: 1, singal: 2 })
// @ts-expect-error -- misspelt
void m.createPool({ size: 1, quotas: [{ limit: 1, pre: 2 }] })
// @ts-expect-error -- misspelt
void m.createPool({ size: 1, worker: { create: task, mn: 2 } })
// @ts-expect-error -- misspelt
void m.createPool({ size: 1, coolDown: { after: m.retryAfter, perkey: true } })
// @ts-expect-error -- misspelt
pool.configure({ quotas: [], sise: 2 })
// @ts-expect-error -- misspelt
pool.coolDown(1, { key: 1, perkey: true })
// @ts-expect-error -- misspelt
void pool.stats({ key: 1, perkey: true })
// @ts-expect-error -- misspelt
void pool.idle({ timeout: 1, singal: 2 })
// @ts-expect-error -- misspelt
void pool.close({ grace: 1, timout: 2 })
// @ts-expect-error -- misspelt
void group.submit(task, { key: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void group.wait({ timeout: 1, singal: 2 })
// @ts-expect-error -- misspelt
void group.settle({ timeout: 1, singal: 2 })
// @ts-expect-error -- misspelt
group.configure({ queue: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void batcher.loadMany([1], { timeout: 1, singal: 2 })
// @ts-expect-error -- misspelt
void batcher.submit(1, { timeout: 1, singal: 2 })
// @ts-expect-error -- misspelt
batcher.configure({ queue: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void batcher.close({ grace: 1, timout: 2 })
// @ts-expect-error -- misspelt
cache.set(1, "a", { ttl: 1, tll: 2 })
// @ts-expect-error -- misspelt
cache.setMany([], { ttl: 1, tll: 2 })
// @ts-expect-error -- misspelt
void cache.fetchMany([1], { timeout: 1, refesh: true })
// @ts-expect-error -- misspelt
void m.createServer({ slots: 1, handler, resrve: 1 })
// @ts-expect-error -- misspelt
void m.createServer({ slots: 1, handler, redelivery: { attempts: 2, dely: 1 } })
// @ts-expect-error -- misspelt
void m.createServer({ slots: 1, handler }).close({ grace: 1, timout: 2 })
// @ts-expect-error -- misspelt
void m.router({ header: "type", routes: {}, fallbak: handler })
// @ts-expect-error -- misspelt
void m.jsonRoute(String, (_, message) => handler(message), { maxBodySize: 1, strct: true })
// @ts-expect-error -- misspelt
void m.divisible({ work: task, combine: String, shar: 1 })
// @ts-expect-error -- misspelt
void m.divisible({ work: task, combine: String, share: { name: "a", broker, offerEvry: 1 } })
// @ts-expect-error -- misspelt
void work.job({ id: "a", pieces: [1], onresult: task })
// @ts-expect-error -- misspelt
void broker.replayDeadLetters({ limit: 1, were: Boolean })
// @ts-expect-error -- misspelt
void broker.discardDeadLetters({ where: Boolean, limt: 1 })
