import type * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as Exit from "effect/Exit"
import type { Outcome } from "../../shapes/task.ts"
import type { AnyEffect, AnyExit, AnyFiber } from "../base/effects.ts"
import type { Joinable } from "../base/joinable.ts"
import { type Link, WaitList } from "../base/waitList.ts"
import { Execution } from "../execution/execution.ts"
import { isTimed } from "../execution/limits.ts"
import { childContext } from "../execution/parentage.ts"
import { stopAll } from "../future/future.ts"
import { enterEither, offer, plainRun } from "../pool/offer.ts"
import type { Permit, RunSettings } from "../pool/permit.ts"
import type { Pool } from "../pool/pool.ts"

/** Who hears of the tasks' steps. */
export interface Listener {
  onStarted(): void
  onResult(exit: AnyExit, index: number, task: Execution): void
  /** A task has ended, or has its slot. */
  wake(): void
}

class FanTask extends Execution implements Link<FanTask> {
  previous: FanTask | undefined = undefined
  next: FanTask | undefined = undefined
  /** Its permit, while it waits for a pool's slot or runs without one. */
  declare slotless: Permit | undefined
  /** It is let go when the task is stopped and not waited for, or work that never ends would keep all results. */
  protected tasks: Tasks | undefined
  private readonly index: number

  constructor(tasks: Tasks, index: number) {
    super(tasks.context)
    this.tasks = tasks
    this.index = index
  }

  /** As in `Effect.forEach`, a failure that is known already gets no fiber, whose end nobody would be seen to observe. */
  protected override perform(work: AnyEffect): void {
    if ((work as Partial<AnyExit>)._tag === "Failure" && Exit.isExit(work)) this.finish(work)
    else super.perform(work)
  }

  protected override onSettled(exit: AnyExit, status: Outcome): void {
    const tasks = this.tasks!
    tasks.unsettled.remove(this)
    if (!tasks.stopped) tasks.listener.onResult(exit, this.index, this)
    else if (status === "failed" && exit._tag === "Failure") tasks.late.push(exit.cause)
    if (this.ended) return
    if (tasks.stopped) this.tasks = this.joinable = undefined
    tasks.listener.wake()
  }

  protected override onLateFailure(cause: Cause.Cause<unknown>): void {
    if (this.tasks?.stopped === true) this.tasks.late.push(cause)
    else super.onLateFailure(cause)
  }

  protected override onEnded(): void {
    const { tasks } = this
    if (tasks === undefined) return
    tasks.active--
    this.countSlot()
    tasks.listener.wake()
  }

  protected countSlot(): void {
    if (this.slotless === undefined) return
    this.tasks!.slotless--
    this.slotless = undefined
  }
}

class PooledTask extends FanTask {
  override start(): this {
    if (this.status !== "queued") return this
    this.tasks!.listener.onStarted()
    if (this.slotless!.place !== "outside") this.countSlot()
    super.start()
    // Only now, so that the task that is offered next starts after this one.
    this.tasks?.listener.wake()
    return this
  }
}

/** For `specimenKeeper`. */
export const specimensOf = (unused: Tasks): Array<object> => [new FanTask(unused, 0).unref(), unused.unsettled, unused]

/** The tasks that one combinator has started, each as a child of its caller. */
export class Tasks implements Joinable {
  /** Those that have not ended. One that has timed out keeps its place under `concurrency` until it has. */
  active = 0
  /** How many wait for a pool's slot, or run without one. */
  slotless = 0
  stopped = false
  declare fibers: Set<AnyFiber> | undefined
  readonly unsettled: WaitList<FanTask> = new WaitList()
  /** What they failed with after they were stopped. */
  readonly late: Array<Cause.Cause<unknown>> = []
  readonly context: Context.Context<never>
  readonly listener: Listener
  private readonly parent: AnyFiber

  constructor(parent: AnyFiber, listener: Listener) {
    this.context = childContext(parent)
    this.parent = parent
    this.listener = listener
  }

  /** Whether the newest task waits for its key, so that a later one might pass it. */
  get lastWaitsForKey(): boolean {
    return this.unsettled.last?.slotless?.lane.inTurn === false
  }

  /** A task inherits `masked` unless it has a time limit of its own. */
  start(work: AnyEffect, index: number, run: RunSettings, masked: boolean, own?: Pool, shared?: Pool): Execution {
    if (own === undefined && shared === undefined) {
      const task = this.add(new FanTask(this, index), run, masked)
      if (run !== plainRun) task.limitBy(run)
      this.listener.onStarted()
      return task.start(work)
    }
    const task = new PooledTask(this, index)
    // The fan offers its own pool one task more than fits, so that one must wait.
    task.slotless = enterEither(own, shared, task, run, own && { ...run, wait: true })
    this.slotless++
    offer(this.add(task, run, masked).slotless!, work, true)
    return task
  }

  stop(reason: unknown, by: AnyFiber): void {
    stopAll(this.unsettled.toArray(), reason, "cancelled", by)
  }

  private add(task: FanTask, run: RunSettings, masked: boolean): FanTask {
    if (run !== plainRun) task.parent = this.parent
    if (masked && !isTimed(run)) task.masked = true
    if (this.parent.cache.supervisor !== undefined) task.joinable = this
    this.unsettled.push(task)
    this.active++
    return task
  }
}
