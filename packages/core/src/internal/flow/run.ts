import * as Effect from "effect/Effect"
import { hasProperty } from "effect/Predicate"
import * as check from "../check.ts"
import { checkEffect, withTimeout } from "../limits.ts"
import { type Host, work } from "../work.ts"
import { Fan, type Judge, type Plan } from "./fan.ts"
import { flowSettings, type Options } from "./options.ts"
import { type Items, open } from "./source.ts"

export type AnyEffect = Effect.Effect<unknown, unknown, unknown>

/**
 * A fan as an effect, under the `timeout` of `options`. `plan` is called for each run, and may throw for a bad option.
 * The result fits any effect type: each public signature states the real one.
 */
export const fanOut = <I, A, Out>(
  options: Pick<Options, "timeout"> | undefined,
  plan: (fan: () => Fan<I, A, Out>, host: Host<Out, unknown>) => Plan<I, A, Out>,
): Effect.Effect<never> => {
  const effect = work<Out, unknown>((host) => {
    const fan: Fan<I, A, Out> = new Fan(
      plan(() => fan, host),
      host,
    )
    host.attach?.(fan)
    fan.advance()
    return fan
  })
  return withTimeout(effect, options) as Effect.Effect<never>
}

/** Runs a task for each item. */
export const overItems = <I, A, Out>(
  items: Items<I, unknown, unknown>,
  f: (item: I, index: number) => Effect.Effect<A, unknown, unknown>,
  options: Options | undefined,
  judge: () => Judge<A, Out>,
): Effect.Effect<never> =>
  fanOut<I, A, Out>(options, () => ({
    settings: flowSettings(options),
    task: check.callable("f", f),
    open: (context, wake) => open(items, context, wake),
    judge: judge(),
  }))

/** Runs a list of tasks, all checked before one starts. `needless` says that the result is known without any. */
export const overTasks = <Out>(
  tasks: Iterable<AnyEffect>,
  options: Options | undefined,
  judge: (count: number) => Judge<unknown, Out>,
  needless?: (count: number) => boolean,
): Effect.Effect<never> =>
  fanOut<AnyEffect, unknown, Out>(options, () => {
    const settings = flowSettings(options)
    if (!isList(tasks)) check.refuse("tasks", "an iterable of tasks", tasks)
    const list = Array.from(tasks, (task, index) =>
      Effect.isEffect(task) ? task : checkEffect(`tasks[${index}]`, task),
    )
    return {
      settings,
      task: (task) => task,
      judge: judge(list.length),
      open: (context, wake) => open(needless?.(list.length) ? [] : list, context, wake),
      eager: true,
    }
  })

/** Whether an argument is the list, in a call that may also be in a pipe. */
export const isList = (value: unknown): value is Iterable<unknown> =>
  hasProperty(value, Symbol.iterator) && !Effect.isEffect(value)
