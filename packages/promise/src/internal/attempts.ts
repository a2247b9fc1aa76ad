import { TimeoutError } from "@millrace/core/Errors"
import {
  type Execution,
  FutureImpl,
  offer,
  type Permit,
  plainRun,
  PromiseTask,
  Retrier,
  retryFrom,
  type RetrySettings,
  specimenKeeper,
  startTimer,
  type Timer,
} from "@millrace/core/private"
import * as Exit from "effect/Exit"
import { constVoid } from "effect/Function"
import type { Task } from "../types.ts"
import { Call } from "./call.ts"
import { Placement, type PlacementOptions } from "./placement.ts"

type On = Placement<PlacementOptions>

/** The first attempt of a retry. Most succeed, so it is a plain call, and only its failure starts core's loop. */
export class FirstAttempt extends Call {
  private readonly on: On
  private readonly task: Task<unknown, never>
  private readonly settings: RetrySettings
  /** Why the caller has given up: by its signal, or by the limit on the whole. */
  declare private gaveUp: { readonly reason: unknown } | undefined
  declare private wholeTimer: Timer | undefined
  declare private retrier: Retrier | undefined
  declare private loop: Execution | undefined

  constructor(on: On, task: Task<unknown, never>, settings: RetrySettings) {
    super(on.context)
    this.on = on
    this.task = task
    this.settings = settings
  }

  /** Throws for a bad cost. */
  begin(): void {
    const { policy, pool, run, timeout } = this.settings
    if (timeout !== undefined && timeout < 0) return this.expire(timeout)
    const permit = pool?.enter(this, run)
    if (timeout !== undefined && !this.ended)
      this.wholeTimer = startTimer(this.context, timeout, () => this.expire(timeout))
    this.until(this.on.signal)
    policy.budget?.countCall()
    if (permit !== undefined) return offer(permit, ownTask, true)
    if (run !== plainRun) this.limitBy(run)
    this.start(ownTask)
  }

  callTask(): unknown {
    const { on, task } = this
    const context: { attempt?: number; signal: unknown } = on.contextOf(this)
    context.attempt = 1
    return task(context as never)
  }

  override abort(reason: unknown): void {
    this.gaveUp ??= { reason }
    ;(this.loop ?? this).stop(reason)
  }

  protected override onSettled(exit: Exit.Exit<unknown, unknown>): void {
    if (exit._tag === "Success" || this.gaveUp !== undefined) this.answer(exit)
    else this.retry(exit)
  }

  private retry({ cause }: Exit.Failure<unknown, unknown>): void {
    const { on, settings, task } = this
    const body = (attempt: number): PromiseTask<unknown> => on.task(task, { attempt })
    const rest = retryFrom(body, settings, (this.retrier = new Retrier(settings.policy)), cause, this.room as Permit)
    const loop = (this.loop = new FutureImpl(on.context, { onSettled: (last) => this.answer(last) }))
    on.ambient.runInAsyncScope(() => loop.start(rest))
  }

  private expire(ms: number): void {
    this.abort(new TimeoutError({ limit: "timeout", ms, cause: this.retrier?.lastError }))
  }

  private answer(exit: Exit.Exit<unknown, unknown>): void {
    this.wholeTimer?.cancel()
    super.onSettled(this.gaveUp === undefined ? exit : Exit.fail(this.gaveUp.reason))
    // A first attempt that timed out and never ends must not keep the result of a later one.
    if (this.loop === undefined) return
    this.resolve = this.reject = constVoid
    this.loop = undefined
  }
}

/** The work of every `FirstAttempt`. */
const ownTask = /* @__PURE__ */ new PromiseTask((execution) => (execution as FirstAttempt).callTask())

export const keepAttemptSpecimens: (settings: RetrySettings) => void = /* @__PURE__ */ specimenKeeper((settings) => {
  const on = new Placement()
  const unused = new FirstAttempt(on, (context) => context, settings)
  return [on, unused.asSpecimen(), unused.callTask() as object]
})
