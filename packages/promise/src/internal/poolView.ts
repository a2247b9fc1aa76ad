import {
  check,
  controls,
  currentPermit,
  drained,
  graceOf,
  isRecord,
  limitArguments,
  openPool as openCore,
  shut,
  statsOf,
  tasksOf,
  warnOfExtra,
  warnOnce,
  whenEmpty,
} from "@millrace/core/private"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { hasProperty } from "effect/Predicate"
import { call } from "./call.ts"
import { withoutMisspelt } from "./misspelt.ts"
import type { Shared } from "./poolContext.ts"
import { acquire, keepTaskSpecimens, runner, submit, type View } from "./poolRun.ts"
import { stream } from "./poolStream.ts"
import { root } from "./runtime.ts"
import { signalOf, unwatch, watch, type Watcher } from "./signals.ts"
import type { Pool, PoolOptions } from "./types/pool.ts"
import { workerOptions } from "./workerOptions.ts"

const ViewKey = /* @__PURE__ */ Symbol("millrace.pool")

export const isPool = (value: object): boolean => ViewKey in value

/** What stands behind a pool that was given as an option. */
export const viewOf = <W>(pool: Pool<W>, option = "pool"): View<W> =>
  (pool as { [ViewKey]?: View<W> } | null)?.[ViewKey] ?? check.refuse(option, "a pool from createPool", pool)

/**
 * A method whose options may name a key. As a callback it is given an index, an event or the like in their place, and
 * then applies to all keys. A bare key must not be taken for that in silence.
 */
const forKey = <A>(name: string, method: (options?: object) => A): ((given?: unknown) => A) =>
  function checked(this: Record<string, unknown> | undefined, ...args: Array<unknown>) {
    const [given] = args
    const asMethod = this?.[name] === checked
    const isOptions = given === undefined || isRecord(given) || (asMethod && hasProperty(given, "key"))
    if (!isOptions && asMethod) check.refuse("options", "an object such as { key }", given)
    if (!isOptions && this === undefined && typeof given !== "object") {
      warnOnce(`pool.${name} takes { key }, but got a ${typeof given}, and so applies to all keys.`)
    }
    warnOfExtra(`pool.${name}`, 1, args, asMethod)
    return method(isOptions ? given : undefined)
  }

// oxfmt-ignore
const argumentCounts = {
  acquire: 1, submit: 2, wrap: 2, resize: 1, adjust: 0, pause: 0, resume: 0, coolDown: 2, configure: 1, idle: 1, close: 1,
  stream: 2, tasks: 0,
}

const poolView = <W>(shared: Shared<W>, context: Context.Context<never>): Pool<W> => {
  const { core } = shared
  const view = { shared, context, parent: currentPermit(context) }
  const pool: Pool<W> & { [ViewKey]: View<W> } = {
    [ViewKey]: view,
    run: runner(view),
    acquire: (options) => acquire(view, options),
    stream: (source, options) => stream(view, source, options),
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
    endCoolDown: forKey("endCoolDown", (options) => controls.endCoolDown(core, options)),
    configure: (changes) => controls.configure(core, changes),
    clear: forKey("clear", (options) => controls.clear(core, options)),
    idle: (options) => call(drained(core, false), options, context),
    close: (options = {}) =>
      call(
        () => {
          shut(core, graceOf(options), view.parent)
          return drained(core, true)
        },
        undefined,
        context,
      ),
    stats: forKey("stats", (options) => statsOf(core, options)),
    tasks: () => tasksOf(core),
    [Symbol.asyncDispose]: () => pool.close(),
  }
  return limitArguments("pool", pool, argumentCounts)
}

/** `forget` is called when closing begins. */
export const openPool = <W>(input: number | PoolOptions<W>, forget?: () => void): Pool<W> => {
  const options: PoolOptions<W> = typeof input === "number" ? { size: input } : check.record("options", input)
  const signal = signalOf(options)
  const core = openCore(
    withoutMisspelt({ ...options, worker: options.worker, signal: undefined }) as Parameters<typeof openCore>[0],
    root,
    new Map(),
    workerOptions,
  )
  if (core.settings.grace > 0) warnOnce("the option grace has no effect on createPool. Give it to close.")
  const watcher: Watcher = { abort: (reason) => shut(core, 0, undefined, reason) }
  const closing = (): void => {
    forget?.()
    // The signal can still cut a slow close short, so it is watched until the last task has ended.
    if (signal !== undefined) whenEmpty(core, () => unwatch(signal, watcher))
  }
  if ((forget ?? signal) !== undefined) core.observe({ closing })
  if (signal !== undefined) watch(signal, watcher)
  const shared: Shared<W> = {
    core,
    viewFor: (context) => poolView(shared, Context.merge(context, root)),
  }
  keepTaskSpecimens()
  return poolView(shared, root)
}
