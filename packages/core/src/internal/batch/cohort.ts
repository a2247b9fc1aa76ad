import * as Cause from "effect/Cause"
import { constVoid } from "effect/Function"
import type { AnyExit, SharedWork, Waiter } from "../flight/sharedWork.ts"

const unwrap = (exit: AnyExit): unknown => {
  if (exit._tag === "Success") return exit.value
  throw Cause.squash(exit.cause)
}

/** A waiter that never leaves, with the promise of its result. */
export class Promised implements Waiter {
  done: (exit: AnyExit) => void = constVoid
  readonly promise: Promise<unknown> = new Promise((resolve, reject) => {
    this.done = (exit) => (exit._tag === "Success" ? resolve(exit.value) : reject(Cause.squash(exit.cause)))
  })
}

/**
 * The promises of one batch's inputs, as one waiter that never leaves. They all hang on one gate, because resolving
 * functions for each would be a quarter of what a backlog keeps. Inputs are answered in the order in which they were
 * added, and reactions run in that order too, so each reaction takes the next outcome.
 */
export class Cohort implements Waiter {
  private size = 0
  private taken = 0
  private readonly outcomes: Array<AnyExit | Promise<unknown>> = []
  private open: () => void = constVoid
  private readonly gate = new Promise<void>((resolve) => (this.open = resolve))

  /** The promise for the input that was last added to the batch. */
  add(): Promise<unknown> {
    this.size++
    return this.gate.then(this.take)
  }

  done(outcome: AnyExit | Promise<unknown>): void {
    if (this.outcomes.push(outcome) === this.size) this.open()
  }

  /** Gives an item a promise of its own, for when the batch is broken up. Call it for every item, in order. */
  release(item: SharedWork): void {
    const own = new Promised()
    if (item.replace(this, own)) this.done(own.promise)
  }

  private readonly take = (): unknown => {
    const outcome = this.outcomes[this.taken++]!
    return outcome instanceof Promise ? outcome : unwrap(outcome)
  }
}
