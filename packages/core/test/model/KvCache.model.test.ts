import { it } from "@effect/vitest"
import { KvCache } from "@millrace/core"
import { Effect, type Fiber, Option } from "effect"
import * as fc from "fast-check"
import assert from "node:assert/strict"
import { FlightModel, type Run } from "./flightModel.ts"
import { command, holds, noTimeLimit, pick, World, yieldBudget } from "./steppedWorld.ts"

const key = fc.nat(3)
const index = fc.nat(7)

const scenario = fc.record({
  budget: yieldBudget,
  lingers: fc.boolean(),
  batched: fc.boolean(),
  options: fc.record({
    maxSize: fc.constantFrom(1, 2, 3, Infinity),
    ttl: fc.constantFrom(100, 200, Infinity),
    staleFor: fc.constantFrom(0, 200),
    evict: fc.constantFrom("lru", "fifo"),
  }),
  commands: fc.array(
    fc.oneof(
      command("fetch", 10, {
        key,
        refresh: fc.constantFrom(false, false, true),
        timeout: fc.constantFrom(undefined, 100),
      }),
      command("end", 8, { index, how: fc.constantFrom("succeed", "succeed", "fail", "die") }),
      command("set", 6, { key, ttl: fc.constantFrom(undefined, 50, 150, Infinity) }),
      command("get", 4, { key }),
      command("advance", 5),
      command("cancel", 2, { index }),
      command("delete", 2, { key }),
      command("deleteWhere", 1, { key }),
      command("transaction", 2, { key, other: key, throws: fc.boolean() }),
      command("prune", 1),
      command("clear", 1),
      command("close", 1),
    ),
    { maxLength: 24, size: "max" },
  ),
})

it("a cache does what its model does through any sequence", noTimeLimit, () =>
  holds(scenario, ({ batched, budget, commands, lingers, options }) => {
    const world = new World<number>(budget)
    const loads = new FlightModel(world)
    const load = (id: number) => world.job(id, lingers)
    const loadMany = ([id]: Array<number>) => Effect.map(load(id!), (value) => [value])
    const cache = KvCache.makeUnsafe<number, unknown>(
      batched ? { ...options, loadMany, batch: { maxSize: 1, concurrency: Infinity } } : { ...options, load },
      world.context,
    )
    const closers: Array<Fiber.Fiber<void>> = []
    const unhandled: Array<string> = []
    /** The keys that `deleteWhere` was given during each load. */
    const vetoes = new Map<Run, Array<number>>()
    /** In order of eviction. */
    const entries = new Map<number, { value: unknown; expires: number; failures: number; retryAt: number }>()

    const find = (id: number, grace: number) => {
      const entry = entries.get(id)
      if (entry === undefined || world.now >= entry.expires + grace) return undefined
      if (options.evict === "lru" && entries.delete(id)) entries.set(id, entry)
      return entry
    }
    const store = (id: number, value: unknown, ttl = options.ttl): void => {
      if (!entries.delete(id) && entries.size === options.maxSize) {
        const [earliest] = [...entries].toSorted(([, a], [, b]) => a.expires - b.expires || 0)
        entries.delete(earliest![1].expires <= world.now ? earliest![0] : entries.keys().next().value!)
      }
      entries.set(id, { value, expires: world.now + ttl, failures: 0, retryAt: 0 })
    }
    const write = (id: number, value: unknown, ttl?: number): void => {
      loads.current.delete(id)
      if (value === undefined) entries.delete(id)
      else store(id, value, ttl)
    }
    const fetch = (call: { key: number; refresh: boolean; timeout: number | undefined }): void => {
      const fiber = world.fork(KvCache.fetch(cache, call.key, { refresh: call.refresh, timeout: call.timeout }))
      if (loads.closed) return loads.call(fiber, undefined, undefined, "Closed")
      const entry = call.refresh ? undefined : find(call.key, options.staleFor)
      if (entry !== undefined) {
        if (Math.max(entry.expires, entry.retryAt) <= world.now) {
          loads.runFor(call.key).keptUntil ??= entry.expires + options.staleFor
        }
        return loads.call(fiber, undefined, undefined, entry.value)
      }
      if (vetoes.has(loads.current.get(call.key)!)) loads.current.delete(call.key)
      loads.call(fiber, call.timeout, loads.runFor(call.key))
    }
    const end = (run: Run, how: "succeed" | "fail" | "die"): void => {
      const unseen = run.wanted && run.waiters.size === 0
      const stale = run.wanted && run.keptUntil !== undefined && how !== "succeed" ? entries.get(run.key) : undefined
      if (stale !== undefined && ++stale.failures > 1) stale.retryAt = world.now + 100 * 2 ** (stale.failures - 2)
      const { current, result } = loads.end(run.id, how)
      if (how !== "succeed") unhandled.push(...(unseen ? [result] : []))
      else if (current && vetoes.get(run)?.includes(run.key)) entries.delete(run.key)
      else if (current) store(run.key, result)
    }

    for (const [step, next] of [...commands, { type: "close" } as const].entries()) {
      if (next.type === "fetch") fetch(next)
      else if (next.type === "end") {
        const job = pick(world.unfinished, next.index)
        if (job !== undefined) end(loads.runs[job.id]!, next.how)
      } else if (next.type === "set") {
        world.run(KvCache.set(cache, next.key, step, { ttl: next.ttl }))
        write(next.key, step, next.ttl)
      } else if (next.type === "get") {
        assert.equal(Option.getOrUndefined(world.run(KvCache.get(cache, next.key))), find(next.key, 0)?.value)
      } else if (next.type === "delete") {
        assert.equal(world.run(KvCache.delete(cache, next.key)), find(next.key, 0) !== undefined)
        write(next.key, undefined)
      } else if (next.type === "deleteWhere") {
        world.run(KvCache.deleteWhere(cache, (_, id) => id === next.key))
        if (find(next.key, options.staleFor) !== undefined) write(next.key, undefined)
        for (const run of loads.current.values()) vetoes.set(run, [...(vetoes.get(run) ?? []), next.key])
      } else if (next.type === "transaction") {
        const body = (draft: KvCache.Transaction<number, unknown>): void => {
          draft.set(next.key, step)
          draft.delete(next.other)
          if (next.throws) throw "undone"
        }
        world.run(Effect.exit(KvCache.transaction(cache, body)))
        if (!next.throws) write(next.key, step)
        if (!next.throws) write(next.other, undefined)
      } else if (next.type === "clear") {
        world.run(KvCache.clear(cache))
        entries.clear()
        loads.current.clear()
      } else if (next.type === "close") {
        closers.push(world.fork(KvCache.close(cache)))
        loads.close()
      } else if (next.type === "cancel") loads.cancel(pick(loads.callers, next.index))
      else if (next.type === "prune") world.run(KvCache.prune(cache))
      else loads.advance(100)
      loads.check()
      const live = [...entries].filter(([, { expires }]) => world.now < expires).map(([id]) => id)
      assert.equal(KvCache.entriesUnsafe(cache).keys().join(), live.join())
      assert(KvCache.entriesUnsafe(cache).stats().size <= options.maxSize)
      // Each step has its own moment, so that no two entries expire together.
      loads.advance(1)
      world.settle()
    }

    for (const { id } of world.unfinished) loads.end(id, "succeed")
    loads.check()
    world.assertAtRest([...closers, ...loads.callers.map(({ fiber }) => fiber)])
    assert.deepEqual(world.unhandled, unhandled)
  }),
)
