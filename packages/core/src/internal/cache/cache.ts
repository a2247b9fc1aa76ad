import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { pipeArguments } from "effect/Pipeable"
import { hasProperty } from "effect/Predicate"
import { Closed, MissingResult } from "../../Errors.ts"
import type { CacheStats } from "../../shapes/batching.ts"
import * as check from "../base/check.ts"
import { retained } from "../base/context.ts"
import { ExpiryClock } from "../base/expiryClock.ts"
import { type AnyExit, failureIn, type AnyFiber } from "../base/effects.ts"
import type { Joinable } from "../base/joinable.ts"
import { misuse } from "../base/misuse.ts"
import { checkPredicate } from "../base/predicate.ts"
import type { Conventions } from "../flight/conventions.ts"
import type { Waiter } from "../flight/shared.ts"
import { listOf, type Sharer, refuse, waitForAll } from "../flight/wait.ts"
import type { AnyFuture } from "../future/future.ts"
import { type Load, Loader, type Predicate } from "./loader.ts"
import { type AnyOptions, type SetOptions, TypeId } from "./options.ts"
import { cacheSettings, ownTtl, type Settings, ttlOf } from "./settings.ts"
import { absent, labelOf, sourceOf } from "./source.ts"
import { type Entry, isLive, Store } from "./store.ts"
import { pairsOf, transact, type Transaction } from "./transaction.ts"

/** One caller's wait for a load, whose outcome it turns into that caller's. */
export class Fetch implements Waiter {
  readonly context: Context.Context<never>
  load: Load | undefined = undefined
  private readonly cache: CacheImpl
  private readonly caller: Waiter
  private readonly key: unknown
  private readonly mode: Mode

  constructor(cache: CacheImpl, key: unknown, mode: Mode, caller: Waiter) {
    this.context = caller.context
    this.cache = cache
    this.key = key
    this.mode = mode
    this.caller = caller
  }

  succeed(value: unknown): void {
    if (value !== absent || this.mode.optional) this.caller.succeed(value)
    else this.caller.fail(Cause.fail(new MissingResult({ key: this.key })))
  }

  fail(cause: Cause.Cause<unknown>): void {
    const entry = this.mode.refresh ? undefined : this.cache.fallback(this.key, cause)
    if (entry === undefined) this.caller.fail(cause)
    else this.caller.succeed(entry.value)
  }
}

/** How a key is fetched. */
export interface Mode {
  /** Whether to pass over the entry. */
  readonly refresh: boolean
  /** Whether a key without a result gives `absent`, and not `MissingResult`. */
  readonly optional?: boolean
}

/** A store with its loads: every write also tells the load under way that it comes too late. */
export class CacheImpl implements Sharer<Fetch> {
  readonly store: Store
  readonly settings: Settings
  readonly context: Context.Context<never>
  readonly conventions: Conventions
  /** Copies `stats` to the metrics of a named cache. */
  updateMetrics: (() => void) | undefined = undefined
  private readonly loader: Loader | undefined
  private readonly clock: ExpiryClock
  private inTransaction = false

  /** Throws for a bad option. `promised` says that it is the Promise form. */
  constructor(options: AnyOptions, creator: Context.Context<never>, conventions: Conventions, promised = false) {
    this.settings = cacheSettings(options, promised)
    this.context = retained(creator)
    this.conventions = conventions
    this.store = new Store(this.settings, conventions)
    this.clock = new ExpiryClock(this.context)
    const source = sourceOf(this.settings, this.context, conventions)
    this.loader = source && new Loader(this, source)
  }

  get [TypeId](): typeof TypeId {
    return TypeId
  }

  pipe(): never {
    return pipeArguments(this, arguments) as never
  }

  /** The time for the store. It is not read while nothing expires, not even what is about to be written with `ttl`. */
  now(ttl: number = Infinity): number {
    return this.store.isTimed || ttl < Infinity ? this.clock.now() : 0
  }

  read(key: unknown): Entry | undefined {
    return this.store.read(key, this.now())
  }

  get(key: unknown): unknown {
    return this.read(key)?.value
  }

  getMany(keys: Iterable<unknown>): Map<unknown, unknown> {
    const found = new Map<unknown, unknown>()
    for (const key of listOf("keys", keys)) {
      const entry = this.read(key)
      if (entry !== undefined) found.set(key, entry.value)
    }
    return found
  }

  has(key: unknown): boolean {
    const entry = this.store.peek(key)
    return entry !== undefined && isLive(entry, this.now())
  }

  hasMany(keys: Iterable<unknown>): Array<boolean> {
    return listOf("keys", keys).map((key) => this.has(key))
  }

  set(key: unknown, value: unknown, options?: SetOptions): void {
    this.guard("set")
    this.put(key, value, ownTtl(options) ?? ttlOf(this.settings, key, value))
  }

  setMany(entries: Iterable<readonly [unknown, unknown]>, options?: SetOptions): void {
    this.guard("setMany")
    const ttl = ownTtl(options)
    const pairs = pairsOf(entries)
    const ttls = pairs.map(([key, value]) => ttl ?? ttlOf(this.settings, key, value))
    pairs.forEach(([key, value], index) => this.put(key, value, ttls[index]!))
  }

  delete(key: unknown): boolean {
    this.guard("delete")
    return this.drop(key)
  }

  deleteMany(keys: Iterable<unknown>): number {
    this.guard("deleteMany")
    return listOf("keys", keys).filter((key) => this.drop(key)).length
  }

  deleteWhere(given: Predicate): number {
    this.guard("deleteWhere")
    const predicate = checkPredicate("predicate", given)
    this.prune()
    // A copy, since the predicate may use the cache.
    const pairs = this.store.order.toArray().map(({ key, value }) => ({ key, value }))
    const count = this.deleteMany(pairs.filter(({ key, value }) => predicate(value, key)).map(({ key }) => key))
    for (const load of this.loader?.current.values() ?? []) (load.vetoes ??= []).push(predicate)
    return count
  }

  keys(): Array<unknown> {
    const now = this.now()
    const live = this.store.order.toArray().filter((entry) => isLive(entry, now))
    return live.map(({ key }) => this.conventions.stableKey(key))
  }

  clear(): void {
    this.guard("clear")
    this.loader?.current.clear()
    this.store.clear()
  }

  prune(): number {
    return this.store.prune(Infinity, this.now())
  }

  transaction<A>(body: (transaction: Transaction<unknown, unknown>) => A): A {
    this.guard("transaction")
    this.inTransaction = true
    try {
      return transact(this, body)
    } finally {
      this.inTransaction = false
    }
  }

  stats(): CacheStats {
    const { evictions, hits, misses, order } = this.store
    return { size: order.size, hits, misses, evictions }
  }

  put(key: unknown, value: unknown, ttl: number): void {
    this.loader?.current.delete(key)
    this.store.write(key, value, ttl, this.now(ttl))
  }

  drop(key: unknown): boolean {
    this.loader?.current.delete(key)
    return this.store.erase(key, this.now())
  }

  /** The first half of a fetch: the value that it gives at once, or else `absent`. A stale one is being refreshed. */
  hit(key: unknown, caller: Context.Context<never>): unknown {
    const loader = this.loaderFor("fetch")
    if (loader.closed) return absent
    const { store } = this
    const entry = store.peek(key)
    const now = this.now()
    if (entry === undefined || !isLive(entry, now, this.settings.staleFor)) {
      store.misses++
      return absent
    }
    const { value } = store.use(entry)
    if (!isLive(entry, now)) loader.refresh(entry, caller, now)
    return value
  }

  /** The second half: has `caller` wait for a load. */
  miss(key: unknown, mode: Mode, caller: Waiter): Fetch | undefined {
    const loader = this.loaderFor("fetch")
    if (loader.closed) return refuse(caller, this.refusal())
    const fetch = new Fetch(this, key, mode, caller)
    fetch.load = loader.join(key, fetch)
    return fetch
  }

  /** Both halves. */
  fetch(key: unknown, mode: Mode, caller: Waiter): Fetch | undefined {
    const value = mode.refresh ? absent : this.hit(key, caller.context)
    this.updateMetrics?.()
    if (value === absent) return this.miss(key, mode, caller)
    caller.succeed(value)
    return undefined
  }

  fetchMany(keys: Iterable<unknown>, refresh: boolean): Effect.Effect<Map<unknown, unknown>, unknown> {
    const loader = this.loaderFor("fetchMany")
    const list = [...new Set(listOf("keys", keys))]
    if (loader.closed) return Effect.fail(this.refusal())
    const mode = { refresh, optional: true }
    const all = waitForAll(this, list, (key, waiter) => this.fetch(key, mode, waiter))
    return Effect.flatMap(all, (exits) => collect(list, exits))
  }

  get joinable(): Joinable | undefined {
    return this.loader?.source.joinable
  }

  fiberOf({ load }: Fetch): AnyFiber | undefined {
    return load?.place && this.loader!.source.fiberOf?.(load.place)
  }

  leave(fetch: Fetch, _: Waiter, reason: unknown, by?: AnyFiber): AnyFuture | undefined {
    return this.loader!.leave(fetch.load!, fetch, reason, by)
  }

  /** The entry to give in place of a load's failure, if `staleIfError` allows. It hides no defect or cancellation. */
  fallback(key: unknown, cause: Cause.Cause<unknown>): Entry | undefined {
    const { staleIfError } = this.settings
    if (staleIfError === 0 || this.loader!.closed || failureIn(cause) === undefined) return undefined
    const entry = this.store.peek(key)
    return entry !== undefined && isLive(entry, this.now(), staleIfError) ? entry : undefined
  }

  close(caller: Context.Context<never>): Effect.Effect<void> {
    return this.loader?.close(caller) ?? Effect.void
  }

  private refusal(): Closed {
    return new Closed({ what: labelOf(this.settings.name).what })
  }

  private loaderFor(operation: string): Loader {
    this.guard(operation)
    return this.loader ?? check.refuse("load or loadMany", `a function in order to ${operation}`, undefined)
  }

  /** A write that went past the transaction could not be undone with it. */
  private guard(operation: string): void {
    if (this.inTransaction) {
      throw misuse(
        new TypeError(`The body of a transaction must use its argument, but called the cache's ${operation}`),
      )
    }
  }
}

/** The machinery behind a cache. */
export const cacheOf = (self: object): CacheImpl =>
  hasProperty(self, TypeId) ? (self as CacheImpl) : check.refuse("self", "a cache", self)

/** The values by key, or the first failure. */
const collect = (
  keys: ReadonlyArray<unknown>,
  exits: ReadonlyArray<AnyExit>,
): Exit.Exit<Map<unknown, unknown>, unknown> => {
  const values = new Map<unknown, unknown>()
  for (const [index, exit] of exits.entries()) {
    if (exit._tag === "Failure") return Exit.failCause(exit.cause)
    if (exit.value !== absent) values.set(keys[index], exit.value)
  }
  return Exit.succeed(values)
}
