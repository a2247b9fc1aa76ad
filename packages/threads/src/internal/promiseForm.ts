/** Threads and their tasks as promises, on an ordinary pool. */
import { check, startTimer, type Timer } from "@millrace/core/Adapter"
import { createPool, type PoolContext, spawn, type Task } from "@millrace/promise"
import * as Context from "effect/Context"
import type { ThreadPool, ThreadPoolOptions, ThreadRunOptions } from "../promise.ts"
import { requestOf } from "./host/request.ts"
import { settingsOf } from "./host/settings.ts"
import { type Detach, Thread } from "./host/thread.ts"

const detach: Detach = (step) => void spawn(step)

const liveTimer = (ms: number, fire: () => void): Timer => startTimer(Context.empty(), ms, fire)

const taskOf = (name: string, args: unknown, options?: ThreadRunOptions): Task<unknown, PoolContext<Thread>> => {
  const request = requestOf(name, args, options)
  return ({ signal, worker }) =>
    new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => worker.stop(signal.reason, liveTimer))
      worker.run(request, { resolve, reject }, detach)
    })
}

export const openThreadPool = (options: ThreadPoolOptions): ThreadPool => {
  const settings = settingsOf(options)
  const { idleTimeout, min, size } = settings
  const starting = new Set<Thread>()
  const pool = createPool<Thread>({
    ...options,
    size,
    // The pool's own would free the slot while the thread still runs.
    killTimeout: undefined,
    worker: {
      async create() {
        const thread = new Thread(settings, detach)
        starting.add(thread)
        await new Promise((resolve, reject) => thread.start({ resolve, reject })).finally(() => starting.delete(thread))
        return thread
      },
      dispose: (thread) => new Promise<void>((resolve) => thread.close(resolve)),
      validate: (thread) => thread.usable,
      min,
      idleTimeout,
    },
  })

  const close: ThreadPool["close"] = (closeOptions) => {
    const closed = pool.close(closeOptions)
    // A pool waits for the workers that it is making, and an import may never finish.
    if (pool.stats().closed) void pool.idle().then(() => starting.forEach((thread) => thread.close(() => {})))
    return closed
  }
  const run: ThreadPool["run"] = (name, args, runOptions) => {
    try {
      return pool.run(taskOf(name, args, runOptions), runOptions)
    } catch (error) {
      return Promise.reject(error)
    }
  }
  const { adjust, clear, idle, pause, resize, resume, stats } = pool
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
