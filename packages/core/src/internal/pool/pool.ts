import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import type { WhenClosed } from "../../shapes/pool.ts"
import type { Cost } from "../../shapes/quota.ts"
import type { Outcome } from "../../shapes/task.ts"
import { retained } from "../base/context.ts"
import { Drain } from "../base/drain.ts"
import type { AnyExit } from "../base/effects.ts"
import type { KeyMap } from "../base/keyMap.ts"
import { afterPause, mustPause } from "../base/pace.ts"
import { RoughClock } from "../base/roughClock.ts"
import { Tick } from "../base/tick.ts"
import { Alarm, defer, startTimer, stopwatch } from "../base/time.ts"
import type { Execution } from "../execution/execution.ts"
import type { Bounds } from "./admission.ts"
import { type Entry, isWaiting, type Lane } from "./entry.ts"
import type { Gate } from "./gate.ts"
import { Ledger, type Notice } from "./ledger.ts"
import { adopt } from "./nesting.ts"
import type { Observer } from "./observer.ts"
import { awaitedIn, type Issuer, type Permit, permitFor, type RunSettings, wakeSubmitter, willWait } from "./permit.ts"
import { decline, overflow, reject, turnAway } from "./refusals.ts"
import { Tally } from "./tally.ts"

/** The options that the centre itself applies. */
export interface Policies extends Bounds {
  readonly name: string | undefined
  readonly whenClosed: WhenClosed
  readonly killTimeout: number
  readonly lend: boolean
}

/** A task that ends as it starts calls `proceed` from inside it. Past this depth the outer call takes over. */
const deepest = 4

const errorOf = (exit: AnyExit): unknown => (exit._tag === "Success" ? undefined : Cause.squash(exit.cause))

/**
 * Takes each task from `offer` through `start` to `release`, as its ledger decides, and tells the observers on the way.
 * The books are in order whenever the user's code runs, so that code may call the pool again.
 */
export class Pool implements Issuer {
  readonly policies: Policies
  readonly context: Context.Context<never>
  readonly now: () => number
  readonly ledger: Ledger
  readonly lenders: Set<Entry> | undefined
  readonly tally: Tally
  /** The calls of `idle` and `close` that have not returned. */
  readonly drain: Drain<Entry> = new Drain()
  /** It is replaced and never changed, so an observer may leave while it is being told. */
  observers: ReadonlyArray<Observer> = []
  private readonly roughClock: RoughClock
  private readonly alarm: Alarm
  private readonly nextTurn = new Tick(afterPause, () => this.proceed())
  /** The last reading of the clock by a pool that has gates. */
  private lastNow = 0
  /** Whether it has ever had a gate or an observer. If not, a task skips all that is there for them. */
  private hasParts = false
  private depth = 0

  /** Its size is 0 at first. `lanes` decides how keys compare. */
  constructor(policies: Policies, context: Context.Context<never>, lanes: KeyMap<Lane>) {
    this.policies = policies
    this.context = retained(context)
    this.now = stopwatch(context)
    this.ledger = new Ledger(policies, lanes)
    this.lenders = policies.lend ? this.ledger.lenders : undefined
    this.tally = new Tally(this.now())
    this.roughClock = new RoughClock(this.context, this.now)
    this.alarm = new Alarm(this.context, () => this.dispatch())
  }

  get name(): string | undefined {
    return this.policies.name
  }

  /** How messages name this pool. */
  get label(): string {
    return this.name === undefined ? "pool" : `pool "${this.name}"`
  }

  get size(): number {
    return this.ledger.size
  }

  get closed(): boolean {
    return this.ledger.closed
  }

  /** Whether `proceed` has anything to do for a task. */
  get hasNext(): boolean {
    const { admitted, notices, preparing, running } = this.ledger
    return running.ready !== undefined || admitted.size + preparing.size + notices.size > 0
  }

  setGates(gates: ReadonlyArray<Gate>): void {
    this.hasParts ||= gates.length > 0
    this.ledger.gates = gates
  }

  /** Gives what undoes it. A provider must be an observer too. */
  observe(observer: Observer): () => void {
    this.hasParts = true
    this.observers = [...this.observers, observer]
    return () => void (this.observers = this.observers.filter((each) => each !== observer))
  }

  /** Puts an execution on the books. Throws, and takes nothing, for a bad cost or key. Follow it with `offer`. */
  enter(execution: Execution, request: RunSettings): Permit {
    const { hasParts, tally } = this
    let now: number
    let lane = this.ledger.lanes.unkeyed
    try {
      if (request.cost !== undefined) this.checkUnits(request.cost)
      now = hasParts ? this.catchUp() : this.roughClock.now()
      if (request.key !== undefined) lane = this.ledger.laneOf(request.key, now)
    } catch (error) {
      execution.unref()
      throw error
    }
    const permit = permitFor(this, request, lane, ++tally.submitted, now, execution)
    lane.tasks++
    tally.arrivals.count(now)
    if (hasParts) this.tell("arrived", permit)
    return (execution.room = permit)
  }

  /** Finds a task its place, and starts it before returning if it can. `parent` is the task that offers it. */
  offer(permit: Permit, parent: Permit | undefined, awaited: boolean): void {
    if (permit.ended) return
    const { ledger } = this
    const nested = parent !== undefined && adopt(parent, permit, awaited)
    const answer = ledger.closed && !nested ? "closed" : ledger.place(permit, permit.arrivedAt, nested)
    if (answer !== undefined) decline(this, permit, answer)
    if (ledger.running.ready === permit) this.start(permit)
    else if (!permit.started) willWait(permit)
    if (this.hasParts || this.hasNext || permit.awaitsRoom === true) this.followOffer(permit)
  }

  /** A running task has been told to stop. */
  stopping(permit: Permit): void {
    const execution = permit.execution!
    permit.killTimer = startTimer(execution.context, this.policies.killTimeout, () => {
      this.tally.abandoned++
      this.tell("abandoned", permit)
      execution.abandon()
    })
    permit.outer?.pool.stopping(permit.outer)
  }

  /** A task's fate is known, but its work has yet to stop. */
  settle(permit: Permit, outcome: Outcome, exit: AnyExit): void {
    this.finished(permit, outcome, exit)
    this.settled(permit, outcome, exit)
    permit.outer?.pool.settle(permit.outer, outcome, exit)
  }

  /**
   * A task has ended: what it held is assigned anew, but nothing starts. Its execution hears next, and so sees true
   * figures, and can still cancel the task that is next. Then call `proceedAfter`.
   */
  release(permit: Permit, outcome: Outcome, exit: AnyExit): void {
    const { hasParts, ledger } = this
    const settles = permit.outcome === undefined
    if (settles) this.finished(permit, outcome, exit)
    if (!permit.ended) {
      const now = hasParts ? this.now() : this.roughClock.now()
      if (permit.started) this.tally.completions.count(now)
      ledger.release(permit, now)
      ledger.assign(now)
    }
    permit.killTimer?.cancel()
    permit.execution = permit.ambient = undefined
    if (permit.parent !== undefined) permit.parent = undefined
    if (settles) this.settled(permit, outcome, exit)
    if (hasParts) this.tell("released", permit)
    permit.outer?.pool.release(permit.outer, outcome, exit)
  }

  proceedAfter(permit: Permit): void {
    if (permit.started) this.proceed()
    else this.proceedSoon()
    if (permit.outer !== undefined) permit.outer.pool.proceedAfter(permit.outer)
  }

  awaitedIn(permit: Permit, waiter: Context.Context<never>): (() => void) | undefined {
    return awaitedIn(permit, waiter)
  }

  /** What a gate says may have changed: of the tasks of `lanes`, or of the head of the queue. */
  changed(lanes: Iterable<Lane> = []): void {
    const now = this.now()
    for (const lane of lanes) this.ledger.review(lane, now)
    this.dispatch()
  }

  /** A gate that was `pending` has decided about some tasks, and has had the ledger try to start them. */
  decided(): void {
    const now = this.now()
    for (const entry of this.ledger.undecided) this.ledger.dismissIfDecided(entry, now)
    this.dispatch()
  }

  dispatch(): void {
    this.catchUp()
    this.proceed()
  }

  /** Acts on the ledger's decisions, in order. */
  proceed(): void {
    if (this.depth >= deepest && (this.hasParts || this.hasNext)) return
    const { ledger } = this
    this.depth++
    try {
      for (;;) {
        const next = ledger.running.ready as Permit | undefined
        if (next !== undefined && ledger.notices.size === 0) {
          if (this.mustPause(next)) break
          this.start(next)
        } else if (!(this.hasParts || this.hasNext) || !this.doChore()) break
      }
    } finally {
      this.depth--
    }
    if (this.hasParts || this.drain.size > 0) this.rest()
  }

  /** Throws for a unit that no part counts. */
  protected checkUnits(_cost: Cost): void {}

  /** Reads the clock, and acts on it: an alarm may be overdue, and those who have waited come first. */
  private catchUp(): number {
    const now = (this.lastNow = this.now())
    this.ledger.assign(now)
    return now
  }

  private tell(
    step: "arrived" | "queued" | "waiting" | "starting" | "started" | "abandoned" | "released",
    permit: Permit,
  ): void {
    for (const observer of this.observers) observer[step]?.(permit)
  }

  private tellFate(step: "finished" | "settled", permit: Permit, outcome: Outcome, exit: AnyExit): void {
    for (const observer of this.observers) observer[step]?.(permit, outcome, errorOf(exit))
  }

  private followOffer(permit: Permit): void {
    if (isWaiting(permit)) this.tell("queued", permit)
    this.proceed()
    if (!permit.started && !permit.ended) this.tell("waiting", permit)
    if (permit.accepted) wakeSubmitter(permit)
  }

  /** After a queued task has been cancelled, wait one turn, so that a bulk cancel starts nothing. */
  private proceedSoon(): void {
    const next = this.ledger.running.ready ?? this.ledger.preparing.first
    if (next === undefined) this.proceed()
    else defer(this.contextOf(next), () => this.proceed())
  }

  private rest(): void {
    const { alarm, ledger } = this
    const at = ledger.closed && ledger.waiting === 0 ? Infinity : ledger.wakeAt
    if (!alarm.covers(at, this.lastNow)) alarm.set(at, this.now())
    for (const observer of this.observers) observer.rested?.()
    if (this.drain.size > 0 && ledger.waiting === 0) this.drain.check()
  }

  /** Does one thing other than start a task, and says whether there may be more. */
  private doChore(): boolean {
    const { admitted, notices, preparing, provider } = this.ledger
    const next = preparing.first ?? admitted.first?.value
    if (notices.first !== undefined) this.actOn(notices.shift()!.value)
    else if (next !== undefined && this.mustPause(next)) return false
    else if (provider?.step() === true) return true
    else if (admitted.first !== undefined) wakeSubmitter(admitted.shift()!.value as Permit)
    else return false
    return true
  }

  /** If the event loop must turn before the next step for `entry`, this has the pool go on after that. */
  private mustPause(entry: Entry): boolean {
    const context = this.contextOf(entry)
    const pauses = mustPause(context)
    if (pauses) this.nextTurn.ask(context)
    return pauses
  }

  private actOn(notice: Notice): void {
    const permit = notice.entry as Permit
    if (notice.type === "held") {
      if (isWaiting(permit)) for (const observer of this.observers) observer.held?.(permit, notice.wait)
    } else if (permit.outcome !== undefined) return
    else if (notice.type === "refused") reject(permit, notice.refusal)
    else if (this.closed && permit.request.wait) turnAway(this, permit)
    else overflow(this, permit, notice.wait, this.now())
  }

  private start(permit: Permit): void {
    const { ledger } = this
    if (!this.hasParts) ledger.running.start(permit)
    else if (!this.startObserved(permit)) return
    const { ambient } = permit
    const starter: Permit["starter"] = permit.starter ?? permit.execution
    if (starter === undefined) return
    // oxlint-disable-next-line typescript/unbound-method -- the second argument is its `this`
    if (ambient !== undefined) ambient.runInAsyncScope(starter.start, starter)
    else starter.start()
    // Dated after its first step, so that no clock which the task reads sees two starts too close together.
    if (ledger.gates.length > 0 && !permit.ended) ledger.started(permit, this.now())
  }

  /** Says whether it has started, since an observer may stop it first. */
  private startObserved(permit: Permit): boolean {
    this.tell("starting", permit)
    if (this.ledger.running.ready !== permit) return false
    this.ledger.running.start(permit)
    permit.startedAt = this.now()
    this.tell("started", permit)
    return true
  }

  private finished(permit: Permit, outcome: Outcome, exit: AnyExit): void {
    permit.outcome = outcome
    if (this.hasParts && permit.started) this.tellFate("finished", permit, outcome, exit)
  }

  private settled(permit: Permit, outcome: Outcome, exit: AnyExit): void {
    this.tally.count(permit.rejected === undefined ? outcome : "rejected")
    if (this.hasParts) this.tellFate("settled", permit, outcome, exit)
  }

  /** A task's pace is that of its caller, who may be under `runSync` or on a test's scheduler. */
  private contextOf(entry: Entry): Context.Context<never> {
    return (entry as Permit).execution?.context ?? this.context
  }
}
