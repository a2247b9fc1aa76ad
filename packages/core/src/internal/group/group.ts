import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { pipeArguments } from "effect/Pipeable"
import { Cancelled, Closed, TimeoutError } from "../../Errors.ts"
import type { Options } from "../../TaskGroup.ts"
import * as check from "../check.ts"
import { poolOf } from "../pool/pool.ts"
import { CurrentTask, disown, lineage } from "../pool/currentTask.ts"
import type { PoolTask } from "../pool/poolTask.ts"
import { reportUnhandled } from "../report.ts"
import { defer, startTimer } from "../time.ts"
import { type Host, type Running, waitFor } from "../work.ts"
import { Lender } from "./lender.ts"
import { type AnyExit, type AnyTask, Round, type Settings } from "./round.ts"

export const TypeId = "~@millrace/core/TaskGroup"

/** A call of `wait`, `settle` or `close` that has not returned. */
interface Waiter {
  /** The pool task that made the call, if one did. */
  readonly caller: PoolTask<unknown, unknown> | undefined
  /** Whether that task, or an ancestor of it, is in the group. Such a call leaves the round open. */
  readonly inside: boolean
  readonly endsRound: boolean
  readonly wake: (round: Round | undefined) => void
}

/** A wait that the next result ends lends to only this many tasks, so that its cost does not grow with the group. */
const few = 32

const settingsOf = (options: Options): Settings => {
  const { concurrency, onError, pool, queue, timeout } = options
  return {
    concurrency: concurrency === undefined ? undefined : check.limit("concurrency", concurrency, 1),
    pool: pool === undefined ? undefined : poolOf(pool),
    queue: queue === undefined ? undefined : check.limit("queue", queue, 0),
    collect: check.oneOf("onError", onError, ["cancel", "collect"]) === "collect",
    timeout: check.millis("timeout", timeout, Infinity),
  }
}

/** A group's rounds, and those who wait for them or read them. */
export class Group {
  private options: Options
  private settings: Settings
  private round: Round | undefined = undefined
  private closed = false
  private readonly context: Context.Context<never>
  private readonly waiters = new Set<Waiter>()
  private insiders = 0
  private readonly lenders = new Set<Lender>()
  private readonly readers = new Set<(exit: Exit.Exit<readonly [AnyExit], Cause.Done>) => void>()
  /** Streams of results that are open, whether or not they wait just now. */
  private streams = 0
  private serving = false
  private dirty = false

  constructor(options: Options, context: Context.Context<never>) {
    this.context = disown(context)
    this.settings = settingsOf(check.record("options", options))
    this.options = options
  }

  get [TypeId](): typeof TypeId {
    return TypeId
  }

  pipe(): unknown {
    return pipeArguments(this, arguments)
  }

  configure(changes: Options): void {
    const options = { ...this.options, ...check.record("options", changes) }
    this.settings = settingsOf(options)
    this.options = options
  }

  /** After `close`, only the group's own tasks can add more, since they may need those to finish. */
  add(
    effect: Effect.Effect<unknown, unknown, unknown>,
    context: Context.Context<never>,
    onAdmitted?: (future: unknown) => void,
  ): AnyTask | Closed {
    const asked = this.closed || onAdmitted !== undefined
    const inside = asked && this.ownLineage(Context.get(context, CurrentTask)).size > 0
    if (this.closed && !inside) return new Closed({ what: "group" })
    let blocked = onAdmitted !== undefined
    let lender: Lender | undefined
    const admit = (future: unknown): void => {
      blocked = false
      lender?.end()
      onAdmitted!(future)
    }
    const task = this.open().add(effect, context, onAdmitted && admit)
    for (const each of this.lenders) each.offer([task])
    // The group's own task has lent its slot to this one already.
    if (blocked && !inside) (lender = this.lenderFor(context))?.offer(this.round?.live ?? [], few)
    return task
  }

  /** Fails the round with `reason`, and stops its tasks. */
  abort(reason: unknown): void {
    this.open().halt(reason)
  }

  /** Takes no more tasks. With `cancel`, it stops those that it has, except the caller and its ancestors. */
  close(context: Context.Context<never>, cancel: boolean): void {
    this.closed = true
    if (cancel && this.round !== undefined && this.round.live.size > 0) {
      const spared = this.ownLineage(Context.get(context, CurrentTask))
      this.round.halt(new Cancelled({ reason: "its group's scope was closed" }), { spared })
    }
    this.changed()
  }

  /**
   * Waits until the tasks have really ended, and gives what `read` makes of the round. With `endsRound` the group is
   * then empty, and giving up or passing `timeout` stops the tasks, and still waits for them. Otherwise, and for a call
   * from inside, it only ends the wait.
   */
  await<A>(
    host: Host<A, unknown>,
    endsRound: boolean,
    timeout: number,
    read: (round: Round | undefined) => Exit.Exit<A, unknown>,
  ): Running {
    const caller = Context.get(host.context, CurrentTask)
    const inside = this.ownLineage(caller).size > 0
    const leave = (exit: Exit.Exit<A, unknown>): void => {
      if (!this.waiters.delete(waiter)) return
      if (inside) this.insiders--
      timer.cancel()
      lender?.end()
      host.done(exit)
    }
    const stop = (reason: unknown): void => {
      if (waiter.endsRound && this.waiters.has(waiter)) this.round?.halt(reason)
      else leave(Exit.fail(reason))
    }
    const waiter: Waiter = {
      caller,
      inside,
      endsRound: endsRound && !inside,
      wake: (round) => leave(read(round)),
    }
    const timer = startTimer(host.context, timeout, () =>
      waiter.endsRound ? this.round?.timeOut(timeout) : stop(new TimeoutError({ limit: "timeout", ms: timeout })),
    )
    const lender = this.lenderFor(host.context)
    this.waiters.add(waiter)
    if (inside) this.insiders++
    lender?.offer(this.round?.live ?? [])
    this.changed()
    return { stop }
  }

  /** Opens a stream of results. Gives its pull, and what closes it. */
  read(): { readonly pull: Effect.Effect<readonly [AnyExit], Cause.Done>; readonly close: () => void } {
    this.streams++
    const pull = waitFor<readonly [AnyExit], Cause.Done>((wake, context) => {
      const lender = this.lenderFor(context)
      const leave = (): void => {
        this.readers.delete(reader)
        lender?.end()
      }
      const reader: typeof wake = (exit) => {
        leave()
        wake(exit)
      }
      this.readers.add(reader)
      this.changed()
      lender?.offer(this.round?.live ?? [], few)
      return leave
    })
    const close = (): void => {
      this.streams--
      this.changed()
    }
    return { pull, close }
  }

  private open(): Round {
    return (this.round ??= new Round(this.settings, this.context, () => this.changed()))
  }

  private ownLineage(task: Waiter["caller"], found?: Set<object>): Set<object> {
    return lineage(task, (each) => this.round?.live.has(each) === true, found)
  }

  private lenderFor(context: Context.Context<never>): Lender | undefined {
    const caller = Context.get(context, CurrentTask)
    return caller && new Lender(caller, this.lenders)
  }

  /** Serves everyone whom a change concerns. Those who are woken may change more, so this loops, and never nests. */
  private changed(): void {
    this.dirty = true
    if (this.serving) return
    this.serving = true
    while (this.dirty) {
      this.dirty = false
      if (this.round?.isRead === true) this.endRound()
      this.serveReaders()
      this.serveWaiters()
    }
    this.serving = false
    if (this.closed && this.round?.live.size === 0 && this.streams === 0) this.reportLater(this.round)
  }

  private serveReaders(): void {
    for (const reader of this.readers) {
      const exit = this.round?.take()
      if (exit === undefined && !(this.closed && this.round?.isEmpty !== false)) return
      if (exit !== undefined) this.dirty = true
      if (this.round?.isRead === true) this.endRound()
      reader(exit === undefined ? Exit.fail(Cause.Done()) : Exit.succeed([exit]))
    }
  }

  private serveWaiters(): void {
    const round = this.round
    const live = round?.live.size ?? 0
    if (this.waiters.size === 0 || (live > 0 && this.insiders === 0)) return
    // Tasks that wait here are excused together, or two of them would wait for each other.
    const excused = new Set<object>()
    for (const { caller } of this.waiters) this.ownLineage(caller, excused)
    const due = [...this.waiters].filter(({ inside }) => live === (inside ? excused.size : 0))
    if (due.some(({ endsRound }) => endsRound)) this.endRound()
    for (const waiter of due) waiter.wake(round)
  }

  private endRound(): void {
    this.round?.end()
    this.round = undefined
    this.dirty = true
  }

  /** The failures in a closed group count as unhandled, unless `wait` or `results` takes them within a turn. */
  private reportLater(round: Round): void {
    round.end()
    defer(this.context, () => {
      if (this.round !== round || this.streams > 0) return
      for (const cause of round.claimUnobserved()) reportUnhandled(this.context, cause)
    })
  }
}
