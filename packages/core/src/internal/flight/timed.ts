import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as check from "../check.ts"
import { within } from "../limits.ts"
import { type Host, type Running, work } from "../work.ts"

/** One caller's wait for shared work, under the `timeout` of its options. Those are checked before `start` is called. */
export const timed = (
  options: { readonly timeout?: Duration.Input | undefined } | undefined,
  start: (host: Host<unknown, unknown>) => Running,
): Effect.Effect<unknown, unknown> =>
  options === undefined
    ? work(start)
    : Effect.suspend(() => within(work(start), "timeout", check.record("options", options).timeout))
