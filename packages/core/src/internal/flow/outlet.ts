import type { NonEmptyReadonlyArray } from "effect/Array"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Stream from "effect/Stream"
import * as check from "../check.ts"
import { Task } from "../task.ts"
import { stopReason, waitFor } from "../work.ts"
import type { Fan, Judge } from "./fan.ts"
import { flowSettings, type Options } from "./options.ts"
import { fanOut } from "./run.ts"
import { type Items, open } from "./source.ts"

/** How results come out of `mapStream`. Its default `concurrency` is 1, or the size of the `pool`. */
export interface StreamOptions extends Options {
  /** Default `"input"`. */
  readonly order?: "input" | "completion" | undefined
}

type Pulled<A> = Exit.Exit<NonEmptyReadonlyArray<A>, unknown>

/** Holds results for a reader. A task may start only while fewer than `window` are running or unread. */
class Outlet<A> implements Judge<A, void> {
  fan: (() => Pick<Fan<unknown, A, void>, "advance">) | undefined = undefined
  /** Unread values, by their place in the output. */
  private readonly unread = new Map<number, A>()
  private read = 0
  private completed = 0
  private end: Pulled<A> | undefined = undefined
  private reader: ((exit: Pulled<A>) => void) | undefined = undefined
  private readonly inInputOrder: boolean
  private readonly window: () => number

  constructor(inInputOrder: boolean, window: () => number) {
    this.inInputOrder = inInputOrder
    this.window = window
  }

  /** One value at a time: the rest of a longer chunk would be unread, and no longer counted. */
  readonly pull: Effect.Effect<NonEmptyReadonlyArray<A>, unknown> = waitFor((wake) => {
    this.reader = wake
    this.serve()
    return () => (this.reader = undefined)
  })

  allows(index: number): boolean {
    return index - this.read < this.window()
  }

  onResult(exit: Exit.Exit<A, unknown>, index: number): Exit.Exit<void, unknown> | undefined {
    if (exit._tag === "Failure") return Exit.failCause(exit.cause)
    this.unread.set(this.inInputOrder ? index : this.completed++, exit.value)
    this.serve()
    return undefined
  }

  onEnd(): Exit.Exit<void> {
    return Exit.void
  }

  /** The values that are ready still come out first. */
  close(exit: Exit.Exit<unknown, unknown>): void {
    this.end = exit._tag === "Success" ? Exit.fail(Cause.Done()) : Exit.failCause(exit.cause)
    this.serve()
  }

  private serve(): void {
    const reader = this.reader
    if (reader === undefined) return
    const value = this.unread.get(this.read)
    const ready = this.unread.delete(this.read)
    if (!ready && this.end === undefined) return
    this.reader = undefined
    if (!ready) return reader(this.end!)
    this.read++
    reader(Exit.succeed([value as A]))
    this.fan?.().advance()
  }
}

export const streamOut = <I, A>(
  items: Items<I, unknown, unknown>,
  f: (item: I, index: number) => Effect.Effect<A, unknown, unknown>,
  options: StreamOptions | undefined,
): Stream.Stream<A, unknown> =>
  Stream.unwrap(
    Effect.gen(function* () {
      const settings = flowSettings(options, 1)
      const { concurrency, pool } = settings
      const outlet = new Outlet<A>(check.oneOf("order", options?.order, ["input", "completion"]) === "input", () =>
        pool === undefined || options?.concurrency !== undefined ? concurrency : Math.max(1, pool.size),
      )
      const fanning = fanOut<I, A, void>(options, (fan) => {
        outlet.fan = fan
        return { settings, task: check.callable("f", f), open: (...args) => open(items, ...args), judge: outlet }
      })
      yield* Effect.acquireRelease(
        Effect.map(Effect.context(), (context) => {
          const task = new Task(fanning, context, { background: true, onSettled: (exit) => outlet.close(exit) })
          task.begin()
          return task
        }),
        (task) =>
          Effect.withFiber((fiber) => {
            if (!task.ended) task.stop(stopReason(fiber, "its reader left"))
            return Effect.exit(task)
          }),
      )
      return Stream.fromPull(Effect.succeed(outlet.pull))
    }),
  )
