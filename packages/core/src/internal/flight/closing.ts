import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as keepAlive from "../base/keepAlive.ts"

/** The batch or flight that the current fiber works for. If it calls `close`, it is neither stopped nor waited for. */
export const CurrentRun: Context.Reference<object | undefined> = /* @__PURE__ */ Context.Reference(
  "@millrace/core/CurrentRun",
  { defaultValue: (): object | undefined => undefined },
)

/** Those who wait for a closed batcher or single flight to run out of work. */
export class Closing {
  /** The runs that have called `close`. They do not wait for each other. */
  readonly callers: Set<object | undefined> = new Set()
  private readonly checks = new Set<() => void>()

  /** Calls `then` once `isOver` holds. Gives what undoes that. */
  when(isOver: () => boolean, then: () => void): () => void {
    const check = (): void => {
      if (isOver() && this.checks.delete(check)) then()
    }
    this.checks.add(check)
    check()
    return () => void this.checks.delete(check)
  }

  /** Waits until `isOver` holds, and keeps the process alive meanwhile. */
  until(isOver: () => boolean): Effect.Effect<void> {
    return Effect.acquireUseRelease(
      Effect.sync(keepAlive.hold),
      () => Effect.callback<void>((resume) => Effect.sync(this.when(isOver, () => resume(Effect.void)))),
      () => Effect.sync(keepAlive.release),
    )
  }

  /** Some work has ended. */
  check(): void {
    for (const check of this.checks) check()
  }
}
