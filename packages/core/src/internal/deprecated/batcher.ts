import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import { BatcherImpl, batcherOf } from "../batch/batcher.ts"
import type { Batcher, Options } from "../batch/options.ts"
import { type AnyOptions, batcherSettings } from "../batch/settings.ts"
import { type Form, forms } from "./form.ts"

/**
 * `make` outside a fiber: the caller must close the batcher. Throws for a bad option. In the `"promise"` form, keys
 * compare as in a `Map`, and it is an `Error` among the results that fails its input.
 *
 * @deprecated Use `make`, or `createBatcher` of `@millrace/promise`.
 */
export const makeBatcherUnsafe = <I, A, R = never, K = I, G = undefined, W = undefined>(
  options: Options<I, A, unknown, R, unknown, K, G, W, unknown>,
  context: Context.Context<R>,
  form: Form = "effect",
): Batcher<I, A, unknown> => {
  const { batchFunction, conventions } = forms[form]
  const settings = batcherSettings(options as AnyOptions)
  return new BatcherImpl({ ...settings, run: batchFunction(settings.run) }, context, conventions)
}

/**
 * `load` outside a fiber, for a caller that never gives up. The promise rejects with the error or the defect.
 *
 * @deprecated Run `load` with `Effect.runPromise`.
 */
export const loadUnsafe = <I, A, E>(self: Batcher<I, A, E>, input: NoInfer<I>): Promise<A> => {
  const batcher = batcherOf(self)
  return new Promise((resolve, reject) => {
    batcher.load(input, {
      context: Context.empty(),
      succeed: (value) => resolve(value as A),
      fail: (cause) => reject(Cause.squash(cause)),
    })
  })
}
