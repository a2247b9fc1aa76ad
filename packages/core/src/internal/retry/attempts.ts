import * as Cause from "effect/Cause"
import * as Clock from "effect/Clock"
import type * as Context from "effect/Context"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Pull from "effect/Pull"
import * as Schedule from "effect/Schedule"
import { RetriesExhausted } from "../../Errors.ts"
import type { Options } from "../../Retry.ts"
import type { RetryInfo } from "../../shapes/task.ts"
import { type Ambient, captureAmbient } from "../ambient.ts"
import * as check from "../check.ts"
import { errorIn } from "../flow/judges.ts"
import { checkEffect, within } from "../limits.ts"
import { type Pool, poolOf } from "../pool/pool.ts"
import { plainRun } from "../pool/settings.ts"
import { checkPredicate } from "../predicate.ts"
import { isRunnable, notify, report } from "../report.ts"
import { ended, type Host, launch, type Running, work } from "../work.ts"
import { Ledger } from "./budget.ts"

type Attempt<A> = Effect.Effect<A, unknown>
export type Body<A> = Attempt<A> | ((attempt: number) => Attempt<A>)
type Delay = (attempt: number, error: unknown) => Duration.Input | undefined

const foreign = {
  retries: "attempts, which counts the first one too",
  times: "attempts, which counts the first one too",
  minTimeout: "delay",
  maxTimeout: "delay",
  maxRetryTime: "timeout",
  shouldRetry: "retryIf",
  while: "retryIf",
  onFailedAttempt: "onRetry",
}

/**
 * One call of `Retry.run`. Most calls succeed at once, so the first attempt is started directly, and only its failure
 * starts the loop, on a fiber.
 */
export class Attempts<A> implements Host<A, unknown>, Running {
  readonly worker = undefined
  private readonly body: Body<A>
  private readonly options: Options<unknown>
  private readonly host: Host<A, unknown>
  private readonly limit: number
  private readonly delay: number | Delay | undefined
  private readonly attemptTimeout: number | undefined
  private readonly pool: Pool | undefined
  private readonly retryIf: Options<unknown>["retryIf"]
  private readonly fallback: Delay
  private ambient: Ambient | undefined = undefined
  private running: Running | undefined = undefined
  private stopped = false
  private reason: unknown = undefined
  /** The pool has closed, or has cancelled the attempt: neither is a failure to retry. */
  private calledOff = false

  /** Throws for a bad option. */
  constructor(body: Body<A>, options: Options<unknown>, fallback: Delay, host: Host<A, unknown>) {
    const { attemptTimeout, budget, delay, pool, retryIf, schedule } = check.options(options, foreign)
    const { attempts = schedule === undefined ? 3 : Infinity } = options
    this.body = typeof body === "function" ? body : checkEffect("task", body)
    this.options = options
    this.host = host
    this.fallback = fallback
    this.limit = check.limit("attempts", attempts, 1)
    this.delay = delay === undefined || typeof delay === "function" ? delay : check.millis("delay", delay)
    this.attemptTimeout = attemptTimeout === undefined ? undefined : check.millis("attemptTimeout", attemptTimeout)
    this.pool = pool === undefined ? undefined : poolOf(pool)
    this.retryIf = retryIf === undefined ? undefined : checkPredicate("retryIf", retryIf)
    check.optionalCallable("onRetry", options.onRetry)
    if (schedule !== undefined && !Schedule.isSchedule(schedule)) check.refuse("schedule", "a Schedule", schedule)
    if (budget !== undefined && !(budget instanceof Ledger)) check.refuse("budget", "a retry budget", budget)
  }

  get context(): Context.Context<never> {
    return this.host.context
  }

  start(): this {
    ;(this.options.budget as Ledger | undefined)?.countCall()
    // On a pool, the first attempt can end in another caller's turn.
    if (this.pool !== undefined) this.ambient = captureAmbient()
    const first = launch(this.attempt(1), this)
    this.running ??= first
    return this
  }

  /** The first attempt has ended. */
  done(exit: Exit.Exit<A, unknown>): void {
    if (exit._tag === "Success" || this.stopped) return this.host.done(exit)
    const loop = (): Running =>
      launch(
        Effect.gen(() => this.retry(exit.cause)),
        this.host,
      )
    // The loop may call the user's code, which may stop us, before there is a handle on it.
    this.running = ended
    this.running = this.ambient?.runInAsyncScope(loop) ?? loop()
    if (this.stopped) this.running.stop(this.reason)
  }

  stop(reason: unknown): void {
    this.stopped = true
    this.reason = reason
    this.running?.stop(reason)
  }

  private attempt(number: number): Attempt<A> {
    const { attemptTimeout: ms, body, pool } = this
    const effect = Effect.isEffect(body) ? body : checkEffect("task", body(number))
    if (pool === undefined) return within(effect, "attemptTimeout", ms)
    const settings = ms === undefined ? plainRun : { ...plainRun, runLimit: { limit: "attemptTimeout", ms } as const }
    return work((host) => {
      let started = false
      return pool.offer(effect, host.context, settings, true, {
        onStarted: () => (started = true),
        onSettled: (exit, status) => {
          this.calledOff = status === "cancelled" || (!started && pool.closed)
          host.done(exit)
        },
      })
    })
  }

  private *retry(first: Cause.Cause<unknown>): Effect.gen.Return<A, unknown> {
    const { retryIf } = this
    const { budget, schedule } = this.options
    const step = schedule === undefined ? undefined : yield* Schedule.toStep(schedule)
    let cause = first
    for (let attempt = 1; ; attempt++) {
      const failure = errorIn(cause)
      if (failure._tag === "None" || this.calledOff || (retryIf !== undefined && !retryIf(failure.value))) {
        return yield* Effect.failCause(cause)
      }
      const error = failure.value
      const giveUp = (): Effect.Effect<never, RetriesExhausted> =>
        Effect.fail(new RetriesExhausted({ attempts: attempt, cause: error }))
      if (attempt >= this.limit) return yield* giveUp()
      const scheduled = step && (yield* Pull.catchDone(step(yield* Clock.currentTimeMillis, error), giveUp))
      if ((budget as Ledger | undefined)?.spend() === false) return yield* giveUp()

      const own = typeof this.delay === "function" ? this.delay(attempt, error) : this.delay
      const delay = check.millis("delay", own ?? scheduled?.[1] ?? this.fallback(attempt, error))
      yield* this.announce({ attempt, error, delay })
      // Even without a delay, timers and I/O get a turn between attempts.
      yield* delay === 0 ? Effect.yieldNow : Effect.sleep(Duration.millis(delay))
      const exit = yield* Effect.exit(this.attempt(attempt + 1))
      if (Exit.isSuccess(exit)) return exit.value
      cause = exit.cause
    }
  }

  /** Unlike with other listeners, the effect that `onRetry` gives is waited for. */
  private announce(info: RetryInfo): Effect.Effect<unknown> {
    const { onRetry } = this.options
    let result: unknown
    if (onRetry !== undefined)
      notify(this.context, (given) => (isRunnable((result = onRetry(given))) ? undefined : result), info)
    if (!isRunnable(result)) return Effect.void
    return Effect.catchDefect(result as Effect.Effect<unknown>, (defect) =>
      Effect.sync(() => report(this.context, Cause.die(defect))),
    )
  }
}
