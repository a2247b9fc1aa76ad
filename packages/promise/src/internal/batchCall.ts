/** A batch function that may give a promise, or promises among its results, in the two forms that core calls. */
import { type CallOwner, descend, keepAlive, type Promised, settleEach } from "@millrace/core/private"
import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { root } from "./runtime.ts"
import { fromPromise, isThenable, Run } from "./task.ts"

/** Calls the user's function. */
export type Invoke = (inputs: Array<never>, run: Run, group: unknown, worker: unknown) => unknown

/** One call, which ends when every promise of it has settled. */
class BatchCall extends Run {
  ended = false
  private settled = false
  private readonly invoke: Invoke
  private readonly owner: CallOwner

  constructor(invoke: Invoke, owner: CallOwner) {
    super(root)
    this.invoke = invoke
    this.owner = owner
  }

  start(inputs: Array<unknown>, group: unknown): void {
    keepAlive.hold()
    let results: unknown
    try {
      results = this.invoke(inputs as Array<never>, this, group, undefined)
    } catch (error) {
      return descend(finish, this, Exit.fail(error))
    }
    this.follow(results)
  }

  stop(reason: unknown): void {
    if (this.settled) return
    this.abortSignal(reason)
    this.settle(Exit.fail(reason))
  }

  finish(exit: Exit.Exit<unknown, unknown>): void {
    this.ended = true
    this.settle(exit)
    this.owner.onEnded()
  }

  private follow(given: unknown): void {
    let results: unknown
    try {
      results = isThenable(given) ? given : settleEach(given)
    } catch (error) {
      return descend(finish, this, Exit.fail(error))
    }
    if (!isThenable(results)) return descend(finish, this, Exit.succeed(results))
    Promise.resolve(results).then(
      (value) => this.follow(value),
      (error: unknown) => this.finish(Exit.fail(error)),
    )
  }

  private settle(exit: Exit.Exit<unknown, unknown>): void {
    if (this.settled) return
    this.settled = true
    this.owner.onSettled(exit)
    keepAlive.release()
  }
}

function finish(this: BatchCall, exit: Exit.Exit<unknown, unknown>): void {
  this.finish(exit)
}

/** For a batch that starts at once. */
export const promisedOf =
  (invoke: Invoke): Promised =>
  (owner) =>
    new BatchCall(invoke, owner)

/** For a batch that is a task of a pool. */
export const effectOf = (
  invoke: Invoke,
  inputs: Array<never>,
  group?: unknown,
  worker?: unknown,
): Effect.Effect<unknown, unknown> =>
  fromPromise((run) => {
    const results = invoke(inputs, run, group, worker)
    return isThenable(results) ? Promise.resolve(results).then(settleEach) : settleEach(results)
  })
