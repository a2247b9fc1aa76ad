/** A misspelt option beside a right one does not compile, data-first or in a pipe. */
import {
  Batcher,
  Flow,
  Future,
  KvCache,
  Loop,
  Retry,
  SingleFlight,
  Sizer,
  SlotServer,
  TaskGroup,
  TaskPool,
} from "@millrace/core"
import { batcher, cache, flight, future, group, handler, lookUp, lookUpAll, pool, task } from "./fixtures.ts"

// @ts-expect-error -- misspelt
void Flow.all([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.all({ timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.allSettled([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.allSettled({ timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.race([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.race({ timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.any([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.any({ timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.series([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.series({ timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.seriesSettled([task], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.seriesSettled({ timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.take([task], 1, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.take(1, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.last([task], 1, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.last(1, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.quorum([task], 1, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.quorum(1, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.map([1], lookUp, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.map(lookUp, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.mapSettled([1], lookUp, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.mapSettled(lookUp, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.forEach([1], lookUp, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.forEach(lookUp, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.mapStream([1], lookUp, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.mapStream(lookUp, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Loop.consume([1], lookUp, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Loop.consume(lookUp, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.hedge(task, { delay: 1, atempts: 2 })
// @ts-expect-error -- misspelt
void Flow.hedge({ delay: 1, atempts: 2 })
// @ts-expect-error -- misspelt
void Flow.times(1, lookUp, { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.waterfall(1, [lookUp], { timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Flow.map([1], lookUp, { pool, each: { key: 1, priorty: 2 } })
// @ts-expect-error -- misspelt
void Loop.repeat(task, { timeout: 1, evry: 2 })
// @ts-expect-error -- misspelt
void Loop.repeat({ timeout: 1, evry: 2 })
// @ts-expect-error -- misspelt
void Loop.until(task, Boolean, { timeout: 1, evry: 2 })
// @ts-expect-error -- misspelt
void Loop.until(Boolean, { timeout: 1, evry: 2 })
// @ts-expect-error -- misspelt
void Retry.run(task, { timeout: 1, atempts: 2 })
// @ts-expect-error -- misspelt
void Retry.run({ timeout: 1, atempts: 2 })
// @ts-expect-error -- misspelt
void TaskPool.run(pool, task, { timeout: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void TaskPool.run(task, { timeout: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void TaskPool.submit(pool, task, { timeout: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void TaskPool.submit(task, { timeout: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void TaskPool.wrap(pool, lookUp, { timeout: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void TaskPool.wrap(lookUp, { timeout: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void TaskGroup.add(group, task, { key: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void TaskGroup.add(task, { key: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void TaskGroup.submit(group, task, { key: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void TaskGroup.submit(task, { key: 1, priorty: 2 })
// @ts-expect-error -- misspelt
void Future.start(task, { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void Future.start({ timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void Future.startDetached(task, { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void Future.startDetached({ timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void Future.wait(future, { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void Future.wait({ timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void TaskGroup.wait(group, { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void TaskGroup.wait({ timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void TaskGroup.settle(group, { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void TaskGroup.settle({ timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void TaskGroup.configure(group, { queue: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void TaskGroup.configure({ queue: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Batcher.load(batcher, 1, { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void Batcher.load(1, { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void Batcher.loadMany(batcher, [1], { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void Batcher.loadMany([1], { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void Batcher.submit(batcher, 1, { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void Batcher.submit(1, { timeout: 1, grase: 2 })
// @ts-expect-error -- misspelt
void Batcher.configure(batcher, { queue: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Batcher.configure({ queue: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void KvCache.fetch(cache, 1, { timeout: 1, refesh: true })
// @ts-expect-error -- misspelt
void KvCache.fetch(1, { timeout: 1, refesh: true })
// @ts-expect-error -- misspelt
void KvCache.fetchMany(cache, [1], { timeout: 1, refesh: true })
// @ts-expect-error -- misspelt
void KvCache.fetchMany([1], { timeout: 1, refesh: true })
// @ts-expect-error -- misspelt
void SingleFlight.run(flight, 1, task, { timeout: 1, fesh: true })
// @ts-expect-error -- misspelt
void SingleFlight.run(1, task, { timeout: 1, fesh: true })
// @ts-expect-error -- misspelt
void TaskPool.make({ size: 1, queu: 2 })
// @ts-expect-error -- misspelt
void TaskPool.named("io", { size: 1, queu: 2 })
// @ts-expect-error -- misspelt
void TaskPool.make({ size: 1, quotas: [{ limit: 1, pre: 2 }] })
// @ts-expect-error -- misspelt
void TaskPool.make({ size: 1, worker: { create: task, mn: 2 } })
// @ts-expect-error -- misspelt
void TaskGroup.make()({ timeout: 1, concurency: 2 })
// @ts-expect-error -- misspelt
void Batcher.make({ run: lookUpAll, maxBatchSize: 2 })
// @ts-expect-error -- misspelt
void Batcher.named("users", { run: lookUpAll, maxBatchSize: 2 })
// @ts-expect-error -- misspelt
void KvCache.make({ load: lookUp, tll: 2 })
// @ts-expect-error -- misspelt
void KvCache.make({ loadMany: lookUpAll, batch: { maxSize: 1, maxBatchSize: 2 } })
// @ts-expect-error -- misspelt
void SlotServer.make({ slots: 1, handler, grase: 2 })
// @ts-expect-error -- misspelt
void KvCache.set(cache, 1, "a", { ttl: 1, tll: 2 })
// @ts-expect-error -- misspelt
void KvCache.setMany(cache, [], { ttl: 1, tll: 2 })
// @ts-expect-error -- misspelt
void KvCache.make({ load: lookUp, loadTimeout: 1, tll: 2 })
// @ts-expect-error -- misspelt
void Batcher.close(batcher, { grace: 1, timout: 2 })
// @ts-expect-error -- misspelt
void Batcher.close({ grace: 1, timout: 2 })
// @ts-expect-error -- misspelt
void TaskPool.close(pool, { grace: 1, timout: 2 })
// @ts-expect-error -- misspelt
void TaskPool.close({ grace: 1, timout: 2 })
// @ts-expect-error -- misspelt
void TaskPool.configure(pool, { quotas: [], sise: 2 })
// @ts-expect-error -- misspelt
void TaskPool.configure({ quotas: [], sise: 2 })
// @ts-expect-error -- misspelt
void TaskPool.coolDown(pool, 1, { key: 1, perkey: true })
// @ts-expect-error -- misspelt
void TaskPool.stats(pool, { key: 1, perkey: true })
// @ts-expect-error -- misspelt
void TaskPool.make({ size: 1, coolDown: { after: Retry.after, perkey: true } })
// @ts-expect-error -- misspelt
void TaskPool.make({ size: 1, rate: { limit: 1, per: 1, pase: "even" } })
// @ts-expect-error -- misspelt
void Retry.run(task, { pool, each: { key: 1, priorty: 2 } })
// @ts-expect-error -- misspelt
void Retry.exponential({ factor: 2, jiter: false })
// @ts-expect-error -- misspelt
void Retry.makeBudget({ ratio: 1, nam: "api" })
// @ts-expect-error -- misspelt
void Sizer.perCore({ factor: 2, mx: 4 })
// @ts-expect-error -- misspelt
void Sizer.demand({ min: 2, mx: 4 })
// @ts-expect-error -- misspelt
void Sizer.adaptive({ min: 2, mx: 4 })

// Options that are kept with other settings may have further fields.
const settings = { timeout: 1, size: 1, region: "eu" }
void Flow.map([1], lookUp, settings)
void Flow.map([1], lookUp, { ...settings, concurrency: 2 })
void Retry.run(task, settings)
void TaskPool.run(pool, task, settings)
void TaskPool.make(settings)
void TaskGroup.make()(settings)
