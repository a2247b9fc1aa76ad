import {
  check,
  controls,
  currentEntry,
  CurrentTask,
  drained,
  graceOf,
  offer,
  openPool as openCore,
  runOptionNames,
  type RunSettings,
  runSettings,
  shut,
  statsOf,
  tasksOf,
  warnOnce,
} from "@millrace/core/private"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { Task } from "../types.ts"
import { call, cancelOnAbort } from "./call.ts"
import { futureView } from "./futureView.ts"
import { withoutMisspelt } from "./misspelt.ts"
import { PooledContext, type Shared } from "./poolContext.ts"
import { PromiseRunner } from "./poolRun.ts"
import { rejectWith } from "./rejection.ts"
import { errorOf, root } from "./runtime.ts"
import { signalOf, throwIfAborted, unwatch, watch, type Watcher } from "./signals.ts"
import { fromPromise } from "./task.ts"
import type { Future } from "./types/future.ts"
import type { Pool, PoolContext, PoolOptions, RunOptions } from "./types/pool.ts"
import { workerOptions } from "./workerOptions.ts"

/** A view of a pool: the pool itself, or `context.pool`, whose calls are made on behalf of a running task. */
export interface View<W> {
  readonly shared: Shared<W>
  readonly context: Context.Context<never>
}

const ViewKey = /* @__PURE__ */ Symbol("millrace.pool")

export const isPool = (value: object): boolean => ViewKey in value

/** What stands behind a pool that was given as an option. */
export const viewOf = <W>(pool: Pool<W>): View<W> =>
  (pool as { [ViewKey]?: View<W> } | null)?.[ViewKey] ?? check.refuse("pool", "a pool from createPool", pool)

const runNames: ReadonlyArray<string> = /* @__PURE__ */ runOptionNames.concat("signal")

/** Throws for a bad task or option, and then if the signal has aborted. */
const settingsOf = (task: unknown, options: RunOptions | undefined): RunSettings => {
  const signal = signalOf(options)
  check.callable("task", task)
  throwIfAborted(signal)
  return runSettings(options, "", runNames)
}

const submit = <A, W>(
  { context, shared }: View<W>,
  task: Task<A, PoolContext<W>>,
  options?: RunOptions,
): Promise<Future<A>> =>
  new Promise((resolve, reject) => {
    const settings = settingsOf(task, options)
    const signal = options?.signal
    const effect = fromPromise((run) => {
      // An earlier listener of the same signal may have freed this slot, before ours was called.
      throwIfAborted(signal)
      return task(new PooledContext(run, currentEntry(run.context)!, shared))
    })
    offer(shared.core, effect, context, settings, {
      onCreated: (future) => cancelOnAbort(future, signal),
      onAdmitted: (future, refusal) =>
        refusal?._tag === "Failure"
          ? rejectWith(resolve, reject, errorOf(refusal.cause), signal)
          : resolve(futureView(future, context) as Future<A>),
    })
  })

const poolView = <W>(shared: Shared<W>, context: Context.Context<never>): Pool<W> => {
  const { core } = shared
  const view = { shared, context }
  const pool: Pool<W> & { [ViewKey]: View<W> } = {
    [ViewKey]: view,
    run: (task, options) =>
      new Promise((resolve, reject) =>
        new PromiseRunner(shared, context, task, settingsOf(task, options), options?.signal, resolve, reject).offer(),
      ),
    submit: (task, options) => submit(view, task, options),
    wrap: (fn, options) => {
      check.callable("fn", fn)
      return function (...args) {
        return pool.run(() => fn.call(this, ...args), options)
      }
    },
    resize: (size) => controls.resize(core, size),
    adjust: () => call(core.sizing?.adjust() ?? Effect.void),
    pause: () => controls.setPaused(core, true),
    resume: () => controls.setPaused(core, false),
    coolDown: (ms, options) => controls.coolDown(core, ms, options),
    configure: (changes) => controls.configure(core, changes),
    clear: () => controls.clear(core),
    idle: (options) => call(drained(core, false), options, context),
    close: (options = {}) =>
      call(
        () => {
          shut(core, graceOf(options), currentEntry(context))
          return drained(core, true)
        },
        undefined,
        context,
      ),
    // As a callback of `map` it is also given an index.
    stats: (options?: object) => statsOf(core, typeof options === "object" ? options : undefined),
    tasks: () => tasksOf(core),
    [Symbol.asyncDispose]: () => pool.close(),
  }
  return pool
}

/** `forget` is called when closing begins. */
export const openPool = <W>(input: number | PoolOptions<W>, forget?: () => void): Pool<W> => {
  const options: PoolOptions<W> = typeof input === "number" ? { size: input } : check.record("options", input)
  const signal = signalOf(options)
  const worker = options.worker === undefined ? undefined : workerOptions(options.worker)
  const core = openCore(
    withoutMisspelt({ ...options, worker, signal: undefined }) as Parameters<typeof openCore>[0],
    root,
  )
  if (core.settings.grace > 0) warnOnce("the option grace has no effect on createPool. Give it to close.")
  const watcher: Watcher = { abort: (reason) => shut(core, 0, undefined, reason) }
  core.onClose = () => {
    forget?.()
    // The signal can still cut a slow close short, so it is watched until the last task has ended.
    if (signal !== undefined) core.atRest.add(() => (core.ledger.isEmpty ? unwatch(signal, watcher) : undefined))
  }
  if (signal !== undefined) watch(signal, watcher)
  const shared: Shared<W> = {
    core,
    viewFor: (entry, context) => poolView(shared, Context.add(Context.merge(context, root), CurrentTask, entry)),
  }
  return poolView(shared, root)
}
