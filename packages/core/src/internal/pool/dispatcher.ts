import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { Cancelled, Closed, PoolFull } from "../../Errors.ts"
import type { KeyMap } from "../keyMap.ts"
import type { Observer } from "../task.ts"
import { stopwatch } from "../time.ts"
import { WaitList } from "../waitList.ts"
import { Admission } from "./admission.ts"
import { Backlog, type Lane } from "./backlog.ts"
import { Launcher } from "./launcher.ts"
import { lastWaiter, lenderFor, Loans } from "./loans.ts"
import type { Monitor } from "./monitor.ts"
import { CurrentTask, disown } from "./currentTask.ts"
import { type AnyTask, PoolTask } from "./poolTask.ts"
import { RateWindow } from "./rateWindow.ts"
import type { RunSettings, Settings } from "./settings.ts"
import { Tally } from "./tally.ts"
import { Tickets } from "./tickets.ts"
import { Workers } from "./workers.ts"

const longBacklog = 256

/**
 * Decides which task gets which slot. Every change goes in two steps: `assign` does the books and runs none of the
 * user's code; `proceed` then starts what was assigned. A task that ends tells its waiters in between, so they see
 * true figures, and can still cancel the task that is next.
 */
export abstract class Dispatcher {
  size = 0
  /** Slots in use. */
  seated = 0
  paused = false
  closed = false
  /** Tasks that are between their `release` and their `proceed`. */
  ending = 0
  monitor: Monitor | undefined = undefined
  readonly settings: Settings
  readonly context: Context.Context<never>
  readonly now: () => number
  readonly tally: Tally
  readonly backlog: Backlog
  readonly admission: Admission
  readonly tickets: Tickets = new Tickets(this)
  readonly launcher: Launcher
  readonly rate: RateWindow | undefined
  readonly workers: Workers | undefined
  /** Tasks that have left the backlog, and not ended. */
  readonly active: WaitList<AnyTask> = new WaitList()
  protected loans: Loans | undefined = undefined
  /** While set, tasks that leave are not replaced: their successors are about to be cancelled too. */
  protected sweeping = false
  private tending = false
  /** Whether the queue has no bound, and no task has had a key or a priority. */
  private isFifo: boolean

  constructor(settings: Settings, context: Context.Context<never>, lanes: KeyMap<Lane>) {
    this.settings = settings
    this.context = disown(context)
    this.isFifo = settings.queue === Infinity
    this.now = stopwatch(context)
    this.tally = new Tally(this.context)
    this.backlog = new Backlog(settings.perKey, lanes)
    this.admission = new Admission(settings, this.backlog)
    this.launcher = new Launcher(this.context, () => this.proceed())
    this.rate = settings.rate && new RateWindow(settings.rate, this.context, () => this.dispatch())
    this.workers = settings.worker && new Workers(this, settings.worker)
  }

  /** Tasks that have no slot yet. */
  get waiting(): number {
    return this.admission.queued + this.admission.blocked.size + this.tickets.size
  }

  /** Whether a task that came now would find neither a slot nor room in the queue. */
  get isFull(): boolean {
    return !this.hasSlot && !this.admission.hasRoom
  }

  /** How messages name this pool. */
  get label(): string {
    return this.settings.name === undefined ? "pool" : `pool "${this.settings.name}"`
  }

  /** Takes a task, and starts it before returning if it can. `awaited` says that the caller waits for its result. */
  offer<A, E>(
    effect: Effect.Effect<A, E, unknown>,
    context: Context.Context<never>,
    settings: RunSettings,
    awaited: boolean,
    observer: Observer<A, E> | undefined,
  ): PoolTask<A, E> {
    this.tickets.spill()
    if (settings.key !== undefined || settings.priority !== 0) this.isFifo = false
    const typed = new PoolTask(this, effect, context, settings, observer, this.tally.arrive())
    const task = typed.erased
    if (this.monitor !== undefined) task.arrivedAt = this.now()
    task.parent = Context.get(context, CurrentTask)
    task.awaited = awaited
    task.limitWhole("timeout", settings.timeout)
    task.limitPhase("queueTimeout", settings.queueTimeout)
    const startsHere = this.launcher.isClear && this.workers === undefined
    this.place(task)
    if (!startsHere || task.place !== "seated") task.rememberAmbient()
    if (task.place === "queued" || task.place === "blocked") {
      if (awaited && task.parent !== undefined && task.kin === undefined) this.claim(task, task.parent)
      this.monitor?.queued(task)
    }
    this.proceed()
    if (task.admission === "accepted") task.announce()
    return typed
  }

  /** Whether a task without options may wait as a ticket. */
  get takesTickets(): boolean {
    if (this.closed || this.tickets.size > 0) return !this.closed
    return this.admission.queued >= longBacklog && this.isFifo && this.monitor === undefined && this.loans === undefined
  }

  /** `waiter` has begun to wait for a task that was only submitted. Gives what undoes that. */
  attend(task: AnyTask, waiter: AnyTask | undefined): (() => void) | undefined {
    if (waiter === undefined || task.ended) return undefined
    // A task that has not begun has no descendants, so adopting it cannot close a circle.
    if (!task.started && !task.awaited && task.parent !== waiter) {
      task.submitter ??= task.parent
      task.parent = waiter
    }
    const adopted = !task.awaited && task.parent === waiter
    if (adopted) task.awaited = true
    const heldUp = adopted ? [task, ...(task.stranded ?? [])] : [task]
    const unclaims = heldUp.map((each) => each.pool.claim(each, waiter))
    unclaims.push(task.standIn?.attend(waiter))
    for (const each of heldUp) each.pool.dispatch()
    return () => {
      if (adopted) task.awaited = false
      for (const unclaim of unclaims) unclaim?.()
    }
  }

  /** A task under a rate limit has started. */
  launched(task: AnyTask): void {
    this.rate?.spend(task)
    this.dispatch()
  }

  /** A stopped task has outlasted `killTimeout`, and is about to lose its slot. */
  giveUpOn(task: AnyTask): void {
    this.tally.abandoned++
    let owner = task
    while (owner.kin?.slotFrom !== undefined) owner = owner.kin.slotFrom
    if (owner.equipment !== undefined) owner.equipment.tainted = true
    this.monitor?.abandoned(task)
  }

  /** A task has ended: takes back all that it held, and assigns it anew. */
  release(task: AnyTask): void {
    this.admission.remove(task)
    if (task.place !== "nowhere") this.active.remove(task)
    if (task.started) this.tally.complete()
    else this.rate?.refund(task)
    this.launcher.pace.count()
    if (task.kin === undefined) {
      this.returnKey(task)
      this.returnSlot(task)
    } else this.releaseNested(task, this.loans!)
    this.assign()
  }

  dispatch(): void {
    this.assign()
    this.proceed()
  }

  proceed(): void {
    if (this.sweeping) return
    if (this.workers !== undefined) {
      // Making or releasing a worker may end at once and come back here, where the loop under way takes it up.
      if (this.tending) return
      this.tending = true
      this.workers.tend()
      this.tending = false
    }
    this.launcher.flush()
    this.afterChange()
  }

  protected abstract afterChange(): void

  protected lending(): Loans {
    this.tickets.spill()
    return (this.loans ??= new Loans(this, this.backlog))
  }

  /** Deals with a task that was not accepted before the pool closed. */
  protected turnAway(task: AnyTask): void {
    if (this.settings.whenClosed === "callerRuns") this.runOutside(task)
    else this.reject(task, new Closed({ what: this.label }))
  }

  /** Lets a waiting task borrow from whichever task of this pool is held up when `waiter` is. */
  private claim(task: AnyTask, waiter: AnyTask): (() => void) | undefined {
    if (task.place !== "queued" && task.place !== "blocked") return undefined
    const lender = lenderFor(this, waiter)
    if (lender !== undefined) return this.lending().claim(task, lender)
    task.strandOn(lastWaiter(waiter))
    return undefined
  }

  private place(task: AnyTask): void {
    const lender = lenderFor(this, task.parent)
    const nested = lender !== undefined && task.awaited
    if (this.closed && !nested) return this.turnAway(task)
    const lane = this.backlog.join(task)
    if (nested) return this.enqueue(task, lender)
    if (this.hasSlot && lane.hasRoom && this.backlog.first === undefined && this.rate?.reserve(task) !== false) {
      return this.seat(task, undefined)
    }
    if (this.admission.hasRoom) return this.enqueue(task, undefined)
    switch (this.settings.whenFull) {
      case "wait":
        // A task that waits for room in its own pool's queue is waiting for its child, like any other.
        return this.enqueue(task, task.unannounced ? lender : undefined)
      case "reject":
        return this.reject(task, new PoolFull({ pool: this.settings.name, queue: this.settings.queue }))
      case "callerRuns":
        return this.runOutside(task)
      default: {
        const dropped = this.admission.oldest ?? task
        if (dropped !== task) this.enqueue(task, undefined)
        task.admission = "accepted"
        return dropped.stop(new Cancelled({ reason: `the ${this.label} dropped it from a full queue` }))
      }
    }
  }

  private get hasSlot(): boolean {
    return this.seated < this.size && !this.paused && !this.sweeping
  }

  private enqueue(task: AnyTask, lender: AnyTask | undefined): void {
    task.rememberAmbient()
    this.admission.add(task)
    if (lender !== undefined) this.lending().claim(task, lender)
    this.assign()
  }

  private reject(task: AnyTask, error: PoolFull | Closed): void {
    task.admission = "rejected"
    task.end("failed", Exit.fail(error))
  }

  private runOutside(task: AnyTask): void {
    this.admission.remove(task)
    task.rememberAmbient()
    task.place = "outside"
    this.activate(task)
  }

  private assign(): void {
    if (this.sweeping) return
    this.loans?.grant(this.seat.bind(this))
    while (this.hasSlot) {
      const task = this.backlog.first
      if (task === undefined && this.tickets.redeem()) continue
      if (task === undefined || this.rate?.reserve(task) === false) break
      this.seat(task, undefined)
    }
    for (let task; (task = this.admission.admitNext()) !== undefined;) {
      if (!task.awaited) this.loans?.unclaim(task)
      this.launcher.announce(task)
    }
  }

  private seat(task: AnyTask, lender: AnyTask | undefined): void {
    const wasBlocked = task.place === "blocked"
    this.admission.remove(task)
    this.loans?.unclaim(task)
    if (task.kin?.keyFrom === undefined) this.backlog.hold(task.lane!)
    if (lender === undefined) {
      this.seated++
      task.place = "seated"
      task.admission = "accepted"
      if (wasBlocked) this.launcher.announce(task)
    } else {
      // A blocked `submit` goes on waiting, since its caller has lent its slot.
      task.place = "borrowing"
      task.worker = lender.worker
    }
    this.activate(task)
  }

  private activate(task: AnyTask): void {
    this.active.push(task)
    if (this.workers === undefined || task.place === "borrowing") this.launcher.add(task)
    else this.workers.request(task)
  }

  /** What an ended task has lent stays taken until it is back. Its key does not wait for its slot: the borrower may need it. */
  private releaseNested(task: AnyTask, loans: Loans): void {
    loans.retire(task)
    const leaving: Array<AnyTask | undefined> = [task]
    for (const each of leaving) {
      if (each?.ended !== true || each.kin!.keyLent) continue
      this.returnKey(each)
      leaving.push(loans.repayKey(each))
      if (each.kin!.slotLent) continue
      this.returnSlot(each)
      leaving.push(loans.repaySlot(each))
    }
  }

  private returnKey(task: AnyTask): void {
    const { kin, lane, place } = task
    const holds = place === "seated" || (place === "borrowing" && kin!.keyFrom === undefined)
    if (holds && lane !== undefined) this.backlog.release(lane)
    this.backlog.leave(task)
  }

  private returnSlot(task: AnyTask): void {
    const { place } = task
    if (place === "seated") this.seated--
    if (place === "seated" || place === "outside") this.workers?.takeBack(task)
    task.place = "nowhere"
  }
}
