import type * as Context from "effect/Context"
import * as Exit from "effect/Exit"
import { identity } from "effect/Function"
import { CompactMap } from "../base/compactMap.ts"
import type { AnyExit } from "../base/effects.ts"
import { isError } from "../base/isError.ts"
import { EqualMap, type KeyMap, stableKey } from "../base/keyMap.ts"
import { defer } from "../base/time.ts"

/** A map by key. `add` is `set` for a key that it is known to lack. */
export type Index<V> = KeyMap<V> & { add(key: unknown, value: V): void }

/** What the users of effects and of promises expect differently of a batcher, a single flight or a cache. */
export interface Conventions {
  /** Makes a map that compares keys. */
  keyMap<V>(): Index<V>
  /** A key in the form in which to keep it. */
  stableKey(key: unknown): unknown
  /** The outcome that one of a batch's results stands for, unless it is a plain value. */
  exitOf(result: unknown): AnyExit | undefined
  /** Calls `step` once the siblings of the current caller have had their turn. */
  atEndOfTick(this: void, context: Context.Context<never>, step: () => void): void
}

/** Keys compare by `Equal`, an `Exit` is its input's outcome, and a tick lasts until the ready fibers have run. */
export const effectConventions: Conventions = {
  keyMap: () => new EqualMap(),
  stableKey,
  exitOf: (result) => (Exit.isExit(result) ? result : undefined),
  atEndOfTick: defer,
}

/** Stands among a batch's results for a promise that rejected, whose reason need not be an `Error`. */
export class Rejection {
  readonly reason: unknown

  constructor(reason: unknown) {
    this.reason = reason
  }
}

interface Platform {
  readonly process?: { readonly nextTick?: ((step: () => void) => void) | null } | null
}

/** Keys compare as in a `Map`, an `Error` fails its input, and a tick lasts until no promise has a reaction to run. */
export const promiseConventions: Conventions = {
  keyMap: () => new CompactMap(),
  stableKey: identity,
  exitOf(result) {
    if (typeof result !== "object" || result === null) return undefined
    if (result instanceof Rejection) return Exit.fail(result.reason)
    return isError(result) ? Exit.fail(result) : undefined
  },
  atEndOfTick(context, step) {
    // A `nextTick` that is asked for from a microtask comes after the last of them.
    void Promise.resolve().then(() => {
      const { process } = globalThis as Platform
      // One with a `clock` is a test's fake, which may never be run.
      if (typeof process?.nextTick === "function" && !("clock" in process.nextTick)) process.nextTick(step)
      else defer(context, step)
    })
  },
}
