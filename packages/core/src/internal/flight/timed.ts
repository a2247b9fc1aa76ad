import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import { withTimeout } from "../limits.ts"
import { type Host, type Running, work } from "../work.ts"

/** One caller's wait for shared work, under the `timeout` of its options. Those are checked before `start` is called. */
export const timed = (
  options: { readonly timeout?: Duration.Input | undefined } | undefined,
  start: (host: Host<unknown, unknown>) => Running,
): Effect.Effect<unknown, unknown> => withTimeout(work(start), options)
