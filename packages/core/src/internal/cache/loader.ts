import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import { Cancelled, TimeoutError } from "../../Errors.ts"
import * as keepAlive from "../base/keepAlive.ts"
import { report, reportUnhandled } from "../base/report.ts"
import { startTimer, type Timer } from "../base/time.ts"
import { isWorkerd } from "../base/workerd.ts"
import { carriedBy } from "../batch/carry.ts"
import type { Conventions, Index } from "../flight/conventions.ts"
import { addWaiter, countWaiters, removeWaiter, type Shared, type Waiter } from "../flight/shared.ts"
import { ExitWaiter, fail, type Sharer, succeed } from "../flight/wait.ts"
import type { AnyFiber } from "../base/effects.ts"
import type { AnyFuture } from "../future/future.ts"
import { type Settings, ttlOf } from "./settings.ts"
import { absent, type Source } from "./source.ts"
import type { Entry, Store } from "./store.ts"

export type Predicate = (value: unknown, key: unknown) => boolean

/** What a loader needs of its cache. */
export interface Target {
  readonly store: Store
  readonly settings: Settings
  readonly context: Context.Context<never>
  readonly conventions: Conventions
  readonly updateMetrics: (() => void) | undefined
  now(ttl?: number): number
}

/** The load of one key. It waits at the source on behalf of its callers. */
export class Load implements Shared, Waiter {
  first: Waiter | undefined = undefined
  later: Set<Waiter> | undefined = undefined
  readonly key: unknown
  readonly context: Context.Context<never>
  /** Its place at the source. */
  place: object | undefined = undefined
  timer: Timer | undefined = undefined
  /** The cache itself, as a waiter for a refresh. It leaves when the stale value can no longer be served. */
  refresh: Waiter | undefined = undefined
  /** The predicates of the `deleteWhere` calls that were made meanwhile, which could not see its value. */
  vetoes: Array<Predicate> | undefined = undefined
  private readonly loader: Loader

  constructor(loader: Loader, key: unknown, context: Context.Context<never>) {
    this.loader = loader
    this.key = key
    this.context = context
  }

  /**
   * A load that a `deleteWhere` may have meant is not for those who come after that call. In workerd, a refresh that no
   * caller waits for has most likely been dropped with its request.
   */
  get isJoinable(): boolean {
    return this.vetoes === undefined && !(isWorkerd && this.refresh !== undefined && countWaiters(this) === 1)
  }

  succeed(value: unknown): void {
    this.loader.succeed(this, value)
  }

  fail(cause: Cause.Cause<unknown>): void {
    this.loader.fail(this, cause)
  }
}

/** Fills a store from a source, with one load for each key. */
export class Loader implements Sharer<Load> {
  closed = false
  /** The load that a new caller of each key joins. Only such a one stores its value. */
  readonly current: Index<Load>
  private readonly cache: Target
  readonly source: Source

  constructor(cache: Target, source: Source) {
    this.cache = cache
    this.source = source
    this.current = cache.conventions.keyMap()
  }

  /** Has `waiter` wait for the key's load, which starts if there is none. It gets the value, or `absent`. */
  join(key: unknown, waiter: Waiter): Load {
    const carries = carriedBy(this.cache.settings.carry, waiter.context) !== undefined
    const found = carries ? undefined : this.current.get(key)
    if (found?.isJoinable) return this.attach(found, waiter)
    if (found !== undefined) this.retire(found)
    const load = carries ? new Load(this, this.cache.conventions.stableKey(key), waiter.context) : this.open(key)
    return this.start(this.attach(load, waiter))
  }

  /** Sees to it that a stale entry is being refreshed, unless its refreshes are backing off. */
  refresh({ backoff, expires, key }: Entry, caller: Context.Context<never>, now: number): void {
    const found = this.current.get(key)
    if (found?.refresh !== undefined || (backoff !== undefined && now < backoff.until)) return
    const { context, settings } = this.cache
    const load = found ?? this.open(key)
    const timer = startTimer(context, expires + settings.staleFor - now, () => {
      load.refresh = undefined
      this.leave(load, refresh, new Cancelled({ reason: "the value that it was to refresh is no longer served" }))
    })
    const refresh = (load.refresh = new ExitWaiter(caller, () => timer.cancel()))
    this.attach(load, refresh)
    if (found === undefined) this.start(load)
  }

  leave(load: Load, waiter: Waiter, reason: unknown, by?: AnyFiber): AnyFuture | undefined {
    return removeWaiter(load, waiter) ? this.stop(load, reason, by) : undefined
  }

  /** Stores the value of a load, and gives it to those who wait. */
  succeed(load: Load, value: unknown): void {
    load.timer?.cancel()
    try {
      this.store(load, value)
    } catch (defect) {
      return this.fail(load, Cause.die(defect))
    }
    this.cache.updateMetrics?.()
    succeed(load, value)
  }

  fail(load: Load, cause: Cause.Cause<unknown>): void {
    const { cache } = this
    load.timer?.cancel()
    this.retire(load)
    if (load.refresh !== undefined && !this.closed) {
      cache.store.backOff(load.key, cache.now())
      if (countWaiters(load) === 1 && !Cause.hasInterruptsOnly(cause)) reportUnhandled(cache.context, cause)
    }
    fail(load, cause)
  }

  close(caller: Context.Context<never>): Effect.Effect<void> {
    this.closed = true
    return this.source.close(0, caller)
  }

  private open(key: unknown): Load {
    const load = new Load(this, this.cache.conventions.stableKey(key), this.cache.context)
    this.current.add(load.key, load)
    return load
  }

  private attach(load: Load, waiter: Waiter): Load {
    addWaiter(load, waiter)
    keepAlive.join()
    if (load.place !== undefined) this.source.spanOf(load.place)?.link(waiter)
    return load
  }

  private start(load: Load): Load {
    const { context, settings } = this.cache
    if (settings.loadTimeout < Infinity)
      load.timer = startTimer(context, settings.loadTimeout, () => this.timeOut(load))
    try {
      load.place = this.source.load(load.key, load)
    } catch (defect) {
      this.fail(load, Cause.die(defect))
    }
    return load
  }

  /** Hides the load from new callers, and takes it from its source. Gives the work that this stopped. */
  private stop(load: Load, reason: unknown, by?: AnyFiber): AnyFuture | undefined {
    this.retire(load)
    load.timer?.cancel()
    return load.place && this.source.leave(load.place, load, reason, by)
  }

  private timeOut(load: Load): void {
    const error = new TimeoutError({ limit: "loadTimeout", ms: this.cache.settings.loadTimeout })
    const giveUp = (): void => this.fail(load, Cause.fail(error))
    const stopping = this.stop(load, error)
    if (stopping === undefined) giveUp()
    else stopping.peek(giveUp)
  }

  /** Frees the key, and says whether it was still this load's. */
  private retire(load: Load): boolean {
    if (this.current.get(load.key) !== load) return false
    this.current.delete(load.key)
    return true
  }

  private store(load: Load, value: unknown): void {
    const { cache } = this
    // The user's functions come first, since they may write to the cache.
    const ttl = value === absent || this.isVetoed(load, value) ? undefined : ttlOf(cache.settings, load.key, value)
    if (!this.retire(load)) return
    if (ttl === undefined) cache.store.erase(load.key, cache.now())
    else cache.store.write(load.key, value, ttl, cache.now(ttl))
  }

  private isVetoed({ key, vetoes }: Load, value: unknown): boolean {
    try {
      return vetoes !== undefined && vetoes.some((predicate) => predicate(value, key))
    } catch (defect) {
      report(this.cache.context, Cause.die(defect))
      return true
    }
  }
}
