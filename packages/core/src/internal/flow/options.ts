import type * as Duration from "effect/Duration"
import type { Cancelled, TimeoutError } from "../../Errors.ts"
import type { Progress } from "../../shapes/task.ts"
import type { TaskPool } from "../../TaskPool.ts"
import * as check from "../check.ts"
import type { IfSet } from "../limits.ts"
import { type Pool, poolOf } from "../pool/pool.ts"
import { plainRun, type RunSettings } from "../pool/settings.ts"

/** How several tasks run. */
export interface Options {
  /** How many run at once. Default: no limit. */
  readonly concurrency?: number | undefined
  /** Runs each task on this pool, which others may share. With `concurrency` too, both limits hold. */
  readonly pool?: TaskPool<unknown, unknown> | undefined
  /** Limits the whole. Default: none. */
  readonly timeout?: Duration.Input | undefined
  /** Limits each task, from its start. Default: none. */
  readonly taskTimeout?: Duration.Input | undefined
  /**
   * Called after each task, but not for those that were stopped. An effect that it gives is started, and not waited
   * for. What it throws is reported, and harms no task.
   */
  readonly onProgress?: ((progress: Progress) => void) | undefined
}

/** How the pool in the options `O`, if there is one, can fail a task. */
export type PoolError<O> = O extends { readonly pool?: infer P }
  ? P extends TaskPool<unknown, infer E>
    ? E | Cancelled
    : never
  : never

/** How one task of error type `E` can fail under the options `O`: also by its `pool`, or its `taskTimeout`. */
export type TaskError<E, O> = E | PoolError<O> | IfSet<O, "taskTimeout", TimeoutError>

/** How the whole can fail under the options `O`, whatever its tasks do. */
export type WholeError<O> = IfSet<O, "timeout", TimeoutError>

/** `Options`, checked. The limit on the whole is applied apart, by `within`. */
export interface Settings {
  readonly concurrency: number
  readonly pool: Pool | undefined
  readonly run: RunSettings
  readonly onProgress: ((progress: Progress) => void) | undefined
}

const foreign = { stopOnError: "map or mapSettled", preserveOrder: "order" }

/** `concurrency` is the default for when there is no pool. */
export const flowSettings = (options: Options | undefined = {}, concurrency = Infinity): Settings => {
  const { onProgress, pool, taskTimeout } = check.options(options, foreign)
  const { concurrency: limit = pool === undefined ? concurrency : Infinity } = options
  return {
    concurrency: check.limit("concurrency", limit, 1),
    pool: pool === undefined ? undefined : poolOf(pool),
    run:
      taskTimeout === undefined
        ? plainRun
        : { ...plainRun, runLimit: { limit: "taskTimeout", ms: check.millis("taskTimeout", taskTimeout) } },
    onProgress: check.optionalCallable("onProgress", onProgress),
  }
}
