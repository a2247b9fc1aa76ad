import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import type { Cancelled } from "../../Errors.ts"
import type { Outcome } from "../../shapes/task.ts"
import type { Ranked } from "../rankedList.ts"
import { type Observer, Task } from "../task.ts"
import { startTimer, type Timer } from "../time.ts"
import type { Entry } from "../waitList.ts"
import type { Lane } from "./backlog.ts"
import { CurrentTask } from "./currentTask.ts"
import type { Dispatcher } from "./dispatcher.ts"
import type { Kin } from "./loans.ts"
import type { RunSettings } from "./settings.ts"
import type { Worker } from "./workers.ts"

export type AnyTask = PoolTask<unknown, unknown>

/** Work that a task has done for it on another pool. Whoever waits for the task waits for that too. */
export interface StandIn {
  /** Gives what undoes it. */
  attend(waiter: AnyTask): () => void
}

/**
 * - `blocked`: in the backlog, but not admitted to the queue yet.
 * - `queued`: in the backlog, and admitted.
 * - `seated`: holds a slot of its own.
 * - `borrowing`: holds the slot of a task that waits for it.
 * - `outside`: runs in the caller, and holds no slot.
 */
export type Place = "nowhere" | "blocked" | "queued" | "seated" | "borrowing" | "outside"

/**
 * A task with its place in a pool. It passes each step of its life on to the dispatcher. The fields that only some
 * features use are only declared, and take no room in other tasks.
 */
export class PoolTask<A, E> extends Task<A, E> implements Ranked<AnyTask> {
  readonly pool: Dispatcher
  readonly priority: number
  readonly key: unknown
  /** Numbers the pool's tasks in order of arrival. */
  readonly order: number
  /** These two times are kept only for a monitor. */
  declare arrivedAt: number | undefined
  declare startedAt: number | undefined
  started = false
  place: Place = "nowhere"
  admission: "pending" | "accepted" | "rejected" = "pending"
  /**
   * The task, on any pool, that submitted this one, or else came to wait for it before it began. Cleared at the end,
   * so a chain of tasks keeps no history.
   */
  parent: AnyTask | undefined = undefined
  /** The first `parent`, if another has taken its place. It is still an ancestor. */
  declare submitter: AnyTask | undefined
  /** Whether `parent` waits for this task. */
  awaited = false
  /** Whether it was a ticket, and may not begin yet. */
  held = false

  previous: AnyTask | undefined = undefined
  next: AnyTask | undefined = undefined
  /** Its entry in a second list: of the blocked, of the arrivals, or of those who wait for a worker. */
  entry: Entry<AnyTask> | undefined = undefined
  lane: Lane | undefined = undefined
  declare kin: Kin | undefined
  declare standIn: StandIn | undefined
  declare equipment: Worker | undefined
  /** Waiting tasks of other pools that hold this one up. They find a lender if someone comes to wait for this one. */
  declare stranded: Set<AnyTask> | undefined

  declare private strandedOn: AnyTask | undefined
  private announced = false
  declare private killTimer: Timer | undefined

  constructor(
    pool: Dispatcher,
    effect: Effect.Effect<A, E, unknown>,
    context: Context.Context<never>,
    settings: RunSettings,
    observer: Observer<A, E> | undefined,
    order: number,
  ) {
    super(effect, context, observer)
    this.pool = pool
    this.priority = settings.priority
    this.key = settings.key
    this.runLimit = settings.runLimit
    this.order = order
  }

  override get context(): Context.Context<never> {
    return Context.add(this.caller, CurrentTask, this.erased)
  }

  /** The pool's lists hold tasks of all types, and never look at a result. */
  get erased(): AnyTask {
    return this as unknown as AnyTask
  }

  override await(listener: (exit: Exit.Exit<A, E | Cancelled>) => void, waiter: Context.Context<never>): () => void {
    const unlisten = super.await(listener, waiter)
    const unclaim = this.pool.attend(this.erased, Context.get(waiter, CurrentTask))
    return () => {
      unlisten()
      unclaim?.()
    }
  }

  strandOn(waiter: AnyTask | undefined): void {
    this.strandedOn?.stranded!.delete(this.erased)
    this.strandedOn = waiter
    if (waiter !== undefined) (waiter.stranded ??= new Set()).add(this.erased)
  }

  /** Lets `submit` return. */
  announce(refusal?: Exit.Exit<never, E>): void {
    if (this.announced || this.observer?.onAdmitted === undefined) return
    this.announced = true
    if (refusal !== undefined) this.observed = true
    this.observer.onAdmitted(this, refusal)
  }

  /** Whether `submit` still waits. */
  get unannounced(): boolean {
    return !this.announced && this.observer?.onAdmitted !== undefined
  }

  protected override onStarting(): void {
    this.started = true
    this.pool.monitor?.started(this.erased)
  }

  protected override onLaunched(): void {
    if (this.pool.rate !== undefined) this.pool.launched(this.erased)
  }

  protected override onStopping(): void {
    this.killTimer = startTimer(this.caller, this.pool.settings.killTimeout, () => {
      this.pool.giveUpOn(this.erased)
      this.abandon()
    })
  }

  protected override onEnding(): void {
    this.killTimer?.cancel()
    if (this.strandedOn !== undefined) this.strandOn(undefined)
    this.pool.ending++
    this.pool.release(this.erased)
  }

  protected override onSettling(status: Outcome, exit: Exit.Exit<A, E | Cancelled>): void {
    this.pool.tally[this.admission === "rejected" ? "rejected" : status]++
    this.pool.monitor?.settled(this.erased, status, exit)
    this.announce(this.admission === "accepted" || this.started ? undefined : (exit as Exit.Exit<never, E>))
  }

  protected override onEnded(): void {
    this.parent = this.worker = undefined
    if (this.submitter ?? this.standIn) this.submitter = this.standIn = undefined
    // If a waiter of another task has cancelled this one, it may be about to cancel the next as well.
    if (--this.pool.ending === 0 || this.started) this.pool.proceed()
  }
}
