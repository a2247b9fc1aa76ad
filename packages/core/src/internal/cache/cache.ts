import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { MissingResult } from "../../Errors.ts"
import type { CacheStats } from "../../shapes/batching.ts"
import * as check from "../base/check.ts"
import type { Form } from "../flight/form.ts"
import { gather, listOf } from "../flight/gather.ts"
import type { AnyExit, Waiter } from "../flight/sharedWork.ts"
import { checkPredicate } from "../base/predicate.ts"
import { ended, type Running } from "../work.ts"
import { absent, Loader, type Predicate } from "./loader.ts"
import type { AnyOptions, FetchOptions, SetOptions } from "./options.ts"
import { Store } from "./store.ts"
import { type Target, transact, type Transaction } from "./transaction.ts"

/** The operations of a cache that never wait, as plain methods. They throw for a bad argument. */
export interface Entries<in out K, in out V> {
  get(key: K): V | undefined
  getMany(keys: Iterable<K>): Map<K, V>
  has(key: K): boolean
  hasMany(keys: Iterable<K>): Array<boolean>
  set(key: K, value: V, options?: SetOptions): void
  setMany(entries: Iterable<readonly [K, V]>, options?: SetOptions): void
  delete(key: K): boolean
  deleteMany(keys: Iterable<K>): number
  deleteWhere(predicate: (value: V, key: K) => boolean): number
  keys(): Array<K>
  clear(): void
  prune(): number
  transaction<A>(body: (transaction: Transaction<K, V>) => A): A
  stats(): CacheStats
}

/** A store with its loads: every write also tells the load under way that it comes too late. */
export class Cache implements Entries<unknown, unknown>, Target {
  readonly store: Store
  readonly form: Form
  private readonly loader: Loader | undefined
  private transacting = false

  constructor(options: AnyOptions, context: Context.Context<never>, form: Form) {
    this.store = new Store(options, context, form)
    this.form = form
    const load = check.optionalCallable("load", options.load)
    const loadMany = check.optionalCallable("loadMany", options.loadMany)
    if (options.batch !== undefined && !loadMany) check.refuse("loadMany", "a function when batch is set", loadMany)
    this.loader = (load ?? loadMany) && new Loader(this.store, options, context, form)
  }

  get(key: unknown): unknown {
    return this.store.read(key)?.value
  }

  getMany(keys: Iterable<unknown>): Map<unknown, unknown> {
    const found = new Map<unknown, unknown>()
    for (const key of listOf("keys", keys)) {
      const entry = this.store.read(key)
      if (entry !== undefined) found.set(key, entry.value)
    }
    return found
  }

  has(key: unknown): boolean {
    const entry = this.store.peek(key)
    return entry !== undefined && this.store.isLive(entry)
  }

  hasMany(keys: Iterable<unknown>): Array<boolean> {
    return listOf("keys", keys).map((key) => this.has(key))
  }

  set(key: unknown, value: unknown, options?: SetOptions): void {
    this.guard("set")
    this.put(key, value, this.store.ttlOf(options))
  }

  setMany(entries: Iterable<readonly [unknown, unknown]>, options?: SetOptions): void {
    this.guard("setMany")
    const ttl = this.store.ttlOf(options)
    const pairs = listOf("entries", entries)
    for (const pair of pairs) {
      if (!Array.isArray(pair) || pair.length !== 2) check.refuse("Each of entries", "a [key, value] pair", pair)
    }
    for (const [key, value] of pairs) this.put(key, value, ttl)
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
    this.loader?.veto(predicate)
    return count
  }

  keys(): Array<unknown> {
    const now = this.store.now()
    const live = this.store.order.toArray().filter((entry) => this.store.isLive(entry, now))
    return live.map(({ key }) => key)
  }

  clear(): void {
    this.guard("clear")
    this.loader?.flights.current.clear()
    this.store.clear()
  }

  prune(): number {
    return this.store.prune(Infinity, this.store.now())
  }

  transaction<A>(body: (transaction: Transaction<unknown, unknown>) => A): A {
    this.guard("transaction")
    this.transacting = true
    try {
      return transact(this, body)
    } finally {
      this.transacting = false
    }
  }

  stats(): CacheStats {
    const { evictions, hits, misses, order } = this.store
    return { size: order.size, hits, misses, evictions }
  }

  put(key: unknown, value: unknown, ttl: number): void {
    this.loader?.supersede(key)
    this.store.write(key, value, ttl)
  }

  drop(key: unknown): boolean {
    this.loader?.supersede(key)
    return this.store.erase(key)
  }

  fetch(key: unknown, options: FetchOptions | undefined, caller: Waiter): Running {
    const done = (exit: AnyExit): void =>
      caller.done(exit._tag === "Success" && exit.value === absent ? Exit.fail(new MissingResult({ key })) : exit)
    return this.loaderFor("fetch").fetch(key, check.flag("refresh", options?.refresh), { done })
  }

  fetchMany(keys: Iterable<unknown>, options: FetchOptions | undefined, caller: Waiter): Running {
    const loader = this.loaderFor("fetchMany")
    const refresh = check.flag("refresh", options?.refresh)
    const list = [...new Set(listOf("keys", keys))]
    if (loader.closed) {
      caller.done(loader.refusal)
      return ended
    }
    return gather(list, (key, waiter) => loader.fetch(key, refresh, waiter), {
      done: (exit) => caller.done(exit._tag === "Success" ? collect(list, exit.value) : exit),
    })
  }

  close(caller: Context.Context<never>): Effect.Effect<void> {
    return this.loader?.close(caller) ?? Effect.void
  }

  private loaderFor(operation: string): Loader {
    this.guard(operation)
    return this.loader ?? check.refuse("load or loadMany", `a function in order to ${operation}`, undefined)
  }

  /** A write that went past the transaction could not be undone with it. */
  private guard(operation: string): void {
    if (this.transacting)
      throw new TypeError(`The body of a transaction must use its argument, but called the cache's ${operation}`)
  }
}

/** The values by key, or the first failure. */
const collect = (keys: ReadonlyArray<unknown>, exits: ReadonlyArray<AnyExit>): AnyExit => {
  const values = new Map<unknown, unknown>()
  for (const [index, exit] of exits.entries()) {
    if (exit._tag === "Failure") return exit
    if (exit.value !== absent) values.set(keys[index], exit.value)
  }
  return Exit.succeed(values)
}
