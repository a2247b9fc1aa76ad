import * as Effect from "effect/Effect"

/** Lets one fiber sleep until some state changes, as a condition variable does. */
export class Condition {
  private resume: ((effect: Effect.Effect<void>) => void) | undefined = undefined
  private changed = false

  /** Returns once `signal` has been called since the last wait. Test the state again afterwards. */
  readonly wait: Effect.Effect<void> = Effect.callback((resume) => {
    this.resume = resume
    if (this.changed) this.signal()
  })

  /** A waiting fiber runs before this returns. */
  signal(): void {
    const { resume } = this
    this.resume = undefined
    this.changed = resume === undefined
    resume?.(Effect.void)
  }
}
