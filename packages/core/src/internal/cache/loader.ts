import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { Closed } from "../../Errors.ts"
import { type Ambient, captureAmbient } from "../base/ambient.ts"
import { Collector } from "../batch/collector.ts"
import * as check from "../base/check.ts"
import { Flight, Flights } from "../flight/flights.ts"
import type { Form } from "../flight/form.ts"
import type { AnyExit, Waiter } from "../flight/sharedWork.ts"
import { checkEffect } from "../limits.ts"
import { report, reportUnhandled } from "../base/report.ts"
import { ended, launch, type Running, work } from "../work.ts"
import type { AnyOptions } from "./options.ts"
import type { Store } from "./store.ts"

/** What a load gives for a key that `loadMany` left out. */
export const absent: object = {}

export type Predicate = (value: unknown, key: unknown) => boolean

/** The load of one key. Its value is stored only if it is still the key's current load when it ends. */
class Load extends Flight {
  /** Whether the cache itself waits for it, as the refresh behind a stale value. */
  kept = false
  /** The predicates of the `deleteWhere` calls that were made meanwhile, which could not see its value. */
  vetoes: Array<Predicate> | undefined = undefined
  private readonly loader: Loader

  constructor(loader: Loader, key: unknown) {
    super(loader.flights, key)
    this.loader = loader
  }

  override onSettled(exit: AnyExit): void {
    const { closed, context, store } = this.loader
    const isCurrent = this.retire()
    if (exit._tag === "Failure") {
      const unseen = this.kept && this.audience === 1 && !closed && !Cause.hasInterruptsOnly(exit.cause)
      if (unseen) reportUnhandled(context, exit.cause)
    } else if (isCurrent) {
      if (exit.value === absent || this.isVetoed(exit.value)) store.erase(this.key)
      else store.write(this.key, exit.value, store.ttl)
    }
    this.settle(exit)
  }

  private isVetoed(value: unknown): boolean {
    try {
      return this.vetoes?.some((predicate) => predicate(value, this.key)) ?? false
    } catch (defect) {
      report(this.loader.context, Cause.die(defect))
      return true
    }
  }
}

/** The cache, as a waiter for a refresh. */
const keeper: Waiter = { done() {} }

/** Fills a store from the user's `load` or `loadMany`. */
export class Loader {
  closed = false
  readonly store: Store
  readonly context: Context.Context<never>
  readonly flights: Flights<Load>
  private readonly load: AnyOptions["load"]
  private readonly batcher: Collector | undefined
  private readonly creator: Ambient = captureAmbient()

  constructor(store: Store, options: AnyOptions, context: Context.Context<never>, form: Form) {
    const { batch = {}, load, loadMany } = options
    const { concurrency, maxSize, maxWait, pool } = check.record("batch", batch)
    this.store = store
    this.context = context
    this.flights = new Flights(context, form)
    this.load = load
    this.batcher =
      loadMany &&
      new Collector(
        { run: (keys) => loadMany(keys), whenMissing: () => absent, concurrency, maxSize, maxWait, pool },
        context,
        form,
      )
  }

  /** What a fetch gets after `close`. */
  get refusal(): Exit.Exit<never, Closed> {
    return Exit.fail(new Closed({ what: "cache" }))
  }

  /** Answers with the key's value, or with `absent`. */
  fetch(key: unknown, refresh: boolean, waiter: Waiter): Running {
    const { store } = this
    if (this.closed) {
      waiter.done(this.refusal)
      return ended
    }
    const entry = refresh ? undefined : store.peek(key)
    const live = entry !== undefined && store.isLive(entry)
    if (live || (entry !== undefined && !store.isDead(entry, store.now()))) {
      const { value } = store.use(entry)
      if (!live) this.revalidate(key)
      waiter.done(Exit.succeed(value))
      return ended
    }
    if (!refresh) store.misses++
    const found = this.flights.current.get(key)
    // A load that a `deleteWhere` may have meant is not for those who come after that call.
    const current = found?.vetoes === undefined ? found : undefined
    const load = current ?? new Load(this, key)
    load.join(waiter)
    if (current === undefined) this.start(load)
    return load.exitFor(waiter)
  }

  /** The key was written or deleted, so the load under way is out of date. Its callers still get its value. */
  supersede(key: unknown): void {
    this.flights.current.delete(key)
  }

  /** Keeps the loads under way from storing a value that `predicate` matches. */
  veto(predicate: Predicate): void {
    for (const load of this.flights.current.values()) (load.vetoes ??= []).push(predicate)
  }

  close(caller: Context.Context<never>): Effect.Effect<void> {
    this.closed = true
    // The batcher first, or a batch that its callers leave would make way for the next.
    const batches = this.batcher?.close(0, caller, "cache") ?? Effect.void
    return Effect.andThen(this.flights.close("cache", caller), batches)
  }

  private revalidate(key: unknown): void {
    const current = this.flights.current.get(key)
    if (current?.kept) return
    const load = current ?? new Load(this, key)
    load.kept = true
    load.join(keeper)
    if (current === undefined) this.start(load)
  }

  private start(flight: Load): void {
    const { batcher, load } = this
    const effect = work<unknown, unknown, unknown>(
      (host) => batcher?.load(flight.key, host) ?? launch(checkEffect("The result of load", load!(flight.key)), host),
    )
    this.creator.runInAsyncScope(() => this.flights.launch(flight, effect, this.context))
  }
}
