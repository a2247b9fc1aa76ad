import * as Core from "@millrace/core/SingleFlight"
import { call } from "./internal/call.ts"
import { fromTask } from "./internal/task.ts"
import { root, runSync } from "./internal/runtime.ts"
import type { Stop, Task } from "./types.ts"

/** How one call of a single flight waits. */
export interface FlightOptions extends Stop {
  /** Starts a new run even if one is under way. Later calls join the new one. Default `false`. */
  readonly fresh?: boolean | undefined
}

/** Lets the calls for one key share one run of the work. Keys compare as in a `Map`. It keeps no results. */
export interface SingleFlight<K = unknown> extends AsyncDisposable {
  /**
   * Waits for the work under way for `key`, or else starts `task`. Everyone who waits gets its outcome, so the calls
   * for one key must agree on its type. On abort or time-out this rejects at once, and the task's own signal aborts
   * only when its last caller has left.
   */
  run<A>(this: void, key: K, task: Task<A>, options?: FlightOptions): Promise<A>
  /** Lets the next call for `key` start afresh. Work under way goes on for those who already wait for it. */
  forget(this: void, key: K): void
  /** Aborts all work, and waits until it has ended. Its callers reject with `Cancelled`, later ones with `Closed`. */
  close(this: void): Promise<void>
}

/** Makes a single flight. */
export const createSingleFlight = <K = unknown>(): SingleFlight<K> => {
  const core = Core.makeUnsafe<K>(root, "promise")
  const close = (): Promise<void> => call(Core.close(core))
  return {
    run: (key, task, options) =>
      call(() => Core.run(core, key, fromTask(task), options && { fresh: options.fresh }), options),
    forget: (key) => runSync(Core.forget(core, key)),
    close,
    [Symbol.asyncDispose]: close,
  }
}
