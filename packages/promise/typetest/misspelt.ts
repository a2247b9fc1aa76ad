/** A misspelt option beside a right one does not compile. */
import * as m from "@millrace/promise"

declare const task: () => Promise<string>
declare const run: (ids: Array<number>) => Promise<Array<string>>
declare const pool: m.Pool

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
