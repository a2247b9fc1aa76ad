import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { Cancelled } from "../../Errors.ts"
import type { Future } from "../../Future.ts"
import { type Ambient, captureAmbient } from "../ambient.ts"
import { checkEffect } from "../limits.ts"
import { Pace } from "../pace.ts"
import type { PoolTask } from "../pool/poolTask.ts"
import { notify } from "../report.ts"
import { Join, type Observer, Task, taskOf } from "../task.ts"
import { type Link, WaitList } from "../waitList.ts"
import type { Host, Running } from "../work.ts"
import type { Settings } from "./options.ts"
import { none, type Source } from "./source.ts"

/** What a combinator makes of its tasks' results. */
export interface Judge<A, Out> {
  /** Hears of each result, in order of completion. Giving an exit ends the whole, and stops the other tasks. */
  onResult(exit: Exit.Exit<A, unknown>, index: number): Exit.Exit<Out, unknown> | undefined
  /** The result of the whole, when every task has been heard of. */
  onEnd(): Exit.Exit<Out, unknown>
  /** Holds back the task of that index. Call `Fan.advance` when the answer may have changed. */
  allows?(index: number): boolean
  onStarted?(): void
  /** Nothing more will be heard. */
  onOver?(): void
}

export interface Plan<I, A, Out> {
  readonly settings: Settings
  readonly open: (context: Context.Context<never>, wake: () => void) => Source<I>
  readonly task: (item: I, index: number) => Effect.Effect<A, unknown, unknown>
  readonly judge: Judge<A, Out>
  /** Whether the tasks exist already, and so may fill a pool's queue. Otherwise one waits there at a time. */
  readonly eager?: boolean
}

/** One task of a fan. */
class Member<A> implements Observer<A, unknown>, Link<Member<A>> {
  previous: Member<A> | undefined = undefined
  next: Member<A> | undefined = undefined
  task: Task<A, unknown> | undefined = undefined
  /** Whether it waits for a pool's slot, or runs without one. */
  unseated = false
  readonly index: number
  private readonly fan: Fan<unknown, A, unknown>

  constructor(fan: Fan<unknown, A, unknown>, index: number) {
    this.fan = fan
    this.index = index
  }

  onCreated(future: Future<A, unknown>): void {
    this.task = taskOf(future)
  }

  onStarted(): void {
    this.fan.started(this)
  }

  onSettled(exit: Exit.Exit<A, unknown>): void {
    this.fan.settled(this, exit)
  }

  onEnded(): void {
    this.fan.ended(this)
  }
}

/**
 * Runs a task for each item of a source, reading an item only when it can be started, until its judge has a result.
 * It has no queue: tasks that must wait do so in their pool, or are not made yet. Every combinator is a fan.
 */
export class Fan<I, A, Out> implements Running {
  private readonly plan: Plan<I, A, Out>
  private readonly host: Host<Out, unknown>
  private readonly context: Context.Context<never>
  private readonly source: Source<I>
  private readonly pace: Pace
  private readonly ambient: Ambient = captureAmbient()
  private readonly unsettled = new WaitList<Member<A>>()
  private taken = 0
  /** Tasks that have not ended. One that has timed out keeps its place under `concurrency` until it has. */
  private active = 0
  private unseated = 0
  private done = 0
  private failed = 0
  private draining = false
  private advancing = false
  private result: Exit.Exit<Out, unknown> | undefined = undefined
  /** What the remaining tasks were stopped with. */
  private reason: unknown = undefined
  /** What the host waits for besides the tasks: the stopping of them all, and the release of the source. */
  private closing = 1

  constructor(plan: Plan<I, A, Out>, host: Host<Out, unknown>) {
    this.plan = plan
    this.host = host
    this.context = host.context
    this.source = plan.open(this.context, () => this.advance())
    this.pace = new Pace(this.context, () => this.advance())
  }

  /** Starts every task that can be started. They see the caller's `AsyncLocalStorage`, whoever calls this. */
  advance(): void {
    if (this.advancing || this.result !== undefined) return
    this.advancing = true
    try {
      // oxlint-disable-next-line typescript/unbound-method -- the second argument is its `this`
      while (this.hasRoom() && this.ambient.runInAsyncScope(this.startNext, this));
      this.concludeIfDone()
    } catch (defect) {
      this.conclude(Exit.die(defect))
    }
    this.advancing = false
    if (this.result !== undefined) this.close()
  }

  /** Takes no further item, and lets the running tasks finish. */
  drain(): void {
    this.draining = true
    this.advance()
  }

  stop(reason: unknown): void {
    this.conclude(Exit.interrupt(), reason)
  }

  started(member: Member<A>): void {
    this.plan.judge.onStarted?.()
    if (!member.unseated || (member.task as PoolTask<A, unknown>).place === "outside") return
    member.unseated = false
    this.unseated--
    this.advance()
  }

  settled(member: Member<A>, exit: Exit.Exit<A, unknown>): void {
    this.unsettled.remove(member)
    if (this.result !== undefined) return this.finish()
    this.done++
    if (exit._tag === "Failure") this.failed++
    const verdict = this.plan.judge.onResult(exit, member.index)
    this.reportProgress()
    if (verdict !== undefined) this.conclude(verdict)
    else if (!member.task!.ended) this.advance()
  }

  ended(member: Member<A>): void {
    if (member.unseated) this.unseated--
    this.active--
    this.pace.count()
    this.advance()
  }

  /** Says whether the source had an item. */
  private startNext(): boolean {
    const item = this.source.next()
    if (item === none) return false
    const effect = checkEffect("task", this.plan.task(item, this.taken))
    if (this.result === undefined) this.start(effect)
    return true
  }

  private concludeIfDone(): void {
    const end = this.source.end ?? (this.draining ? Exit.void : undefined)
    if (end === undefined || this.result !== undefined) return
    if (end._tag === "Failure") this.conclude(Exit.failCause(end.cause))
    else if (this.unsettled.size === 0) this.conclude(this.plan.judge.onEnd())
  }

  private hasRoom(): boolean {
    const { eager, judge, settings } = this.plan
    if (this.result !== undefined || this.source.end !== undefined || this.draining) return false
    if (this.active >= settings.concurrency || this.pace.spent || judge.allows?.(this.taken) === false) return false
    const { pool } = settings
    if (pool === undefined || this.active === 0) return true
    // Rather than have the pool refuse or drop a task, wait for one of ours to end.
    if (pool.isFull && pool.settings.whenFull !== "wait") return false
    return this.unseated === 0 || (eager === true && pool.admission.hasRoom && !pool.closed)
  }

  private start(effect: Effect.Effect<A, unknown, unknown>): void {
    const { pool, run } = this.plan.settings
    const member = new Member(this as Fan<unknown, A, unknown>, this.taken++)
    this.unsettled.push(member)
    this.active++
    if (pool === undefined) {
      const task = new Task(effect, this.context, member)
      task.runLimit = run.runLimit
      task.begin()
    } else {
      member.unseated = true
      this.unseated++
      pool.offer(effect, this.context, run, true, member)
    }
  }

  private reportProgress(): void {
    const { onProgress } = this.plan.settings
    if (onProgress === undefined) return
    const total = this.source.total ?? (this.source.end === undefined ? undefined : this.taken)
    notify(this.context, onProgress, { done: this.done, failed: this.failed, total })
  }

  private conclude(result: Exit.Exit<Out, unknown>, reason?: unknown): void {
    if (this.result !== undefined) return
    this.result = result
    this.plan.judge.onOver?.()
    if (this.unsettled.size > 0 || this.source.end === undefined) {
      this.reason = reason === undefined ? new Cancelled({ reason: "its result was no longer needed" }) : reason
    }
    // Newest first, so that queued tasks are gone before a slot frees.
    for (const member of this.unsettled.toArray().toReversed()) member.task!.stop(this.reason)
    // A generator that is running cannot be closed, so then `advance` does it on its way out.
    if (!this.advancing) this.close()
  }

  private close(): void {
    const release = this.source.close(this.reason)
    if (release !== undefined) this.release(release)
    this.closing--
    this.finish()
  }

  /** The release is waited for, except after a failure with `Join` off. If it fails, that is reported. */
  private release(release: Effect.Effect<unknown>): void {
    const joined = this.result!._tag === "Success" || Context.get(this.context, Join)
    const onEnded = (): void => {
      this.closing--
      this.finish()
    }
    if (joined) this.closing++
    new Task(Effect.uninterruptible(release), this.context, joined ? { onEnded } : undefined).begin()
  }

  private finish(): void {
    if (this.closing === 0 && this.unsettled.size === 0) this.host.done(this.result!)
  }
}
