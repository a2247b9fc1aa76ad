import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { pipeArguments } from "effect/Pipeable"
import { hasProperty } from "effect/Predicate"
import { Cancelled, Closed } from "../../Errors.ts"
import type { BatcherStats } from "../../shapes/batching.ts"
import { type Ambient, captureAmbient } from "../base/ambient.ts"
import * as check from "../base/check.ts"
import { retained } from "../base/context.ts"
import { Drain, untilDrained } from "../base/drain.ts"
import type { AnyExit, AnyFiber } from "../base/effects.ts"
import * as keepAlive from "../base/keepAlive.ts"
import { afterPause, mustPause } from "../base/pace.ts"
import { specimenKeeper } from "../base/specimens.ts"
import { Tick } from "../base/tick.ts"
import { Alarm, startTimer, stopwatch } from "../base/time.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import { currentRequest } from "../base/workerd.ts"
import { CurrentRun } from "../flight/currentRun.ts"
import type { Conventions } from "../flight/conventions.ts"
import type { Label } from "../flight/flights.ts"
import { countWaiters, removeWaiter, type Waiter, waitersOf } from "../flight/shared.ts"
import type { SharedSpan } from "../flight/span.ts"
import { fail, type Sharer, refuse, waitForAll } from "../flight/wait.ts"
import { type AnyFuture, FutureImpl } from "../future/future.ts"
import { shut } from "../pool/closing.ts"
import { resize } from "../pool/controls.ts"
import { type AssembledPool, openPool } from "../assembly/assembly.ts"
import { carriedBy } from "./carry.ts"
import { Ledger } from "./ledger.ts"
import { type Batcher, type Limits, TypeId } from "./options.ts"
import { type Batch, type Item, newBatch } from "./records.ts"
import { BatchRun, type RunHost } from "./run.ts"
import { boundsOf, limitNames, type Settings } from "./settings.ts"

/** How many batches count as one step of the pace. A short run of them never has to wait for the event loop. */
const batchesPerStep = 64

const labelOf = (name: string | undefined): Label => ({
  what: name === undefined ? "batcher" : `batcher "${name}"`,
  span: "millrace.batch",
  attributes: name === undefined ? {} : { "millrace.batcher": name },
})

const keepSpecimens = /* @__PURE__ */ specimenKeeper((home: RunHost) => {
  const run = new BatchRun(home, newBatch(home.ledger.groupOf(undefined, undefined), 0))
  return [run, new FutureImpl(home.context, run).unref()]
})

/** Enters loads in a ledger, and starts each batch that the ledger gives. */
export class BatcherImpl implements Batcher<unknown, never>, Sharer<Item>, RunHost {
  readonly settings: Settings
  declare fibers: RunHost["fibers"]
  readonly joinable: RunHost = this
  /** Copies `stats` to the metrics of a named batcher. */
  updateMetrics: (() => void) | undefined = undefined
  readonly context: Context.Context<never>
  private readonly creator: Ambient = captureAmbient()
  readonly conventions: Conventions
  readonly label: Label
  readonly ledger: Ledger
  readonly sized: AssembledPool | undefined
  private readonly clock: () => number
  private readonly endOfTick: Tick
  private nextTurn: Tick | undefined = undefined
  private alarm: Alarm | undefined = undefined
  private closing: Drain<Batch> | undefined = undefined
  private keepsAlive = false
  private untilPace = batchesPerStep

  constructor(settings: Settings, creator: Context.Context<never>, conventions: Conventions, label?: Label) {
    const context = (this.context = retained(creator))
    this.settings = settings
    this.conventions = conventions
    this.label = label ?? labelOf(settings.name)
    this.ledger = new Ledger(settings.bounds, settings.shareInFlight, conventions)
    this.sized = settings.sizer && openPool({ size: settings.sizer }, context)
    this.clock = stopwatch(context)
    this.endOfTick = new Tick(conventions.atEndOfTick, () => this.flush())
    keepSpecimens(this)
  }

  get [TypeId](): typeof TypeId {
    return TypeId
  }

  get name(): string | undefined {
    return this.settings.name
  }

  pipe(): never {
    return pipeArguments(this, arguments) as never
  }

  /** Takes one load, and gives its item unless it is refused. Throws what the user's functions throw. */
  load(input: unknown, waiter: Waiter): Item | undefined {
    const item = this.add(input, waiter)
    this.dispatch()
    return item
  }

  /** No batch starts until all the inputs are in, so equal keys among them meet. */
  loadMany(inputs: ReadonlyArray<unknown>): Effect.Effect<Array<AnyExit>, Closed> {
    if (this.closing !== undefined) return Effect.fail(this.refusal())
    return waitForAll(this, inputs, this.add.bind(this), () => this.dispatch())
  }

  /** `load`, but it starts nothing: call `dispatch` afterwards. */
  add(input: unknown, waiter: Waiter): Item | undefined {
    if (this.closing !== undefined) return refuse(waiter, this.refusal())
    const { conventions, ledger } = this
    const { carry, groupBy, key: keyOf, weigh } = this.settings
    const key = conventions.stableKey(keyOf === undefined ? input : keyOf(input))
    const name = groupBy && conventions.stableKey(groupBy(input))
    const weight = weigh === undefined ? 0 : check.between("The result of weigh", weigh(input), 0, Infinity)
    const group = ledger.groupOf(name, carry && carriedBy(carry, waiter.context))
    const item = ledger.add(
      group,
      keyOf === undefined ? conventions.stableKey(input) : input,
      key,
      weight,
      waiter,
      this.now(),
    )
    item.batch?.span?.link(waiter)
    keepAlive.join()
    const request = currentRequest()
    if (request !== undefined) item.request = request
    return item
  }

  leave(item: Item, waiter: Waiter, reason: unknown, by?: AnyFiber): AnyFuture | undefined {
    if (!removeWaiter(item, waiter)) return undefined
    const work = this.ledger.withdraw(item)?.work
    work?.stop(reason, "cancelled", by)
    this.dispatch()
    return work
  }

  /** Gives a failure to all who wait for an item, and counts them unless the batch was cancelled. */
  fail(item: Item, cause: Cause.Cause<unknown>): void {
    const cancelled = cause.reasons.every(
      (reason) => reason._tag === "Interrupt" || (reason._tag === "Fail" && reason.error instanceof Cancelled),
    )
    if (!cancelled) this.ledger.failed += countWaiters(item)
    fail(item, cause)
  }

  /** The span of the batch that has an item, once that runs. */
  spanOf(item: Item): SharedSpan | undefined {
    return item.batch?.span
  }

  flush(): void {
    this.ledger.expire(Infinity)
    this.dispatch()
  }

  configure(limits: Limits): void {
    warnOfUnknown(check.record("options", limits), limitNames)
    const { ledger, sized } = this
    const before = ledger.bounds
    const { concurrency = before.concurrency } = limits
    const size = concurrency === "unbounded" ? Infinity : check.limit("concurrency", concurrency, 1)
    const { maxSize, maxWait, maxWeight } = (ledger.bounds = boundsOf(
      limits,
      sized === undefined ? size : Infinity,
      this.settings.weigh !== undefined,
      before,
    ))
    const reshaped = maxSize !== before.maxSize || maxWeight !== before.maxWeight || maxWait !== before.maxWait
    if (reshaped && this.closing === undefined) {
      const reason = new Cancelled({ reason: `the ${this.label.what} was reconfigured` })
      for (const batch of ledger.repack(this.now()).toReversed()) batch.work?.stop(reason)
    }
    if (limits.concurrency !== undefined && sized !== undefined) {
      sized.sizing!.stop()
      resize(sized, size)
    }
    this.dispatch()
  }

  /** Sends what is pending, cancels what is left after `grace`, and gives the wait for the last batch to end. */
  close(grace: number, caller: Context.Context<never>): Effect.Effect<void> {
    const { ledger } = this
    const closing = (this.closing ??= new Drain())
    const own = ledger.active.toArray().find((batch) => batch === Context.get(caller, CurrentRun))
    const admitted = ledger.admit(Infinity, this.now())
    ledger.expire(Infinity)
    const timer = grace === 0 ? undefined : startTimer(this.context, grace, () => this.cancel(own))
    if (grace === 0) this.cancel(own)
    announce(admitted)
    const isEmpty = (): boolean => ledger.queued === 0 && ledger.active.size === 0
    const wake = (): void => {
      timer?.cancel()
      if (this.sized !== undefined) shut(this.sized, 0)
    }
    closing.add({ isOver: isEmpty, wake })
    this.dispatch()
    // A batch that is yet to go out may need the slot of the one that asks.
    const isAlone = (excused: ReadonlySet<Batch>): boolean =>
      ledger.active.toArray().every((batch) => batch.inputs === undefined || excused.has(batch))
    return untilDrained(closing, own, own === undefined ? isEmpty : isAlone)
  }

  stats(): BatcherStats {
    return this.ledger.stats(this.closing !== undefined)
  }

  /** Does what the ledger now allows, and arranges to be called when time allows more. Every change ends with this. */
  dispatch(): void {
    const { ledger } = this
    for (;;) {
      if (ledger.blocked.size > 0) announce(ledger.admit(ledger.bounds.queue, this.now()))
      if (!ledger.canStart) break
      if (this.untilPace === 0 && mustPause(this.context)) {
        this.dispatchLater()
        break
      }
      this.untilPace = (this.untilPace || batchesPerStep) - 1
      const run = new BatchRun(this, ledger.take())
      this.creator.runInAsyncScope(() => run.start())
    }
    if (ledger.bounds.maxWait === 0 && ledger.filling.size > 0) this.endOfTick.ask(this.context)
    else this.endOfTick.cancel()
    if (ledger.bounds.maxWait > 0 || this.alarm !== undefined) this.setAlarm()
    if (this.keepsAlive !== ledger.queued > 0) {
      this.keepsAlive = !this.keepsAlive
      if (this.keepsAlive) keepAlive.hold()
      else keepAlive.release()
    }
    this.updateMetrics?.()
    this.closing?.check()
  }

  dispatchLater(): void {
    this.nextTurn ??= new Tick(afterPause, () => this.dispatch())
    this.nextTurn.ask(this.context)
  }

  private setAlarm(): void {
    this.alarm ??= new Alarm(this.context, (at) => {
      this.ledger.expire(Math.max(at, this.clock()))
      this.dispatch()
    })
    this.alarm.set(this.ledger.deadline, this.now())
  }

  /** Without a `maxWait` the time does not matter, and is not read. */
  private now(): number {
    return this.ledger.bounds.maxWait === 0 ? Infinity : this.clock()
  }

  private refusal(): Closed {
    return new Closed({ what: this.label.what })
  }

  /** Stops every batch but `spared`. Those that have not gone out go first, so that none takes a slot that is freed. */
  private cancel(spared: Batch | undefined): void {
    const { ledger } = this
    const reason = new Cancelled({ reason: `the ${this.label.what} was closed` })
    const unsent = ledger.unsent().map((batch) => ledger.retire(batch))
    for (const batch of ledger.active.toArray().toReversed()) if (batch !== spared) batch.work!.stop(reason)
    for (const item of unsent.flatMap(({ items }) => items.toArray())) fail(item, Cause.fail(reason))
    this.dispatch()
  }
}

/** The machinery behind a batcher. */
export const batcherOf = (self: object): BatcherImpl =>
  hasProperty(self, TypeId) ? (self as BatcherImpl) : check.refuse("self", "a batcher", self)

const announce = (admitted: ReadonlyArray<Item>): void => {
  for (const item of admitted) for (const waiter of waitersOf(item)) waiter.admitted?.()
}
