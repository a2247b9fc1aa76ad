import type * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Effectable from "effect/Effectable"
import type * as Exit from "effect/Exit"
import type { Cancelled } from "../../Errors.ts"
import type { Outcome } from "../../shapes/task.ts"
import type { AnyExit, AnyFiber } from "../base/effects.ts"
import { type BlockedOn, blockedOn } from "../base/joinable.ts"
import { report } from "../base/report.ts"
import { defer } from "../base/time.ts"
import { Execution, outcomeOf, type StopStatus } from "../execution/execution.ts"

export const TypeId = "~@millrace/core/Future"

/**
 * Started work. It is itself the effect that waits for the result, any number of times. A waiter that is interrupted
 * leaves the work running. If the work is cancelled its waiters fail with `Cancelled`, and are not interrupted.
 */
export interface Future<out A, out E = never> extends Effect.Effect<A, E | Cancelled> {
  readonly [TypeId]: typeof TypeId
}

/** Whoever started a future. These calls must not throw. */
export interface Owner<A, E> {
  /** Whether the work may be left pending without keeping the process alive. Default `false`. */
  readonly background?: boolean
  /** The fate is known. With this member present, a failure counts as observed. */
  onSettled?(exit: Exit.Exit<A, E | Cancelled>, status: Outcome): void
  /** What stopped work failed with on its way out. Without this member, a defect in it is reported. */
  onLateFailure?(cause: Cause.Cause<E>): void
  /** The work has really stopped. This follows `onSettled` at once, unless stopped work is not joined. */
  onEnded?(): void
}

const Awaitable = /* @__PURE__ */ Effectable.Mixin(Execution) as unknown as new <A, E>(
  context: Context.Context<never>,
) => Execution & Effect.Effect<A, E>

/** An execution that anyone can wait for. A failure that nobody does wait for is reported. */
export class FutureImpl<A, E> extends Awaitable<A, E | Cancelled> implements Future<A, E> {
  declare exit: Exit.Exit<A, E | Cancelled> | undefined
  /** Whether someone has waited for its result. */
  observed = false
  private owner: Owner<A, E> | undefined
  private listeners: Set<(exit: Exit.Exit<A, E | Cancelled>) => void> | undefined = undefined

  constructor(context: Context.Context<never>, owner?: Owner<A, E>) {
    super(context)
    this.owner = owner
    if (owner?.background === true) this.unref()
  }

  get [TypeId](): typeof TypeId {
    return TypeId
  }

  asEffect(): Effect.Effect<A, E | Cancelled> {
    return Effect.withFiber((fiber) =>
      Effect.callback((resume) => Effect.sync(this.await(resume, fiber.context)), this.joinedBy(fiber)),
    )
  }

  /** The options of `Effect.callback` that show `waiter` as blocked on its fiber. */
  joinedBy(waiter: AnyFiber): BlockedOn {
    if (waiter.cache.supervisor === undefined) return undefined
    return this.fiber === undefined ? blockedOn(waiter, (this.joinable ??= {})) : { blockedOn: this.fiber }
  }

  /** Calls `listener` with the result, at once if there is one. Gives what undoes that. */
  peek(listener: (exit: Exit.Exit<A, E | Cancelled>) => void): () => void {
    if (this.exit === undefined) (this.listeners ??= new Set()).add(listener)
    else listener(this.exit)
    return () => void this.listeners?.delete(listener)
  }

  /** As `peek`, for a waiter: it observes a failure, and does nothing else meanwhile, so it can lend what it holds. */
  await(listener: (exit: Exit.Exit<A, E | Cancelled>) => void, waiter: Context.Context<never>): () => void {
    const unlisten = this.peek((exit) => {
      this.observed = true
      listener(exit)
    })
    const unlend = this.exit === undefined ? this.room?.pool.awaitedIn(this.room, waiter) : undefined
    return () => {
      unlisten()
      unlend?.()
    }
  }

  protected override onSettled(settled: AnyExit, status: Outcome): void {
    const { context, owner } = this
    const exit = settled as Exit.Exit<A, E | Cancelled>
    owner?.onSettled?.(exit, status)
    if (this.listeners !== undefined) for (const listener of this.listeners) listener(exit)
    this.listeners = undefined
    if (exit._tag === "Success" || status === "cancelled" || this.observed || owner?.onSettled !== undefined) return
    // Gives one turn of grace to whoever is handed the future of work that failed at once.
    defer(context, () => (this.observed ? undefined : report(context, exit.cause)))
  }

  protected override onLateFailure(cause: Cause.Cause<unknown>): void {
    if (this.owner?.onLateFailure === undefined) super.onLateFailure(cause)
    else this.owner.onLateFailure(cause as Cause.Cause<E>)
  }

  protected override onEnded(): void {
    const { owner } = this
    // Work that was abandoned may still have a defect to report.
    if (this.fiber === undefined) this.context = Context.empty()
    this.owner = undefined
    owner?.onEnded?.()
  }
}

export type AnyFuture = FutureImpl<unknown, unknown>

/** The machinery behind a future. */
export const futureOf = <A, E>(future: Future<A, E>): FutureImpl<A, E> => future as FutureImpl<A, E>

/** A future that ended with `exit` before anyone saw it. */
export const completed = <A, E>(exit: Exit.Exit<A, E>): FutureImpl<A, E> => {
  const future = new FutureImpl<A, E>(Context.empty(), { onSettled() {} })
  future.end(outcomeOf(exit), exit)
  return future
}

/** Stops executions in order, but the queued ones first, so that none takes a slot that another frees. */
export const stopAll = (all: ReadonlyArray<Execution>, reason: unknown, status: StopStatus, by?: AnyFiber): void => {
  const queued = all.filter((each) => each.status === "queued").toReversed()
  for (const each of [...queued, ...all]) each.stop(reason, status, by)
}
