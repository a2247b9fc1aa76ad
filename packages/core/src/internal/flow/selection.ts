/** Gets one execution a permit of whichever of several pools can start it first, as `select` does for channels. */
import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as Exit from "effect/Exit"
import { AllFailed, Closed, PoolFull } from "../../Errors.ts"
import type { Cost } from "../../shapes/quota.ts"
import type { Outcome } from "../../shapes/task.ts"
import type { AssembledPool } from "../assembly/assembly.ts"
import type { Ambient } from "../base/ambient.ts"
import type { AnyEffect, AnyExit } from "../base/effects.ts"
import { withoutFrames } from "../base/errorClass.ts"
import { defer, stopwatch } from "../base/time.ts"
import { Execution, type RoomIssuer } from "../execution/execution.ts"
import type { Limits } from "../execution/limits.ts"
import { startOverdue, withdraw } from "../pool/controls.ts"
import { plainRun } from "../pool/offer.ts"
import { canBorrow, canQueue, outlook } from "../pool/outlook.ts"
import { currentPermit, type Permit, type RunSettings } from "../pool/permit.ts"

/** One of the pools to choose from. */
export interface Choice {
  /** Its place in the caller's list. */
  readonly index: number
  readonly pool: AssembledPool
  readonly run: RunSettings
  /** The task on whose behalf the pool is asked. Default: the execution's current task. */
  readonly parent?: Permit | undefined
}

/** A request to one pool. It belongs to a `StandIn` until it wins. */
interface Bid extends Permit {
  choice: Choice
}

/** What a pool refuses, cancels or drops in place of the real execution, which may still start elsewhere. */
class StandIn extends Execution {
  declare room: Bid
  private readonly selection: PoolSelection

  constructor(selection: PoolSelection, context: Context.Context<never>) {
    super(context)
    this.selection = selection
    this.unref()
  }

  override willWait(): Ambient | undefined {
    return this.selection.willWait()
  }

  /** A busy pool that was only asked whether it is free has rejected nothing. */
  override end(status: Outcome, exit: AnyExit): void {
    const isPassedOver = !this.room.request.wait && isFull(exit)
    if (isPassedOver) this.room.rejected = undefined
    super.end(isPassedOver ? "cancelled" : status, exit)
  }

  protected override onEnded(): void {
    this.selection.lose(this.room, this.exit!)
  }
}

const errorOf = (exit: AnyExit): unknown => (exit._tag === "Failure" ? Cause.squash(exit.cause) : undefined)

const isFull = (exit: AnyExit): boolean => errorOf(exit) instanceof PoolFull

const retryAfterOf = (error: unknown): number => (error as Partial<PoolFull> | undefined)?.retryAfter ?? Infinity

/** The error when no pool took a task: `PoolFull` with the earliest `retryAfter` if one was only busy. */
const refusalOf = (errors: ReadonlyArray<unknown>): unknown => {
  const [full] = errors.filter((error) => error instanceof PoolFull).sort((a, b) => retryAfterOf(a) - retryAfterOf(b))
  if (full === undefined) return new AllFailed({ errors })
  const retryAfter = Math.min(...errors.map(retryAfterOf))
  const { perKey, pool, queue, reason } = full
  return retryAfter < retryAfterOf(full) ? new PoolFull({ perKey, pool, queue, reason, retryAfter }) : full
}

/**
 * First asks the pools in order whether they can start the task now. If none can, it waits in the queue of each. The
 * first to give it a slot wins, and the other bids leave the books in that same step, so they take nothing from a gate.
 * Until there is a winner, it stands in for the execution's pool.
 */
export class PoolSelection implements RoomIssuer {
  readonly hasNext = true
  /** The pool that gave the slot. */
  winner: Choice | undefined = undefined
  /** Whether the execution failed because no pool took it. */
  refused = false
  /** The milliseconds from the offer to the start, once the task has started. */
  waited = 0
  private readonly now: () => number
  private readonly offeredAt: number
  /** Why each pool has not taken the task, by its index. */
  private readonly reasons = new Map<number, () => unknown>()
  private readonly execution: Execution
  private readonly limits: Limits
  private readonly unasked: Array<Choice>
  /** Those that cannot start the task now, but may later. */
  private readonly busy: Array<Choice> = []
  private readonly bids = new Set<Bid>()
  /** The losers, which their pools have yet to hear of. */
  private readonly withdrawn: Array<Bid> = []
  private isOver = false
  private isQueueing = false
  private ambient: Ambient | undefined = undefined

  /** No pool may be among the `choices` twice. The `limits` are by default those of the first. */
  constructor(execution: Execution, choices: ReadonlyArray<Choice>, limits: Limits = choices[0]?.run ?? plainRun) {
    this.execution = execution
    this.unasked = [...choices]
    this.limits = { timeout: limits.timeout, queueTimeout: limits.queueTimeout, runLimit: limits.runLimit }
    this.now = stopwatch(execution.context)
    this.offeredAt = this.now()
  }

  /** The errors of the pools that did not take the task, by index. */
  get errors(): Array<[index: number, error: unknown]> {
    return Array.from(this.reasons, ([index, error]): [number, unknown] => [index, error()]).sort(([a], [b]) => a - b)
  }

  /** Has `work` start on the winner, which may be before this returns. */
  offer(work: AnyEffect): void {
    const { execution } = this
    if (execution.ended) return
    execution.room = { pool: this }
    execution.work = work
    execution.limitBy(this.limits)
    this.advance()
  }

  willWait(): Ambient | undefined {
    return (this.ambient ??= this.execution.willWait(this.limits))
  }

  /** Called in the middle of a ledger's decision, so it only changes books. */
  private choose(bid: Bid): void {
    if (this.isOver) return
    const { execution } = this
    this.winner = bid.choice
    this.bids.delete(bid)
    bid.execution = execution
    execution.room = bid
    this.withdrawAll()
    // The winner may wait for a worker, or be cancelled before it runs.
    if (this.withdrawn.length > 0) defer(execution.context, () => this.proceedAfter())
  }

  private start(winner: Bid): void {
    this.waited = this.now() - this.offeredAt
    this.proceedAfter()
    winner.execution?.start()
  }

  lose(bid: Bid, exit: AnyExit): void {
    if (!this.bids.delete(bid)) return
    this.reasons.set(bid.choice.index, () => errorOf(exit))
    if (!bid.request.wait && isFull(exit)) this.busy.push(bid.choice)
    this.advance()
  }

  stopping(): void {}

  settle(): void {}

  release(): void {
    this.withdrawAll()
  }

  /** Tells the losers' pools, which give what the bids held up to other tasks. */
  proceedAfter(): void {
    const { execution } = this
    const status = this.winner === undefined && execution.status === "timedOut" ? "timedOut" : "cancelled"
    for (const { execution: standIn, pool } of this.withdrawn.splice(0)) {
      standIn?.end(status, (this.winner === undefined && execution.exit) || Exit.void)
      pool.dispatch()
    }
  }

  awaitedIn(): undefined {}

  private withdrawAll(): void {
    this.isOver = true
    for (const bid of this.bids) {
      withdraw(bid.choice.pool, bid)
      this.withdrawn.push(bid)
    }
    this.bids.clear()
  }

  /** Goes on until a bid is out, or no pool is left. */
  private advance(): void {
    if (this.isQueueing) return
    const isStuck = (): boolean => !this.isOver && this.bids.size === 0
    try {
      while (isStuck() && this.unasked.length > 0) this.ask(this.unasked.shift()!)
      if (isStuck()) this.queue(this.busy.splice(0).filter(({ run }) => run.wait))
      if (!isStuck()) return
      this.refused = true
      this.execution.end("failed", Exit.fail(refusalOf(this.errors.map(([, error]) => error))))
    } catch (defect) {
      this.execution.end("failed", Exit.die(defect))
    }
  }

  /** Bids for a start now, unless the pool's books say no already. */
  private ask(choice: Choice): void {
    const { index, pool, run } = choice
    if (this.canBorrow(choice)) return this.bid(choice, false)
    if (pool.closed) return void this.reasons.set(index, () => new Closed({ what: pool.label }))
    // Those who have waited come first.
    startOverdue(pool)
    const answer = outlook(pool, run)
    // With no other pool to fall back on, the task can wait at once, which spares a store one question.
    if (answer === undefined) return this.bid(choice, run.wait && this.unasked.length + this.busy.length === 0)
    if ("refusal" in answer) return void this.reasons.set(index, () => withoutFrames(() => answer.refusal.error()))
    this.reasons.set(index, () => answer.error())
    this.busy.push(choice)
  }

  /** Waits in every queue that has room. Only if all are full may a pool drop another task, or run this one outside. */
  private queue(busy: ReadonlyArray<Choice>): void {
    const roomy = busy.filter((choice) => canQueue(choice.pool, choice.run.key) || this.canBorrow(choice))
    const lenient = busy.filter(({ pool }) => pool.policies.whenFull !== "reject").slice(0, 1)
    this.isQueueing = true
    try {
      for (const choice of roomy.length > 0 ? roomy : lenient) this.bid(choice, true)
    } finally {
      this.isQueueing = false
    }
  }

  private bid(choice: Choice, wait: boolean): void {
    if (this.isOver) return
    const { pool, run } = choice
    const standIn = new StandIn(this, this.execution.context)
    // The pool would refuse a unit that only the other pools count, so it sees the cost once the bid is on its books.
    const request = { ...run, ...this.limits, wait, cost: undefined as Cost | undefined }
    const bid = pool.enter(standIn, request) as Bid
    bid.choice = choice
    bid.onSlot = () => this.choose(bid)
    bid.starter = { start: () => this.start(bid) }
    request.cost = run.cost
    bid.ambient = this.ambient
    if (this.isOver) return standIn.end("cancelled", Exit.void)
    this.bids.add(bid)
    pool.offer(bid, this.parentFor(choice), true)
  }

  private parentFor({ parent }: Choice): Permit | undefined {
    return parent ?? currentPermit(this.execution.context)
  }

  private canBorrow(choice: Choice): boolean {
    return canBorrow(choice.pool, this.parentFor(choice))
  }
}
