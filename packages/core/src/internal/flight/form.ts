import { EqualMap, type KeyMap } from "../base/keyMap.ts"

/**
 * Whose conventions a batcher, a single flight or a cache follows.
 *
 * - `"effect"`: keys compare by `Equal`, an `Exit` among a batch's results is that input's outcome, and a tick lasts
 *   until the fibers that are ready have had their turn.
 * - `"promise"`: keys compare as in a `Map`, an `Error` among the results fails its input, and a tick lasts until no
 *   promise has a reaction left to run.
 */
export type Form = "effect" | "promise"

/** A map whose keys compare as they do in that form. */
export const keyMap = <V>(form: Form): KeyMap<V> => (form === "effect" ? new EqualMap() : new Map())
