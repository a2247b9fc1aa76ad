import * as Effect from "effect/Effect"
import * as Schedule from "effect/Schedule"
import { type Ambient, captureAmbient } from "../base/ambient.ts"
import type { Condition } from "../base/condition.ts"
import { type AnyEffect, type AnyExit, type AnyFiber, checkEffect, failureIn } from "../base/effects.ts"
import { mustPause, pause } from "../base/pace.ts"
import { firstRun, metadataFor } from "../base/recurrence.ts"
import { type Link, WaitList } from "../base/waitList.ts"
import type { Execution } from "../execution/execution.ts"
import { hasPassed } from "../execution/limits.ts"
import { plainRun, run as runTask } from "../pool/offer.ts"
import { canQueue, findLane, hasRoom, outlook, wouldOverflow } from "../pool/outlook.ts"
import type { Permit, RunSettings } from "../pool/permit.ts"
import { Retrier } from "../retry/retrier.ts"
import { Fan, mostPassedOver, type Plan } from "./fan.ts"
import { runOf } from "./options.ts"
import { Places } from "./places.ts"
import { none } from "./source.ts"

/** An item that has been read, and has no result yet. */
interface Item<I> extends Link<Item<I>> {
  readonly value: I
  readonly index: number
  readonly run: RunSettings
  /** Made at its first failure. */
  retrier?: Retrier
  isPausing?: boolean
}

/**
 * A fan under the option `retry`. Each attempt is a task of its own, and so is each pause. An item has a place under
 * `concurrency` only while an attempt runs or waits for a slot: not while it pauses, or waits for its key.
 */
export class RetryingFan<I, A> extends Fan<I, A> {
  private readonly items = new Map<number, Item<I>>()
  /** The items whose next attempt may be offered. They go before any that is still in the source. */
  private readonly due = new WaitList<Item<I>>()
  /** Due items whose key is held back, and that the pool's queue would refuse or drop. */
  private readonly crowdedOut = new Map<unknown, WaitList<Item<I>>>()
  private readonly places: Places
  private readonly ambient: Ambient = captureAmbient()
  private readonly unobserve: (() => void) | undefined
  /** The items in `due` and `crowdedOut`. */
  private unoffered = 0
  private pausing = 0
  /** 1 while an attempt is being offered, or runs on the caller's fiber. */
  private starting = 0

  constructor(plan: Plan<I, A>, parent: AnyFiber, changed: Condition) {
    super(plan, parent, changed)
    const { each, pool } = plan.settings
    // The caller's fiber cannot wait for one item's key and run another item.
    if (pool !== undefined && typeof each === "function" && plan.judge.inTurn !== true) this.inline = false
    this.places = new Places(pool, () => this.hasPlace)
    // A task can begin to wait for its key at any change of the pool, and a full queue can get room.
    this.unobserve = pool?.observe({
      rested: () => (this.places.hasHolders || this.unoffered > 0 ? changed.signal() : undefined),
    })
  }

  override finish(exit: AnyExit): Effect.Effect<void, unknown, unknown> | undefined {
    this.unobserve?.()
    return super.finish(exit)
  }

  override onResult(exit: AnyExit, index: number, task?: Execution): void {
    this.hear(this.items.get(index)!, exit, task?.room as Permit | undefined)
  }

  protected override fill(): AnyEffect | undefined {
    const { judge, settings, source } = this.plan
    while (this.result === undefined) {
      if (this.isStopping) return Effect.suspend(() => this.step())
      this.places.reclaim(!this.hasPlace)
      if (!this.hasPlace) break
      if (mustPause(this.parent.context)) return Effect.andThen(pause, () => this.step())
      if (this.places.handOver()) continue
      const item = this.takeDue()
      if (item !== undefined && this.inline) return this.attemptInline(item)
      if (item !== undefined) this.attempt(item)
      else if (!this.mayRead) break
      else {
        const value = source.next()
        if (value === none && source.ended) break
        // Beside the tasks, so that a silent source delays no retry.
        if (value === none) return this.readBeside()
        const index = this.taken++
        const read = { value, index, run: runOf(settings, value, index), previous: undefined, next: undefined }
        this.items.set(index, read)
        this.makeDue(read)
      }
    }
    if ((source.ended || judge.isDrained === true) && this.items.size === 0) this.result ??= judge.onEnd()
    return this.result
  }

  /** The items that have no place. */
  private get away(): number {
    return this.pausing + this.unoffered + this.places.vacated
  }

  /** The attempts that wait or run. */
  private get attempts(): number {
    return this.tasks.active - this.pausing
  }

  private get hasPlace(): boolean {
    const { judge, settings } = this.plan
    if (this.attempts - this.places.vacated + this.starting >= settings.concurrency) return false
    return judge.inAnyOrder !== true || judge.allows!(this.taken - this.away, this.own)
  }

  private get mayRead(): boolean {
    const { eager, judge, settings, source } = this.plan
    if (source.ended || judge.isDrained === true || this.due.size > 0) return false
    if (source.total === undefined && this.away >= mostPassedOver) return false
    if (judge.inTurn === true && this.items.size > 0) return false
    if (judge.inAnyOrder !== true && judge.allows?.(this.taken, this.own) === false) return false
    if (!this.places.hasHolders) return true
    // As without `retry`, one task waits for a slot at a time, unless a later one might have a higher priority.
    const isKnown = typeof settings.each === "function" ? source.total !== undefined : eager === true
    return isKnown && this.own === undefined && hasRoom(settings.pool!)
  }

  private makeDue(item: Item<I>): void {
    this.due.push(item)
    this.unoffered++
  }

  /** The next item that the pool would neither refuse nor drop another task for. */
  private takeDue(): Item<I> | undefined {
    const { crowdedOut, due } = this
    for (const [key, list] of crowdedOut) {
      if (this.obstacleTo(list.first!) !== undefined) continue
      if (list.size === 1) crowdedOut.delete(key)
      return list.shift()
    }
    for (let item; (item = due.first) !== undefined;) {
      const obstacle = this.obstacleTo(item)
      if (obstacle === "pool") break
      due.remove(item)
      if (obstacle === undefined) return item
      const key = findLane(this.plan.settings.pool!, item.run.key)?.key ?? item.run.key
      ;(crowdedOut.get(key) ?? crowdedOut.set(key, new WaitList()).get(key)!).push(item)
    }
    return undefined
  }

  /** What keeps an item out of a full queue. With no attempt of ours to wait for, it is left to the pool's `whenFull`. */
  private obstacleTo({ run }: Item<I>): "key" | "pool" | undefined {
    const { pool } = this.plan.settings
    if (pool === undefined || this.attempts === 0 || pool.closed || canQueue(pool, run.key)) return undefined
    const busy = outlook(pool, run)
    if (busy === undefined || "refusal" in busy) return undefined
    return busy.perKey || (run.key !== undefined && wouldOverflow(pool, run.key)) ? "key" : "pool"
  }

  /** The item's next attempt. It takes a place, which the caller gives back by clearing `starting`. */
  private workOf({ index, retrier, value }: Item<I>): AnyEffect {
    this.unoffered--
    this.starting = 1
    const work = checkEffect("task", this.plan.task(value, index))
    if (retrier !== undefined) return metadataFor(work, retrier.metadata)
    this.plan.settings.retry!.budget?.countCall()
    return this.parent.getRef(Schedule.CurrentMetadata).attempt === 0 ? work : metadataFor(work, firstRun())
  }

  private attempt(item: Item<I>): void {
    const { judge, settings } = this.plan
    const work = this.workOf(item)
    if (this.result !== undefined || this.isStopping) return
    const masked = this.masked && judge.races !== true
    const task = this.tasks.start(work, item.index, item.run, masked, this.own, settings.pool)
    this.starting = 0
    if (task.status === "queued") this.places.add(() => (task.status === "queued" ? (task.room as Permit) : undefined))
  }

  private attemptInline(item: Item<I>): AnyEffect {
    let permit: Permit | undefined
    const task = runTask(this.plan.settings.pool, this.workOf(item), item.run, this.parent, (each) => (permit = each))
    const heard = Effect.onExitPrimitive(task, (exit) => {
      this.starting = 0
      if (!this.tasks.stopped && (this.masked || !this.isCut(exit))) this.hear(item, exit, permit)
      return undefined
    })
    return Effect.andThen(Effect.exit(heard), () => this.step())
  }

  /** An attempt or a pause has ended. A failure that is final reaches the judge before the pool's next task starts. */
  private hear(item: Item<I>, exit: AnyExit, permit: Permit | undefined): void {
    if (item.isPausing === true) {
      item.isPausing = false
      this.pausing--
      if (exit._tag === "Success") return this.makeDue(item)
    } else if (exit._tag === "Failure" && failureIn(exit.cause) !== undefined) {
      const policy = this.plan.settings.retry!
      item.retrier ??= new Retrier(hasPassed(item.run) ? { ...policy, attempts: 1 } : policy)
      const pausing = item.retrier.pauseAfter(exit.cause, permit)
      item.isPausing = true
      this.pausing++
      return void this.ambient.runInAsyncScope(() => this.tasks.start(pausing, item.index, plainRun, false))
    }
    this.items.delete(item.index)
    super.onResult(exit, item.index)
  }
}
