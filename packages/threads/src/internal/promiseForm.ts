/** Threads and their tasks as promises, on an ordinary pool. */
import { check, notify, startTimer, type Timer } from "@millrace/core/Adapter"
import { UnhandledHandler } from "@millrace/core/Future"
import { createPool, type PoolContext, spawn, type Task } from "@millrace/promise"
import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { ThreadPool, ThreadPoolOptions, ThreadRunOptions } from "../promise.ts"
import { requestOf } from "./host/request.ts"
import { type Settings, settingsOf } from "./host/settings.ts"
import { type Detach, Thread } from "./host/thread.ts"

/** A future that fails with nobody waiting is the way to the handler of `onUnhandled`. */
const reporting = Context.make(UnhandledHandler, (cause) =>
  Effect.sync(() => void spawn(() => Promise.reject(Cause.squash(cause)))),
)

const detach: Detach = (step) => notify(reporting, step, undefined)

const liveTimer = (ms: number, fire: () => void): Timer => startTimer(Context.empty(), ms, fire)

const taskOf = (name: string, args: unknown, options?: ThreadRunOptions): Task<unknown, PoolContext<Thread>> => {
  const request = requestOf(name, args, options)
  return ({ signal, worker }) =>
    new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => worker.stop(signal.reason, liveTimer))
      worker.run(request, { resolve, reject }, detach)
    })
}

/** A thread that has loaded the module. An import may never end, so the pool's abort ends the thread. */
const startThread = (settings: Settings, signal: AbortSignal): Promise<Thread> =>
  new Promise((resolve, reject) => {
    const thread = new Thread(settings, detach)
    signal.addEventListener("abort", () => thread.close(() => {}))
    thread.start({ resolve: () => resolve(thread), reject })
  })

export const openThreadPool = (options: ThreadPoolOptions): ThreadPool => {
  const settings = settingsOf(options)
  const { idleTimeout, min, size } = settings
  const pool = createPool<Thread>({
    ...options,
    size,
    // The pool's own would free the slot while the thread still runs.
    killTimeout: undefined,
    worker: {
      create: ({ signal }) => startThread(settings, signal),
      dispose: (thread) => new Promise<void>((resolve) => thread.close(resolve)),
      validate: (thread) => thread.usable,
      min,
      idleTimeout,
    },
  })

  const run: ThreadPool["run"] = (name, args, runOptions) => {
    try {
      return pool.run(taskOf(name, args, runOptions), runOptions)
    } catch (error) {
      return Promise.reject(error)
    }
  }
  const { adjust, clear, close, idle, pause, resize, resume, stats } = pool
  return {
    run,
    submit: async (name, args, runOptions) => pool.submit(taskOf(name, args, runOptions), runOptions),
    wrap(name, runOptions) {
      check.text("name", name)
      return (...args) => run(name, args, runOptions)
    },
    resize,
    adjust,
    pause,
    resume,
    clear,
    idle,
    close,
    stats,
    [Symbol.asyncDispose]: () => close(),
  }
}
