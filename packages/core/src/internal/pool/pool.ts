import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { pipeArguments } from "effect/Pipeable"
import { Cancelled } from "../../Errors.ts"
import type { TaskPool } from "../../TaskPool.ts"
import * as check from "../check.ts"
import * as keepAlive from "../keepAlive.ts"
import type { KeyMap } from "../keyMap.ts"
import { startTimer, type Timer } from "../time.ts"
import { waitFor } from "../work.ts"
import type { Lane } from "./backlog.ts"
import { Dispatcher } from "./dispatcher.ts"
import { lenderFor } from "./loans.ts"
import { type Listener, logTrouble, Monitor } from "./monitor.ts"
import { CurrentTask, lineage } from "./currentTask.ts"
import type { AnyTask } from "./poolTask.ts"
import type { Settings } from "./settings.ts"
import { Sizing } from "./sizing.ts"

export const TypeId = "~@millrace/core/TaskPool"

/** A call of `idle` or `close` that has not returned. */
interface Waiter {
  /** The task that made the call, if one did. */
  readonly caller: AnyTask | undefined
  readonly untilReleased: boolean
  readonly wake: () => void
}

/** A dispatcher with its controls: resizing, pausing, clearing, waiting for idleness and closing. */
export class Pool extends Dispatcher {
  readonly sizing: Sizing | undefined
  /** Called once, when closing begins. */
  onClose: (() => void) | undefined = undefined
  private readonly waiters = new Set<Waiter>()
  /** How many of the waiters are tasks. */
  private insiders = 0
  private graceTimers: Array<Timer> = []

  /** `lanes` decides how keys compare. */
  constructor(settings: Settings, context: Context.Context<never>, lanes: KeyMap<Lane> = new Map()) {
    super(settings, context, lanes)
    if (typeof settings.size === "number") this.size = settings.size
    else this.sizing = new Sizing(this, settings.size)
    if (settings.onEvent !== undefined) this.listen(settings.onEvent)
    if (settings.log) this.listen(logTrouble(this.context, this.label))
    this.workers?.warm()
    this.sizing?.start()
  }

  get [TypeId](): typeof TypeId {
    return TypeId
  }

  get name(): string | undefined {
    return this.settings.name
  }

  pipe(): unknown {
    return pipeArguments(this, arguments)
  }

  listen(listener: Listener): Monitor {
    this.monitor ??= new Monitor(this)
    this.monitor.listeners.push(listener)
    return this.monitor
  }

  resize(size: number): void {
    if (check.limit("size", size, 0) === this.size) return
    this.size = size
    this.monitor?.resized()
    this.workers?.warm()
    this.dispatch()
  }

  /** A closed pool cannot be paused, or it would never finish. */
  setPaused(paused: boolean): void {
    this.paused = paused && !this.closed
    this.dispatch()
  }

  /** Cancels every task that has not begun, and gives their number. */
  clear(): number {
    const tasks = this.pending().filter((task) => !task.started && task.place !== "outside")
    // Admitted first, so that a producer that was blocked gets a cancelled future, as it would a moment later.
    for (const task of tasks) task.admission = "accepted"
    this.cancel(tasks, new Cancelled({ reason: `the ${this.label} was cleared` }))
    return tasks.length
  }

  /** Stops accepting tasks, and cancels those left after `grace`, other than the one that asks and its ancestors. */
  shut(grace: number, context: Context.Context<never>, reason?: unknown): void {
    const caller = Context.get(context, CurrentTask)
    const cancelRest = (): void => {
      const spared = lineage(caller, (task) => task.pool === this)
      const rest = this.pending().filter((task) => !spared.has(task))
      if (rest.length > 0) this.cancel(rest, reason === undefined ? this.closing() : reason)
    }
    if (!this.closed) {
      this.closed = true
      this.paused = false
      this.onClose?.()
      this.sizing?.stop()
      const blocked = this.admission.blocked.toArray().map(({ value }) => value)
      this.sweep(() => {
        for (const task of blocked) {
          if (task.place === "blocked" && !(task.awaited && task.kin?.claims.size)) this.turnAway(task)
        }
        if (grace === 0) cancelRest()
      })
    } else if (grace === 0) cancelRest()
    if (grace > 0 && !this.isEmpty) this.graceTimers.push(startTimer(this.context, grace, cancelRest))
  }

  /** Waits until no task is left and, if `untilReleased`, no worker either. A task that waits here lends its slot. */
  drained(untilReleased: boolean): Effect.Effect<void> {
    return waitFor((resume, context) => {
      const current = Context.get(context, CurrentTask)
      const caller = lineage(current, (task) => task.pool === this).size > 0 ? current : undefined
      const lender = lenderFor(this, caller)
      const withdraw = lender && this.lending().offer(lender)
      const leave = (): void => {
        if (!this.waiters.delete(waiter)) return
        if (caller !== undefined) this.insiders--
        withdraw?.()
        keepAlive.release()
      }
      const wake = (): void => {
        leave()
        resume(Exit.void)
      }
      const waiter: Waiter = { caller, untilReleased, wake }
      keepAlive.hold()
      this.waiters.add(waiter)
      if (caller !== undefined) this.insiders++
      this.dispatch()
      return leave
    })
  }

  protected override afterChange(): void {
    this.monitor?.onChange?.()
    if (this.waiting === 0) this.rate?.rest()
    else if (this.closed && this.size === 0 && this.active.size === 0) {
      // No slot will ever come, and running them anyway would break the limit.
      return this.cancel(this.pending(), this.closing())
    }
    if (this.closed && this.isEmpty) {
      for (const timer of this.graceTimers) timer.cancel()
      this.graceTimers = []
      this.workers?.stopMaking()
    }
    if (this.waiters.size > 0 && this.waiting === 0 && (this.active.size === 0 || this.insiders > 0)) this.wakeWaiters()
  }

  private get isEmpty(): boolean {
    return this.waiting + this.active.size === 0
  }

  private wakeWaiters(): void {
    // Tasks that wait here are excused together, or two of them would wait for each other.
    const excused = new Set<object>()
    for (const { caller } of this.waiters) lineage(caller, (task) => task.pool === this, excused)
    const released = !this.workers?.total && this.sizing?.busy !== true
    const due = [...this.waiters].filter(({ caller, untilReleased }) =>
      caller === undefined ? this.isEmpty && (released || !untilReleased) : this.active.size === excused.size,
    )
    for (const waiter of due) if (this.waiters.has(waiter)) waiter.wake()
  }

  private pending(): Array<AnyTask> {
    this.tickets.spill()
    return this.backlog.toArray().concat(this.active.toArray())
  }

  private closing(): Cancelled {
    return new Cancelled({ reason: `the ${this.label} was closed` })
  }

  private cancel(tasks: ReadonlyArray<AnyTask>, reason: unknown): void {
    this.sweep(() => {
      for (const task of tasks) task.stop(reason)
    })
  }

  private sweep(step: () => void): void {
    const outer = this.sweeping
    this.sweeping = true
    step()
    this.sweeping = outer
    this.dispatch()
  }
}

/** The machinery behind a pool. `option` names the argument in the error for anything else. */
export const poolOf = (pool: TaskPool<unknown, unknown>, option = "pool"): Pool =>
  pool instanceof Pool ? pool : check.refuse(option, "a pool", pool)
