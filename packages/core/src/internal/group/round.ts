import type * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { Cancelled, TasksFailed, TimeoutError } from "../../Errors.ts"
import type { Outcome } from "../../shapes/task.ts"
import { errorIn } from "../flow/judges.ts"
import { Pool } from "../pool/pool.ts"
import type { AnyTask as AnyPoolTask } from "../pool/poolTask.ts"
import { plainRun, poolSettings } from "../pool/settings.ts"
import { type Observer, Task, taskOf } from "../task.ts"
import { defer, startTimer, type Timer } from "../time.ts"
import { entry, type Entry, type Link, WaitList } from "../waitList.ts"
import { Relay } from "./relay.ts"

export type AnyTask = Task<unknown, unknown>
export type AnyExit = Exit.Exit<unknown, unknown>

export interface Settings {
  readonly concurrency: number | undefined
  readonly pool: Pool | undefined
  readonly queue: number | undefined
  readonly collect: boolean
  readonly timeout: number
}

/** A task of a round, from when it is added until someone is given its outcome. */
interface Member extends Link<Member> {
  task: AnyTask
}

/** Why a round's tasks are being stopped: the failure of `culprit`, or else a time-out or an abort. */
interface Halt {
  readonly reason: unknown
  readonly status: "cancelled" | "timedOut"
  readonly culprit: Member | undefined
  readonly spared: ReadonlySet<object> | undefined
}

/** The tasks added between one `wait` and the next. */
export class Round {
  /** Tasks that have not ended. */
  readonly live: Set<AnyTask> = new Set()
  private readonly members = new WaitList<Member>()
  /** The settled members, in order of completion. */
  private readonly finished = new WaitList<Entry<Member>>()
  private readonly settings: Settings
  /** Holds `concurrency` and `queue`. With only a shared pool there is none, so its queue gives the backpressure. */
  private readonly own: Pool | undefined
  private readonly timer: Timer
  private readonly changed: () => void
  private halted: Halt | undefined = undefined
  private taken = false
  private culpritTaken = false
  /** The time limit passed while nothing ran, so it fails only a task that is added later. */
  private expired = false

  constructor(settings: Settings, context: Context.Context<never>, changed: () => void) {
    const { concurrency, pool, queue, timeout: ms } = settings
    this.settings = settings
    this.changed = changed
    this.own =
      pool !== undefined && concurrency === undefined && queue === undefined
        ? undefined
        : new Pool(poolSettings({ size: concurrency ?? Infinity, queue }), context)
    this.timer = startTimer(context, ms, () => {
      if (this.live.size > 0) this.timeOut(ms)
      else this.expired = true
    })
  }

  get isEmpty(): boolean {
    return this.members.size + this.live.size === 0
  }

  /** Whether readers have taken all that it had. */
  get isRead(): boolean {
    return this.taken && this.isEmpty
  }

  add(
    effect: Effect.Effect<unknown, unknown, unknown>,
    context: Context.Context<never>,
    onAdmitted?: (future: unknown) => void,
  ): AnyTask {
    const { concurrency, pool, timeout: ms } = this.settings
    if (this.expired && this.halted === undefined) this.timeOut(ms)
    const member = { previous: undefined, next: undefined } as Member
    let withdrawn = false
    const observer: Observer<unknown, unknown> = {
      onCreated: (future) => {
        member.task = taskOf(future)
        this.members.push(member)
        this.live.add(member.task)
      },
      onSettled: (_, status) => (withdrawn ? this.members.remove(member) : this.settled(member, status)),
      onEnded: () => {
        this.live.delete(member.task)
        this.changed()
      },
    }
    // Without this member, an added task never waits for room, and so its parent lends it nothing.
    if (onAdmitted !== undefined) {
      observer.onAdmitted = (future, refusal) => {
        // A `submit` that is interrupted while it waits for room has added nothing.
        withdrawn = refusal !== undefined && member.task.status === "cancelled" && this.halted === undefined
        onAdmitted(future)
      }
    }
    if (this.halted !== undefined) {
      const task = new Task(effect, context, observer)
      task.stop(this.halted.reason, this.halted.status)
      // Not at once, or a producer that is no longer held back would starve the event loop.
      if (onAdmitted !== undefined) defer(context, () => onAdmitted(task))
      return task
    }
    if (this.own === undefined || pool === undefined) {
      return (this.own ?? pool!).offer(effect, context, plainRun, false, observer)
    }
    if (concurrency === undefined) this.own.resize(Math.max(1, pool.size))
    const relay = new Relay(pool, effect)
    return this.own.offer(relay, context, plainRun, false, {
      ...observer,
      onCreated(future) {
        ;(future as AnyPoolTask).standIn = relay
        observer.onCreated!(future)
      },
    })
  }

  /** Stops every task but the `spared`, and those that are added later. */
  halt(reason: unknown, { culprit, spared, status = "cancelled" }: Partial<Halt> = {}): void {
    if (this.halted !== undefined && this.halted.spared === undefined) return
    this.halted = { ...(this.halted ?? { reason, culprit, status }), spared }
    // Newest first, so that queued tasks are gone before a slot frees.
    for (const task of [...this.live].toReversed()) if (spared?.has(task) !== true) task.stop(reason, status)
  }

  timeOut(ms: number): void {
    this.halt(new TimeoutError({ limit: "timeout", ms }), { status: "timedOut" })
  }

  /** Releases the outcome that has been ready longest. */
  take(): AnyExit | undefined {
    const member = this.finished.shift()?.value
    if (member === undefined) return undefined
    this.members.remove(member)
    this.taken = true
    if (member === this.halted?.culprit) this.culpritTaken = true
    return member.task.exit
  }

  /** The outcomes that are known and not released, in the order added. */
  outcomes(): Array<AnyExit> {
    return this.members.toArray().flatMap(({ task }) => (task.exit === undefined ? [] : [task.exit]))
  }

  /** What `wait` gives. */
  verdict(): Exit.Exit<Array<unknown>, unknown> {
    const { halted } = this
    if (halted !== undefined && !this.culpritTaken) {
      return (halted.culprit?.task.exit as Exit.Exit<never, unknown> | undefined) ?? Exit.fail(halted.reason)
    }
    const values: Array<unknown> = []
    const errors: Array<unknown> = []
    for (const exit of this.outcomes()) {
      if (exit._tag === "Success") values.push(exit.value)
      else {
        const error = errorIn(exit.cause)
        if (error._tag === "None" || !this.settings.collect) return Exit.failCause(exit.cause)
        errors.push(error.value)
      }
    }
    return errors.length === 0 ? Exit.succeed(values) : Exit.fail(new TasksFailed({ errors }))
  }

  /** The failures that nobody has waited for, which from now on count as observed. A time-out is in it once. */
  claimUnobserved(): Array<Cause.Cause<unknown>> {
    const failed = this.members
      .toArray()
      .map(({ task }) => task)
      .filter(({ observed }) => !observed)
    const lost = [
      ...failed.filter(({ status }) => status === "failed"),
      failed.find(({ status }) => status === "timedOut"),
    ]
    for (const task of failed) task.observed = true
    return lost.flatMap((task) => (task?.exit?._tag === "Failure" ? [task.exit.cause] : []))
  }

  end(): void {
    this.timer.cancel()
  }

  private settled(member: Member, status: Outcome): void {
    this.finished.push(entry(member))
    if (status === "failed" && !this.settings.collect && this.halted === undefined) {
      this.halt(new Cancelled({ reason: "another task of its group failed" }), { culprit: member })
    }
    if (!member.task.ended) this.changed()
  }
}
