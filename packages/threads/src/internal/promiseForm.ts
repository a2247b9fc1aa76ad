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

/** The threads that are still importing the module. A pool waits for them as it closes, and an import may never end. */
class Starts {
  private readonly threads = new Set<Thread>()
  private readonly signal: AbortSignal | undefined

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal
  }

  async start(thread: Thread): Promise<Thread> {
    this.threads.add(thread)
    this.signal?.addEventListener("abort", this.abort)
    try {
      await new Promise((resolve, reject) => thread.start({ resolve, reject }))
      return thread
    } finally {
      this.threads.delete(thread)
      if (this.threads.size === 0) this.signal?.removeEventListener("abort", this.abort)
    }
  }

  readonly abort = (): void => {
    for (const thread of this.threads) thread.close(() => {})
  }
}

export const openThreadPool = (options: ThreadPoolOptions): ThreadPool => {
  const settings = settingsOf(options)
  const { idleTimeout, min, size } = settings
  const starts = new Starts(options.signal)
  const pool = createPool<Thread>({
    ...options,
    size,
    // The pool's own would free the slot while the thread still runs.
    killTimeout: undefined,
    worker: {
      create: () => starts.start(new Thread(settings, detach)),
      dispose: (thread) => new Promise<void>((resolve) => thread.close(resolve)),
      validate: (thread) => thread.usable,
      min,
      idleTimeout,
    },
  })

  const close: ThreadPool["close"] = (closeOptions) => {
    const closed = pool.close(closeOptions)
    if (pool.stats().closed) void pool.idle().then(starts.abort)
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
