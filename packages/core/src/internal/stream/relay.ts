import type * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as Exit from "effect/Exit"
import { TimeoutError } from "../../Errors.ts"
import { type Ambient, captureAmbient } from "../base/ambient.ts"
import type { AnyEffect, AnyExit } from "../base/effects.ts"
import * as keepAlive from "../base/keepAlive.ts"
import { startTimer, type Timer } from "../base/time.ts"
import type { StopStatus } from "../execution/execution.ts"
import { hasPassed } from "../execution/limits.ts"
import { type AnyFuture, FutureImpl } from "../future/future.ts"
import { offer } from "../pool/offer.ts"
import type { Permit, RunSettings } from "../pool/permit.ts"
import type { Pool } from "../pool/pool.ts"
import type { BareRetrier } from "../retry/retrier.ts"

/** Gets the answer to one read: an item, the end, or a failure. */
export type Reader<A> = (result: Exit.Exit<IteratorResult<A, undefined>, unknown>) => void

/**
 * Hands the items of a pool's task to a reader, one for each read. The task is the `pump`: it reads its source, and calls
 * `give` for each item. So whatever stops a task closes the source, whether or not anyone is reading.
 *
 * The first read offers the task. The process is kept alive only while a read waits, since a reader may walk away.
 */
export class Relay<A> {
  /** The attempt, or the pause before one. There is none before the first read. */
  current: AnyFuture | undefined
  /** How the stream has ended. */
  exit: AnyExit | undefined
  /** Has the pump read on. It is set while the pump waits for the reader. */
  resume: (() => void) | undefined
  /** Called when `exit` is set. */
  declare onEnd: (() => void) | undefined
  /** Called when a task has given back its room. That is later than `onEnd` if stopped work is not joined. */
  declare onReleased: (() => void) | undefined
  /** Gets what a stopped pump failed with on its way out. Without it, a defect is reported. */
  declare onLateFailure: ((cause: Cause.Cause<unknown>) => void) | undefined
  readonly #readers: Array<Reader<A>> = []
  /** The item of a read that was withdrawn. */
  #unread: IteratorResult<A, undefined> | undefined
  /** There is none once the stream may not be tried again. */
  #retrier: BareRetrier | undefined
  #stopped: AnyExit | undefined
  #timer: Timer | undefined
  readonly #context: Context.Context<never>
  readonly #begin: () => void

  /** `timeout` limits all attempts and pauses together, and the other limits apply to each attempt. */
  constructor(
    pool: Pool,
    context: Context.Context<never>,
    pump: AnyEffect,
    settings: RunSettings,
    retrier: BareRetrier | undefined,
    ambient: Ambient = captureAmbient(),
  ) {
    const { timeout } = settings
    const expire = (): void =>
      this.stop(new TimeoutError({ limit: "timeout", ms: timeout, cause: this.#retrier?.lastError }), "timedOut")
    const attempt = (): void => {
      let permit: Permit
      const task = this.#next((exit) => {
        if (exit._tag === "Success" || this.#retrier === undefined || this.#stopped !== undefined)
          return this.#end(exit)
        const pause = this.#next((paused) =>
          paused._tag === "Success" && this.#stopped === undefined
            ? ambient.runInAsyncScope(attempt)
            : this.#end(this.#stopped ?? paused),
        )
        ambient.runInAsyncScope(() => pause.start(retrier!.pauseAfter(exit.cause, permit)))
      })
      try {
        permit = pool.enter(task, { ...settings, timeout: Infinity })
      } catch (defect) {
        return task.end("failed", Exit.die(defect))
      }
      if (timeout < 0) expire()
      offer(permit, pump, true)
    }
    this.#context = context
    // A limit that has passed before one attempt has passed before them all.
    if (!hasPassed(settings)) this.#retrier = retrier
    this.#begin = () => {
      retrier?.policy.budget?.countCall()
      if (timeout >= 0) this.#timer = startTimer(context, timeout, expire)
      ambient.runInAsyncScope(attempt)
    }
  }

  /** Reads are answered in order, perhaps before this returns. */
  read(reader: Reader<A>): void {
    keepAlive.hold()
    this.#readers.push(reader)
    if ((this.current ?? this.exit) === undefined) this.#begin()
    else this.#answer()
  }

  /** Takes back a read that has no answer yet. The next read gets its item. */
  withdraw(reader: Reader<A>): void {
    const index = this.#readers.indexOf(reader)
    if (index < 0) return
    this.#readers.splice(index, 1)
    keepAlive.release()
  }

  /** The pump has an item, and waits for `resume`. */
  give(value: A, resume: () => void): void {
    this.#retrier = undefined
    this.#unread = { done: false, value }
    this.resume = resume
    this.#answer()
  }

  /** Stops the task, and tries no more. Reads then fail with `reason`. */
  stop(reason: unknown, status?: StopStatus): void {
    if ((this.#stopped ?? this.exit) !== undefined) return
    this.#stopped = Exit.fail(reason)
    if (this.current === undefined) this.#end(this.#stopped)
    else this.current.stop(reason, status)
  }

  #next(onSettled: (exit: AnyExit) => void): AnyFuture {
    const owner = {
      background: true,
      onSettled,
      onEnded: () => this.onReleased?.(),
      onLateFailure: this.onLateFailure!,
    }
    return (this.current = new FutureImpl(this.#context, owner))
  }

  #end(exit: AnyExit): void {
    this.exit = exit
    this.resume = this.#unread = undefined
    this.#timer?.cancel()
    this.onEnd?.()
    this.#answer()
  }

  /** A reader may call back in, so nothing is remembered from one step to the next. */
  #answer(): void {
    while (this.#readers.length > 0) {
      const { exit, resume } = this
      const item = this.#unread
      if ((item ?? exit) === undefined) {
        this.resume = undefined
        return resume?.()
      }
      this.#unread = undefined
      this.#readers.shift()!(
        exit?._tag === "Failure" ? (exit as never) : Exit.succeed(item ?? { done: true, value: undefined }),
      )
      keepAlive.release()
    }
  }
}
