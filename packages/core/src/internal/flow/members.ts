import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import type { Outcome } from "../../shapes/task.ts"
import type { AnyEffect, AnyExit, AnyFiber } from "../base/effects.ts"
import { report } from "../base/report.ts"
import { type Link, WaitList } from "../base/waitList.ts"
import { childContext } from "../future/child.ts"
import { type AnyFuture, FiberFuture, type Owner, stopAll } from "../future/future.ts"
import type { Entry } from "../pool/entry.ts"
import type { Pool } from "../pool/pool.ts"
import { offerThrough } from "../pool/relay.ts"
import { isTimed, type RunSettings } from "../pool/runSettings.ts"

/** Who hears of the members' steps. */
export interface Listener {
  onStarted(): void
  onResult(exit: AnyExit, index: number): void
  /** A member has ended, or has its slot. */
  wake(): void
}

class Member implements Owner<unknown, unknown>, Link<Member> {
  previous: Member | undefined = undefined
  next: Member | undefined = undefined
  future: AnyFuture | undefined = undefined
  /** Its entry in a pool, while it waits for a slot or runs without one. */
  unseated: Entry | undefined = undefined
  /** It is let go when the member is stopped and not waited for, or work that never ends would keep all results. */
  members: Members | undefined
  private readonly context: Context.Context<never>
  private readonly index: number

  constructor(members: Members, index: number) {
    this.members = members
    this.context = members.context
    this.index = index
  }

  onSettled(exit: AnyExit, status: Outcome): void {
    const members = this.members!
    members.unsettled.remove(this)
    if (!members.stopped) members.listener.onResult(exit, this.index)
    else if (status === "failed" && exit._tag === "Failure") members.late.push(exit.cause)
    if (this.future!.ended) return
    if (members.stopped) this.members = undefined
    members.listener.wake()
  }

  onLateFailure(cause: Cause.Cause<unknown>): void {
    if (this.members?.stopped === true) this.members.late.push(cause)
    else if (Cause.hasDies(cause)) report(this.context, cause)
  }

  onEnded(): void {
    const { members } = this
    if (members === undefined) return
    members.active--
    members.seat(this)
    members.listener.wake()
  }
}

/** The tasks that one combinator has started, each as a future on a child fiber. */
export class Members {
  /** Those that have not ended. One that has timed out keeps its place under `concurrency` until it has. */
  active = 0
  /** How many wait for a pool's slot, or run without one. */
  unseated = 0
  stopped = false
  readonly unsettled: WaitList<Member> = new WaitList()
  /** What they failed with after they were stopped. */
  readonly late: Array<Cause.Cause<unknown>> = []
  readonly context: Context.Context<never>
  readonly listener: Listener
  private readonly parentId: number

  constructor(parent: AnyFiber, listener: Listener) {
    this.context = childContext(parent)
    this.parentId = parent.id
    this.listener = listener
  }

  /** The entry of the newest member, if that has no slot. */
  get lastUnseated(): Entry | undefined {
    return this.unsettled.last?.unseated
  }

  /** A task inherits `masked` unless it has a time limit of its own. */
  start(task: AnyEffect, index: number, run: RunSettings, masked: boolean, own?: Pool, shared?: Pool): void {
    const member = new Member(this, index)
    const interruptible = !masked || isTimed(run)
    if (own !== undefined || shared !== undefined) return this.offer(member, task, run, !interruptible, own, shared)
    const future = new FiberFuture(this.context, member)
    const { runLimit, timeout } = run
    this.add(member, future)
    if (runLimit !== undefined && runLimit.ms < timeout) future.limit(runLimit.limit, runLimit.ms)
    else future.limit("timeout", timeout)
    this.listener.onStarted()
    future.start(task, interruptible)
  }

  stop(reason: unknown): void {
    stopAll(
      this.unsettled.toArray().map(({ future }) => future!),
      reason,
      "cancelled",
      this.parentId,
    )
  }

  seat(member: Member): void {
    if (member.unseated !== undefined) this.unseated--
    member.unseated = undefined
  }

  private add(member: Member, future: AnyFuture): void {
    member.future = future
    future.parentId = this.parentId
    this.unsettled.push(member)
    this.active++
  }

  private offer(member: Member, task: AnyEffect, run: RunSettings, masked: boolean, own?: Pool, shared?: Pool): void {
    offerThrough(own, shared, task, this.context, run, {
      awaits: true,
      masked,
      onCreated(future, entry) {
        member.members!.add(member, future)
        member.members!.unseated++
        member.unseated = entry
      },
      onStarted() {
        const members = member.members!
        members.listener.onStarted()
        if (member.unseated?.place !== "outside") members.seat(member)
      },
      afterStart: () => member.members?.listener.wake(),
      onSettled: (exit, status) => member.onSettled(exit, status),
      onLateFailure: (cause) => member.onLateFailure(cause),
      onEnded: () => member.onEnded(),
    })
  }
}
