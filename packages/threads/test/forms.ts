/** Both forms behind the Promise form's face, so that one test covers both. */
import { Future } from "@millrace/core"
import { onUnhandled } from "@millrace/promise"
import { Cause, Effect, Exit, Scope } from "effect"
import { onTestFinished } from "vitest"
import { ThreadPool } from "../src/index.ts"
import { createThreadPool, type ThreadPool as PromisePool, type ThreadPoolOptions } from "../src/promise.ts"
import type * as work from "./fixtures/work.ts"

export type Work = typeof work

export const fixture = (file: string): URL => new URL(`fixtures/${file}`, import.meta.url)
export const module = fixture("work.ts")

export type Opened<M> = Pick<
  PromisePool<M>,
  "run" | "idle" | "close" | "stats" | "resize" | "coolDown" | "configure" | "tasks"
> & {
  readonly unhandled: Array<unknown>
}

/** Opens a pool, of one thread and on the work fixture by default, that is closed after the test. */
type Open = <M = Work>(options?: Partial<ThreadPoolOptions>) => Opened<M>

const openPromise: Open = (options) => {
  const pool = createThreadPool<any>({ module, size: 1, ...options })
  const unhandled: Array<unknown> = []
  const restore = onUnhandled((error) => unhandled.push(error))
  onTestFinished(() => pool.close({ grace: 0 }).then(restore))
  return { ...pool, unhandled } as Opened<any>
}

const openEffect: Open = (options) => {
  const scope = Scope.makeUnsafe()
  const unhandled: Array<unknown> = []
  const handled = Effect.provideService(Future.UnhandledHandler, (cause) =>
    Effect.sync(() => void unhandled.push(Cause.squash(cause))),
  )
  const pool = Effect.runSync(
    ThreadPool.make({ module, size: 1, ...options } as ThreadPool.Options).pipe(Scope.provide(scope), handled),
  )
  onTestFinished(() => Effect.runPromise(Scope.close(scope, Exit.void)))
  return {
    unhandled,
    run: (name, args, { signal, ...options } = {}) =>
      Effect.runPromise(
        ThreadPool.run(pool, name, args as Array<unknown>, options).pipe(
          Effect.catchTag("UnknownError", (error) => Effect.fail(error.cause)),
          handled,
        ),
        { signal },
      ),
    idle: () => Effect.runPromise(ThreadPool.idle(pool)),
    close: (options) => Effect.runPromise(ThreadPool.close(pool, options)),
    stats: (options) => Effect.runSync(ThreadPool.stats(pool, options)),
    tasks: () => Effect.runSync(ThreadPool.tasks(pool)),
    coolDown: (ms, options) => Effect.runSync(ThreadPool.coolDown(pool, ms, options)),
    configure: (changes) => Effect.runSync(ThreadPool.configure(pool, changes)),
    resize: (size) => Effect.runSync(ThreadPool.resize(pool, size)),
  } as Opened<any>
}

export const forms = [
  { form: "Promise", open: openPromise },
  { form: "Effect", open: openEffect },
]

/** The test's side of the fixtures' gates. */
export class Gate {
  readonly cells = new Int32Array(new SharedArrayBuffer(8))

  get arrivals(): number {
    return Atomics.load(this.cells, 0)
  }

  async reached(arrivals = 1): Promise<void> {
    for (let seen; (seen = this.arrivals) < arrivals;) await (Atomics as any).waitAsync(this.cells, 0, seen).value
  }

  open(): void {
    Atomics.store(this.cells, 1, 1)
    Atomics.notify(this.cells, 1)
  }
}

export const failure = (promise: Promise<unknown>): Promise<any> =>
  promise.then(
    (value) => Promise.reject(new Error("It should have failed", { cause: value })),
    (error: unknown) => error,
  )
