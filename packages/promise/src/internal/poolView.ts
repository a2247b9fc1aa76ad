import { check } from "@millrace/core/Adapter"
import * as TaskPool from "@millrace/core/TaskPool"
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { Pool, PoolContext, PoolOptions, RunOptions } from "../pool.ts"
import type { Task } from "../types.ts"
import { call, Caller, cancelOnAbort } from "./call.ts"
import { futureView } from "./futureView.ts"
import { ParkedWork, PoolWork } from "./poolWork.ts"
import { errorOf, root, runSync } from "./runtime.ts"
import { signalOf, unwatch, watch, type Watcher } from "./signals.ts"
import { workerOptions } from "./workerOptions.ts"

/** What all views of one pool share. */
export interface Shared<W> {
  readonly core: TaskPool.TaskPool<W, unknown>
  /** Called when closing begins. */
  readonly onClose: (() => void) | undefined
  view(context: Context.Context<never>): Pool<W>
}

/** A view of a pool: the pool itself, or `context.pool`, whose calls are made on behalf of a running task. */
export interface View<W> {
  readonly shared: Shared<W>
  readonly context: Context.Context<never>
}

const ViewKey = Symbol("millrace.pool")

export const isPool = (value: object): boolean => ViewKey in value

/** What stands behind a pool that was given as an option. */
export const viewOf = <W>(pool: Pool<W>): View<W> =>
  (pool as { [ViewKey]?: View<W> } | null)?.[ViewKey] ?? check.refuse("pool", "a pool from createPool", pool)

const poolView = <W>(shared: Shared<W>, context: Context.Context<never>): Pool<W> => {
  const { core } = shared
  const issuer = { context, redeem: (task: Task<unknown, PoolContext<W>>) => new ParkedWork(task, shared, undefined) }
  const run: Pool<W>["run"] = (task, options) =>
    new Promise((resolve, reject) => {
      const signal = signalOf(options)
      const work = new PoolWork(task, shared, signal)
      TaskPool.offerUnsafe(core, work, context, options, new Caller(resolve, reject, signal))
    })
  const pool: Pool<W> & { [ViewKey]: View<W> } = {
    [ViewKey]: { shared, context },
    run: <A>(task: Task<A, PoolContext<W>>, options?: RunOptions) => {
      const plain = options === undefined && context === root && typeof task === "function"
      const parked = plain ? TaskPool.parkUnsafe(core, task, issuer) : undefined
      return (parked as Promise<A> | undefined) ?? run(task, options)
    },
    submit: (task, options) =>
      new Promise((resolve, reject) => {
        const signal = signalOf(options)
        const work = new PoolWork(task, shared, signal)
        if (signal?.aborted) throw signal.reason
        TaskPool.offerUnsafe(core, work, context, options, {
          onCreated: (future) => cancelOnAbort(future, signal),
          onAdmitted: (future, refusal) =>
            refusal?._tag === "Failure" ? reject(errorOf(refusal.cause)) : resolve(futureView(future, context)),
        })
      }),
    wrap: (fn, options) => {
      check.callable("fn", fn)
      return function (...args) {
        return pool.run(() => fn.call(this, ...args), options)
      }
    },
    resize: (size) => runSync(TaskPool.resize(core, size)),
    adjust: () => call(TaskPool.adjust(core)),
    pause: () => runSync(TaskPool.pause(core)),
    resume: () => runSync(TaskPool.resume(core)),
    clear: () => runSync(TaskPool.clear(core)),
    idle: (options) => call(TaskPool.idle(core), options, context),
    close: (options = {}) =>
      call(
        () => {
          check.millis("grace", check.record("options", options).grace, Infinity)
          shared.onClose?.()
          return TaskPool.close(core, options)
        },
        undefined,
        context,
      ),
    stats: () => runSync(TaskPool.stats(core)),
    [Symbol.asyncDispose]: () => pool.close(),
  }
  return pool
}

export const openPool = <W>(input: number | PoolOptions<W>, forget?: () => void): Pool<W> => {
  const options: PoolOptions<W> = typeof input === "number" ? { size: input } : check.record("options", input)
  const signal = signalOf(options)
  const worker = options.worker === undefined ? undefined : workerOptions(options.worker)
  const core = TaskPool.makeUnsafe({ ...options, worker }, root)
  const open = (onClose: Shared<W>["onClose"]): Pool<W> => {
    const shared: Shared<W> = { core, onClose, view: (context) => poolView(shared, context) }
    return shared.view(root)
  }
  if (signal === undefined) return open(forget)

  const watcher: Watcher = {
    abort(reason) {
      forget?.()
      TaskPool.abortUnsafe(core, reason)
    },
  }
  watch(signal, watcher)
  return open(() => {
    forget?.()
    // The signal can still cut a slow close short, so it is watched until the last task has ended.
    void call(Effect.map(TaskPool.close(core), () => unwatch(signal, watcher)))
  })
}
