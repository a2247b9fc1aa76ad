import { check } from "@millrace/core/Adapter"
import * as Future from "@millrace/core/Future"
import * as TaskGroup from "@millrace/core/TaskGroup"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { Group, GroupOptions } from "../group.ts"
import type { Stop, Task } from "../types.ts"
import { call } from "./call.ts"
import { futureView } from "./futureView.ts"
import { iterate } from "./iterate.ts"
import { fromPromise } from "./promiseWork.ts"
import { root, runSync, settledOf } from "./runtime.ts"
import { Setting } from "./setting.ts"
import { signalOf, unwatch, watch, type Watcher } from "./signals.ts"

export const openGroup = (initial: GroupOptions): Group => {
  let options = initial
  let on = new Setting(options)
  signalOf(options)
  const coreOptions = (setting: typeof on, { timeout }: GroupOptions): TaskGroup.Options => ({
    ...setting.options,
    timeout,
  })
  const core = TaskGroup.makeUnsafe<unknown, unknown, TaskGroup.Options>(coreOptions(on, options), root)

  /** Fails the round when `signal` aborts, at once if it has. Gives what ends that. */
  const abortOn = (signal: AbortSignal | undefined): (() => void) => {
    if (signal === undefined) return () => {}
    const watcher: Watcher = { abort: (reason) => TaskGroup.abortUnsafe(core, reason) }
    watch(signal, watcher)
    return () => unwatch(signal, watcher)
  }

  /** The group as its owner sees it, or with `own`, as one of its tasks does. */
  const view = (own?: Context.Context<never>): Group => {
    const context = (): Context.Context<never> => own ?? on.context

    const effectOf = (task: Task<unknown, never>): Effect.Effect<unknown, unknown> => {
      check.callable("task", task)
      const setting = on
      return fromPromise((run) => {
        let group: Group | undefined
        const get = (): Group => (group ??= view(Context.merge(run.host.context, root)))
        return task(Object.defineProperty(setting.contextOf(run), "group", { get }) as never)
      })
    }

    const ending = async <A>(
      stop: Stop | undefined,
      end: (options?: Stop) => Effect.Effect<A, unknown>,
    ): Promise<A> => {
      if (own !== undefined) return call(end(), stop, own)
      const leave = [options.signal, signalOf(stop)].map(abortOn)
      try {
        return await call(end(stop), undefined, context())
      } finally {
        for (const each of leave) each()
      }
    }

    const group: Group = {
      add: (task) => {
        const adding = Effect.catch(TaskGroup.add(core, effectOf(task)), (closed) =>
          Future.startDetached(Effect.fail(closed)),
        )
        const leave = abortOn(options.signal)
        const future = runSync(adding, context())
        if (options.signal !== undefined) Future.peekUnsafe(future, leave)
        return futureView(future as Future.Future<never, unknown>, context())
      },
      submit: async (task) => {
        const submitting = TaskGroup.submit(core, effectOf(task))
        const leave = abortOn(options.signal)
        try {
          const future = await call(submitting, undefined, context())
          Future.peekUnsafe(future, leave)
          return futureView(future as Future.Future<never, unknown>, context())
        } catch (error) {
          leave()
          throw error
        }
      },
      wait: (stop) => ending(stop, (limit) => TaskGroup.wait(core, limit)),
      settle: async (stop) => (await ending(stop, (limit) => TaskGroup.settle(core, limit))).map(settledOf),
      results: () => iterate(Stream.map(TaskGroup.results(core), settledOf), { signal: options.signal }, context()),
      configure: (changes) => {
        const next = { ...options, ...check.record("options", changes) }
        const setting = new Setting(next)
        signalOf(next)
        runSync(TaskGroup.configure(core, coreOptions(setting, next)))
        options = next
        on = setting
      },
      close: () => call(TaskGroup.close(core), undefined, context()),
      [Symbol.asyncDispose]: () => group.close(),
    }
    return group
  }
  return view()
}
