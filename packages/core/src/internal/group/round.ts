import type * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { Cancelled, TasksFailed, TimeoutError } from "../../Errors.ts"
import type { Outcome } from "../../shapes/task.ts"
import { errorIn } from "../flow/judges.ts"
import { Pool } from "../pool/pool.ts"
import { plainRun, poolSettings } from "../pool/settings.ts"
import { type Observer, Task } from "../task.ts"
import { startTimer, type Timer } from "../time.ts"
import { entry, type Entry, type Link, WaitList } from "../waitList.ts"
import { work } from "../work.ts"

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
  /** Why tasks are being stopped: the failure of `culprit`, or else a time-out or an abort. */
  private halted: { readonly reason: unknown; readonly culprit: Member | undefined } | undefined = undefined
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
      if (this.live.size > 0) this.halt(new TimeoutError({ limit: "timeout", ms }))
      else this.expired = true
    })
  }

  get isEmpty(): boolean {
    return this.members.size + this.live.size === 0
  }

  add(
    effect: Effect.Effect<unknown, unknown, unknown>,
    context: Context.Context<never>,
    onAdmitted?: (future: unknown) => void,
  ): AnyTask {
    const { concurrency, pool, timeout: ms } = this.settings
    if (this.expired) this.halt(new TimeoutError({ limit: "timeout", ms }))
    const member = { previous: undefined, next: undefined } as Member
    let withdrawn = false
    const observer: Observer<unknown, unknown> = {
      onCreated: (task) => {
        member.task = task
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
      task.stop(this.halted.reason)
      onAdmitted?.(task)
      return task
    }
    if (this.own === undefined || pool === undefined) {
      return (this.own ?? pool!).offer(effect, context, plainRun, false, observer)
    }
    if (concurrency === undefined) this.own.resize(Math.max(1, pool.size))
    return this.own.offer(onPool(pool, effect), context, plainRun, false, observer)
  }

  /** Stops every task but the `spared`, and those that are added later. */
  halt(reason: unknown, culprit?: Member, spared?: ReadonlySet<object>): void {
    this.halted ??= { reason, culprit }
    // Newest first, so that queued tasks are gone before a slot frees.
    for (const task of [...this.live].toReversed()) if (spared?.has(task) !== true) task.stop(reason)
  }

  /** Releases the outcome that has been ready longest. */
  take(): AnyExit | undefined {
    const member = this.finished.shift()?.value
    if (member === undefined) return undefined
    this.members.remove(member)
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

  /** The failed tasks whose futures nobody has waited for. */
  unobserved(): Array<AnyTask> {
    const tasks = this.members.toArray().map(({ task }) => task)
    return tasks.filter(({ observed, status }) => !observed && (status === "failed" || status === "timedOut"))
  }

  end(): void {
    this.timer.cancel()
  }

  private settled(member: Member, status: Outcome): void {
    this.finished.push(entry(member))
    if (status === "failed" && !this.settings.collect && this.halted === undefined) {
      this.halt(new Cancelled({ reason: "another task of its group failed" }), member)
    }
    if (!member.task.ended) this.changed()
  }
}

/** Runs `effect` on `pool`, and ends only when it really has, so that it keeps its place in the group until then. */
const onPool = (pool: Pool, effect: Effect.Effect<unknown, unknown, unknown>): Effect.Effect<unknown, unknown> =>
  work((host) => {
    let result: AnyExit
    return pool.offer(effect, host.context, plainRun, true, {
      onSettled: (exit) => (result = exit),
      onEnded: () => host.done(result),
    })
  })
