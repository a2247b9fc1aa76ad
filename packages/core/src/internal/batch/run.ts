import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { MissingResult } from "../../Errors.ts"
import { type AnyEffect, type AnyExit, checkEffect } from "../base/effects.ts"
import { isTracing } from "../base/trace.ts"
import type { RequestHandle } from "../base/workerd.ts"
import { CurrentRun } from "../flight/currentRun.ts"
import type { Conventions } from "../flight/conventions.ts"
import type { Label } from "../flight/flights.ts"
import { countWaiters, waitersOf } from "../flight/shared.ts"
import { SharedSpan } from "../flight/span.ts"
import { succeed } from "../flight/wait.ts"
import type { Joinable } from "../base/joinable.ts"
import { renewBudget } from "../execution/fiberState.ts"
import { PromiseTask } from "../execution/promiseTask.ts"
import { FutureImpl, type Owner } from "../future/future.ts"
import { enterEither, offer, plainRun } from "../pool/offer.ts"
import { currentPermit } from "../pool/permit.ts"
import type { Pool } from "../pool/pool.ts"
import { workerOf } from "../worker/ledger.ts"
import { withCarried } from "./carry.ts"
import type { Ledger } from "./ledger.ts"
import type { Batch, Item } from "./records.ts"
import { missing, type Reader, readerOf } from "./results.ts"
import type { Settings } from "./settings.ts"

/** What a run needs of its batcher. */
export interface RunHost extends Joinable {
  readonly settings: Settings
  readonly context: Context.Context<never>
  readonly conventions: Conventions
  readonly label: Label
  readonly ledger: Ledger
  /** Limits the batches if `concurrency` is a sizer. */
  readonly sized: Pool | undefined
  readonly updateMetrics: (() => void) | undefined
  fail(item: Item, cause: Cause.Cause<unknown>): void
  dispatch(): void
  dispatchLater(): void
}

const enter = (request: RequestHandle): Effect.Effect<void> =>
  Effect.callback((resume) => request.run(() => resume(Effect.void)))

/** Takes one batch from its slot, through the batch function, to the answers of its callers. */
export class BatchRun implements Owner<unknown, unknown> {
  private readonly home: RunHost
  private readonly batch: Batch
  /** In workerd, a request that waits for the batch. The one that has freed its slot may be about to end. */
  private readonly request: RequestHandle | undefined

  constructor(home: RunHost, batch: Batch) {
    this.home = home
    this.batch = batch
    this.request = batch.items.first?.request
  }

  /** Calls the batch function: at once, or as a task of the pools that it needs. */
  start(): void {
    const { batch, home, request } = this
    const { carry, pool, promised } = home.settings
    const hasFiber = !promised || request !== undefined
    const context = hasFiber
      ? Context.add(withCarried(home.context, carry, batch.group.services), CurrentRun, batch)
      : home.context
    const future = (batch.work = new FutureImpl<unknown, unknown>(context, this))
    const work = hasFiber
      ? this.onFiber()
      : new PromiseTask((execution) => (this.call(execution.taskContext) as PromiseTask<unknown>).invoke(execution))
    if (hasFiber) future.joinable = home
    request?.watch((reason) => future.giveUp(reason))
    if (pool === undefined && home.sized === undefined) future.start(work)
    else offer(enterEither(home.sized, pool, future, plainRun), work, false)
  }

  /** Gives each caller its part of the outcome. */
  onSettled(exit: AnyExit): void {
    const { batch } = this
    const { conventions, ledger, updateMetrics } = this.home
    let cause = exit._tag === "Failure" ? exit.cause : undefined
    let read: Reader | undefined
    if (batch.work!.ended) ledger.release(batch)
    if (batch.stage !== "over") {
      ledger.retire(batch)
      try {
        if (exit._tag === "Success") read = readerOf(exit.value, batch, conventions)
      } catch (defect) {
        cause = Cause.die(defect)
      }
    }
    batch.span?.end(cause === undefined ? exit : Exit.failCause(cause))
    updateMetrics?.()
    for (let position = 0, item = batch.items.first; item !== undefined; item = item.next, position++) {
      if (cause !== undefined) this.home.fail(item, cause)
      else if (read !== undefined && countWaiters(item) > 0) this.answer(item, position, read)
    }
  }

  onEnded(): void {
    this.request?.unwatch()
    this.home.ledger.release(this.batch)
    this.home.dispatch()
  }

  /** The batch has every slot that it needs, and takes no more inputs. Gives them. */
  private send(): Array<unknown> {
    const { home } = this
    const inputs = home.ledger.send(this.batch)
    // The room in the queue is given away only after this batch has begun, so that none overtakes it.
    if (home.ledger.blocked.size > 0) home.dispatchLater()
    home.updateMetrics?.()
    return inputs
  }

  private onFiber(): AnyEffect {
    const call = Effect.withFiber((fiber) => {
      if (this.batch.stage !== "starting") return Effect.void
      const effect = this.call(fiber.context)
      // The batch counts as sent, so the fiber must not yield before the effect's first step.
      renewBudget(fiber)
      return effect
    })
    return this.request === undefined ? call : Effect.andThen(enter(this.request), call)
  }

  private call(context: Context.Context<never>): AnyEffect {
    const { batch } = this
    const { conventions, label, settings } = this.home
    const { pool, promised, run } = settings
    const inputs = this.send()
    if (!promised && isTracing(context)) {
      const attributes = { ...label.attributes, "millrace.batch.size": inputs.length }
      const waiters = batch.items.toArray().flatMap(waitersOf)
      batch.span = new SharedSpan(context, label.span, attributes, waiters)
    }
    const worker = pool && workerOf(currentPermit(context))
    const effect = checkEffect(
      "The result of a batch function",
      run(inputs, { group: conventions.stableKey(batch.group.name), worker }),
    )
    return batch.span?.around(effect) ?? effect
  }

  private answer(item: Item, position: number, read: Reader): void {
    const { conventions, settings } = this.home
    const { whenMissing } = settings
    let result: unknown
    let exit: AnyExit | undefined
    try {
      result = read(settings.key === undefined ? item.input : item.key, position)
      if (result !== missing) exit = conventions.exitOf(result)
      else if (whenMissing === undefined) exit = Exit.fail(new MissingResult({ key: item.key }))
      else result = whenMissing(item.input)
    } catch (defect) {
      exit = Exit.die(defect)
    }
    if (exit?._tag === "Failure") this.home.fail(item, exit.cause)
    else succeed(item, exit === undefined ? result : exit.value)
  }
}
