import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { Cancelled } from "../../Errors.ts"
import { openPool } from "../assembly/assembly.ts"
import { Join } from "../base/context.ts"
import { type AnyEffect, type AnyExit, type AnyFiber, checkEffect, combineCauses } from "../base/effects.ts"
import { withoutFrames } from "../base/errorClass.ts"
import { blockedOn } from "../base/joinable.ts"
import * as keepAlive from "../base/keepAlive.ts"
import { mustPause, pause } from "../base/pace.ts"
import { report } from "../base/report.ts"
import { interruptionOf, isInterruptible, wasInterrupted } from "../execution/fiberState.ts"
import { stopReason } from "../execution/interruption.ts"
import { shut } from "../pool/closing.ts"
import { run as runTask } from "../pool/offer.ts"
import { hasRoom, wouldOverflow } from "../pool/outlook.ts"
import type { RunSettings } from "../pool/permit.ts"
import type { Pool } from "../pool/pool.ts"
import type { Sizer } from "../sizer/sizer.ts"
import type { Condition } from "../base/condition.ts"
import type { Judge } from "./judges.ts"
import { runOf, type Settings } from "./options.ts"
import { Progress } from "./progress.ts"
import { Reader } from "./reader.ts"
import { none, type Source } from "./source.ts"
import { type Listener, Tasks } from "./tasks.ts"

export interface Plan<I, A> {
  readonly settings: Settings
  readonly source: Source<I>
  readonly task: (item: I, index: number) => Effect.Effect<A, unknown, unknown>
  readonly judge: Judge<A, unknown>
  /** Whether the tasks exist already, and so may fill a pool's queue. Otherwise one waits there at a time. */
  readonly eager?: boolean
  /** Whether the plan may be left pending without keeping the process alive. Its running tasks still do. */
  readonly background?: boolean
  /** What to close the source with, if not with the fan's own exit. */
  readonly sourceExit?: () => AnyExit | undefined
  /** The fiber that counts as stopping the tasks, if not the fan's own. */
  readonly stoppedBy?: () => AnyFiber | undefined
}

/** How many tasks may wait for their own keys' quotas before a source of unknown length is read no further. */
export const mostPassedOver = 1000

/** Whether tasks under these settings run one after another on their caller's fiber. */
export const isInline = ({ concurrency }: Settings, context: Context.Context<never>): boolean =>
  concurrency === 1 && Context.get(context, Join)

/** A pool that follows `size`, and signals each change of it. */
const sizedPool = (size: Sizer<unknown>, context: Context.Context<never>, changed: Condition): Pool =>
  openPool({ size, onEvent: ({ type }) => type === "resized" && changed.signal() }, context)

/**
 * Runs a task for each item of a source, reading an item only when it can be started, until its judge has a result.
 * It has no queue: tasks that must wait do so in their pool, or are not made yet. Every combinator is a fan.
 */
export class Fan<I, A> implements Listener {
  readonly plan: Plan<I, A>
  protected readonly parent: AnyFiber
  private readonly changed: Condition
  protected readonly tasks: Tasks
  private readonly progress: Progress | undefined
  protected inline: boolean
  protected readonly masked: boolean
  /** Applies a sizer that was given as `concurrency`. */
  protected readonly own: Pool | undefined
  private reader: Reader | undefined = undefined
  /** A task that has been made, and for whose key the pool's queue has no room. */
  private held: { readonly task: AnyEffect; readonly run: RunSettings } | undefined = undefined
  protected taken = 0
  protected result: AnyExit | undefined = undefined

  /** `parent` is the fiber that will run it. Signal `changed` when the judge's answers may have changed. */
  constructor(plan: Plan<I, A>, parent: AnyFiber, changed: Condition) {
    const { judge, settings } = plan
    this.plan = plan
    this.parent = parent
    this.changed = changed
    this.tasks = new Tasks(parent, this)
    this.progress = settings.onProgress && new Progress(settings.onProgress, parent.context)
    this.inline = judge.races !== true && isInline(settings, parent.context)
    this.masked = !isInterruptible(parent)
    this.own = settings.sizer && sizedPool(settings.sizer, parent.context, changed)
    if (plan.background !== true) keepAlive.hold()
  }

  /** Starts tasks as there is room for them, until there is a result. Follow it with `finish`. */
  step(): AnyEffect {
    return this.fill() ?? this.changed.until(() => this.fill(), blockedOn(this.parent, this.tasks))
  }

  /** The finalizer: stops the remaining tasks, waits for them, and closes the source. */
  finish(exit: AnyExit): Effect.Effect<void, unknown, unknown> | undefined {
    const { tasks, plan, reader } = this
    this.conclude(exit)
    if (tasks.unsettled.size > 0 || reader?.isActive === true) {
      return Effect.flatMap(this.changed.wait(blockedOn(this.parent, tasks)), () => this.finish(exit) ?? Effect.void)
    }
    if (this.own !== undefined) shut(this.own, Infinity)
    if (plan.background !== true) keepAlive.release()
    const whole = this.withLateFailures(exit)
    const { source } = plan
    const added = whole === exit ? undefined : Effect.asVoid(whole)
    if (source.close === undefined) return added
    return Effect.onExit(added ?? Effect.void, () => Effect.asVoid(source.close!(plan.sourceExit?.() ?? whole)))
  }

  onStarted(): void {
    this.plan.judge.onStarted?.()
  }

  onResult(exit: AnyExit, index: number): void {
    const { judge, source } = this.plan
    const verdict = judge.onResult(exit as Exit.Exit<A, unknown>, index)
    this.progress?.count(exit, source.total ?? (source.ended ? this.taken : undefined))
    if (verdict !== undefined) this.conclude(verdict)
  }

  wake(): void {
    this.changed.signal()
  }

  /** Starts every task that can be started. Gives what the parent is to do next, or nothing if it must wait for a change. */
  protected fill(): AnyEffect | undefined {
    const { judge, source } = this.plan
    while (this.result === undefined && this.hasRoom()) {
      if (this.isStopping) return Effect.suspend(() => this.step())
      if (mustPause(this.parent.context)) return Effect.andThen(pause, () => this.step())
      if (this.held !== undefined) {
        this.start(this.held.task, this.held.run)
        continue
      }
      const item = source.next()
      if (item === none && source.ended) break
      if (item === none) return this.read()
      const run = runOf(this.plan.settings, item, this.taken)
      const task = checkEffect("task", this.plan.task(item, this.taken))
      if (this.inline) return this.runInline(task, run)
      if (!this.hasRoomFor(run)) this.held = { task, run }
      else if (this.result === undefined && !this.isStopping) this.start(task, run)
    }
    const isOver = (source.ended && this.held === undefined) || judge.isDrained === true
    if (isOver && this.tasks.unsettled.size === 0) this.result ??= judge.onEnd()
    return this.result
  }

  protected get isStopping(): boolean {
    return !this.masked && wasInterrupted(this.parent)
  }

  private hasRoom(): boolean {
    const { eager, judge, settings, source } = this.plan
    const { active, slotless } = this.tasks
    if ((source.ended && this.held === undefined) || judge.isDrained === true) return false
    if (active >= settings.concurrency || judge.allows?.(this.taken, this.own) === false) return false
    const pool = settings.pool ?? this.own
    if (pool === undefined || active === 0) return true
    // Rather than have the pool refuse or drop a task, wait for one of ours to end.
    if (wouldOverflow(pool)) return false
    if (this.held !== undefined) return this.hasRoomFor(this.held.run)
    if (slotless === 0) return true
    if (!hasRoom(pool) || this.own !== undefined) return false
    if (typeof settings.each !== "function") return eager === true
    // Later items may have a higher priority, or a key that is not held back.
    return source.total !== undefined || (this.tasks.lastWaitsForKey && slotless < mostPassedOver)
  }

  private hasRoomFor({ key }: RunSettings): boolean {
    return key === undefined || this.tasks.active === 0 || !wouldOverflow(this.plan.settings.pool!, key)
  }

  private start(task: AnyEffect, run: RunSettings): void {
    const { judge, settings } = this.plan
    this.held = undefined
    this.tasks.start(task, this.taken++, run, this.masked && judge.races !== true, this.own, settings.pool)
  }

  private runInline(work: AnyEffect, run: RunSettings): AnyEffect {
    const task = runTask(this.plan.settings.pool, work, run, this.parent)
    const index = this.taken++
    const heard = Effect.onExitPrimitive(task, (exit) => {
      if (this.masked || !this.isCut(exit)) this.onResult(exit, index)
      return undefined
    })
    // An interruption drops the failures that a handler would have caught, so only a judge that outlasts them has one.
    return Effect.andThen(this.plan.judge.settled === undefined ? heard : Effect.exit(heard), () => this.step())
  }

  /** Whether `exit` comes of the caller's interruption. */
  protected isCut(exit: AnyExit): boolean {
    return exit._tag === "Failure" && Cause.hasInterrupts(exit.cause) && wasInterrupted(this.parent)
  }

  /** Has the source read: by the parent itself if the tasks are inline, and otherwise beside them. */
  private read(): AnyEffect | undefined {
    const { judge, source } = this.plan
    if (this.inline) return Effect.andThen(judge.untilDrained?.(source.read!) ?? source.read!, () => this.step())
    return this.readBeside()
  }

  protected readBeside(): undefined {
    this.reader ??= new Reader(this.plan.source.read!, this.tasks, (failure) => this.conclude(failure))
    this.reader.ask()
    return undefined
  }

  /** The losers are stopped at once, before a pool can give the slot that the winner has freed to one of them. */
  private conclude(result: AnyExit): void {
    const { tasks, parent, reader } = this
    if (tasks.stopped) return
    tasks.stopped = true
    this.result ??= result
    this.plan.judge.onOver?.()
    if (tasks.unsettled.size === 0 && reader === undefined) return
    const reason = this.isCut(result)
      ? stopReason(parent)
      : withoutFrames(() => new Cancelled({ reason: "its result was no longer needed" }))
    const by = this.plan.stoppedBy?.() ?? parent
    tasks.stop(reason, by)
    reader?.stop(reason, by)
  }

  /**
   * As in `Effect.forEach`, a failure keeps what else went wrong meanwhile: the caller's interruption, and what stopped
   * tasks failed with. After a race, their defects are reported.
   */
  private withLateFailures(exit: AnyExit): AnyExit {
    const { tasks, parent, result } = this
    if (exit._tag === "Success" || this.plan.judge.races === true) {
      for (const cause of tasks.late) if (Cause.hasDies(cause)) report(parent.context, cause)
      return exit
    }
    const first = result !== exit && result?._tag === "Failure" ? result.cause : undefined
    const interruption = this.masked || this.inline ? undefined : interruptionOf(parent)
    const others = [first, ...tasks.late, interruption].filter((cause) => cause !== undefined)
    return others.length === 0 ? exit : Exit.failCause(others.reduce(combineCauses, exit.cause))
  }
}
