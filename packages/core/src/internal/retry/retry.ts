import * as Cause from "effect/Cause"
import * as Clock from "effect/Clock"
import type * as Context from "effect/Context"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Pull from "effect/Pull"
import * as Schedule from "effect/Schedule"
import { CostTooHigh, RetriesExhausted } from "../../Errors.ts"
import type { RetryInfo } from "../../shapes/task.ts"
import { computedMillis } from "../base/computedMillis.ts"
import { type AnyEffect, type AnyFiber, checkEffect, errorIn } from "../base/effects.ts"
import { firstRun, metadataFor, Recurrence } from "../base/recurrence.ts"
import { isRunnable, notify, report } from "../base/report.ts"
import { keptAlive } from "../base/waitFor.ts"
import { within } from "../future/child.ts"
import type { Entry } from "../pool/entry.ts"
import { run } from "../pool/run.ts"
import { exponentialPause } from "./backoff.ts"
import { type Options, retrySettings, type Settings } from "./options.ts"
import { traceFailure } from "./trace.ts"

export type Body = AnyEffect | ((attempt: number) => AnyEffect)

/** One call of `Retry.run`. Its attempts run on the caller's fiber, unless a time limit or their pool gives them one. */
class Attempts {
  /** The error of the last attempt that failed. */
  lastError: unknown = undefined
  private readonly body: Body
  private readonly settings: Settings
  /** The last attempt's entry in the pool. */
  private entry: Entry | undefined = undefined

  constructor(body: Body, settings: Settings) {
    this.body = typeof body === "function" ? body : checkEffect("task", body)
    this.settings = settings
  }

  /** Most calls succeed at once, so only a failure sets up the loop. */
  start(fiber: AnyFiber): AnyEffect {
    this.settings.budget?.countCall()
    const first = this.attempt(1)
    const isNested = fiber.getRef(Schedule.CurrentMetadata).attempt !== 0
    return Effect.catchCause(isNested ? metadataFor(first, firstRun()) : first, (cause) =>
      Effect.gen(() => this.retry(cause)),
    )
  }

  private attempt(number: number): AnyEffect {
    const { body } = this
    const { pool, run: settings } = this.settings
    const task = Effect.isEffect(body) ? body : checkEffect("task", body(number))
    if (pool !== undefined)
      return Effect.withFiber((fiber) => run(pool, task, settings, fiber, (entry) => (this.entry = entry)))
    const { runLimit, timeout } = settings
    if (runLimit !== undefined && runLimit.ms <= timeout) return within(task, runLimit.limit, runLimit.ms)
    return timeout === Infinity ? task : within(task, "timeout", timeout)
  }

  /** The pool has closed, has cancelled the attempt, or can never run it: none is a failure to retry. */
  private isCalledOff(error: unknown): boolean {
    const { entry } = this
    if (entry === undefined || entry.outcome === "cancelled") return entry !== undefined
    return !entry.started && (this.settings.pool!.ledger.closed || error instanceof CostTooHigh)
  }

  private *retry(first: Cause.Cause<unknown>): Effect.gen.Return<unknown, unknown, unknown> {
    const { attempts, budget, delay, retryIf, schedule } = this.settings
    const context = yield* Effect.context()
    const recurrence = new Recurrence(context)
    const step = schedule === undefined ? undefined : yield* Schedule.toStep(schedule)
    let cause = first
    for (let attempt = 1; ; attempt++) {
      const failure = errorIn(cause)
      if (failure._tag === "None") return yield* Effect.failCause(cause)
      const error = (this.lastError = failure.value)
      const end = (last: Cause.Cause<unknown>): Effect.Effect<never, unknown> => {
        traceFailure(context, attempt, error, undefined)
        return Effect.failCause(last)
      }
      const giveUp = (): Effect.Effect<never, unknown> =>
        end(Cause.fail(new RetriesExhausted({ attempts: attempt, cause: error })))
      if (this.isCalledOff(error) || (retryIf !== undefined && !retryIf(error))) return yield* end(cause)
      if (attempt >= attempts) return yield* giveUp()
      const now = yield* Clock.currentTimeMillis
      const scheduled = step && (yield* Pull.catchDone(step(now, error), giveUp))
      if (budget?.spend() === false) return yield* giveUp()

      const own = typeof delay === "function" ? computedMillis("delay", delay(attempt, error)) : delay
      const pause = own ?? computedMillis("schedule", scheduled?.[1]) ?? exponentialPause(attempt)
      recurrence.next(error, scheduled === undefined ? attempt - 1 : scheduled[0], pause, now)
      traceFailure(context, attempt, error, pause)
      yield* this.announce(context, { attempt, error, delay: pause })
      // Even without a pause, timers and I/O get a turn between attempts.
      yield* pause === 0 ? Effect.yieldNow : Effect.sleep(Duration.millis(pause))
      const exit = yield* Effect.exit(metadataFor(this.attempt(attempt + 1), recurrence.metadata))
      if (Exit.isSuccess(exit)) return exit.value
      cause = exit.cause
    }
  }

  /** Unlike with other listeners, the effect that `onRetry` gives is waited for. */
  private announce(context: Context.Context<never>, info: RetryInfo): Effect.Effect<unknown> {
    const { onRetry } = this.settings
    let result: unknown
    if (onRetry !== undefined)
      notify(context, (given) => (isRunnable((result = onRetry(given))) ? undefined : result), info)
    if (!isRunnable(result)) return Effect.void
    return Effect.catchDefect(result as Effect.Effect<unknown>, (defect) =>
      Effect.sync(() => report(context, Cause.die(defect))),
    )
  }
}

export const retry = (body: Body, options: Options): AnyEffect =>
  keptAlive(
    Effect.withFiber((fiber) => {
      const settings = retrySettings(options)
      const attempts = new Attempts(body, settings)
      if (settings.timeout === undefined) return attempts.start(fiber)
      const timed = Effect.withFiber((child) => attempts.start(child))
      return within(timed, "timeout", settings.timeout, () => ({ cause: attempts.lastError }))
    }),
  )
