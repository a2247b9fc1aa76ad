import * as Effect from "effect/Effect"
import { isPromiseLike } from "effect/Predicate"
import { checkEffect } from "../base/effects.ts"
import { settleEach } from "../batch/results.ts"
import { type Conventions, effectConventions, promiseConventions } from "../flight/conventions.ts"

/** Whose conventions a batcher, a single flight or a cache follows. */
export type Form = "effect" | "promise"

const settling = (results: unknown): Effect.Effect<unknown> => {
  const settled = settleEach(results)
  return isPromiseLike(settled) ? Effect.uninterruptible(Effect.promise(() => settled)) : Effect.succeed(settled)
}

/** For each form: its conventions, and what it makes of a batch function. */
export const forms: Record<Form, { readonly conventions: Conventions; batchFunction<F>(this: void, run: F): F }> = {
  effect: { conventions: effectConventions, batchFunction: (run) => run },
  promise: {
    conventions: promiseConventions,
    batchFunction: <F>(run: F) =>
      typeof run !== "function"
        ? run
        : (((...args: Array<unknown>) =>
            Effect.flatMap(checkEffect("The result of a batch function", run(...args)), settling)) as F),
  },
}
