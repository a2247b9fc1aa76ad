import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import { hasProperty, isObject } from "effect/Predicate"
import * as check from "../base/check.ts"
import { Condition } from "../base/condition.ts"
import { type AnyEffect, type AnyFiber, checkEffect } from "../base/effects.ts"
import { specimenKeeper } from "../base/specimens.ts"
import { timeoutOf, within } from "../future/child.ts"
import { Fan, type Plan } from "./fan.ts"
import { type Judge, named, nothing } from "./judges.ts"
import { flowSettings, type Options } from "./options.ts"
import { RetryingFan } from "./retryingFan.ts"
import { type Items, open } from "./source.ts"
import { specimensOf, Tasks } from "./tasks.ts"

/** Makes the plan for one run, on `parent`, and may throw for a bad option. `changed` wakes the fan. */
export type Planner<I, A> = (changed: Condition, parent: AnyFiber) => Plan<I, A>

const keepSpecimens = /* @__PURE__ */ specimenKeeper((parent: AnyFiber) => {
  const [changed, source] = [new Condition(), open([])]
  const plan = { settings: flowSettings(), task: () => Effect.void, judge: nothing(), source, background: true }
  const fan = new Fan(plan, parent, changed)
  return [fan, changed, source, ...specimensOf(new Tasks(parent, fan))]
})

/**
 * A fan as an effect, under the `timeout` of `options`.
 * The result fits any effect type: each public signature states the real one.
 */
export const fanOut = <I, A>(
  options: { readonly timeout?: Duration.Input | undefined } | undefined,
  planner: Planner<I, A>,
): Effect.Effect<never> =>
  Effect.suspend(() => {
    let fan: Fan<I, A> | undefined
    const starting = Effect.withFiber((parent) => {
      keepSpecimens(parent)
      const changed = new Condition()
      const plan = planner(changed, parent)
      fan = new (plan.settings.retry === undefined ? Fan : RetryingFan)(plan, parent, changed)
      return fan.step()
    })
    const fanning = Effect.onExitPrimitive(starting, (exit) => fan?.finish(exit))
    const ms = timeoutOf(options)
    return ms === undefined ? fanning : within(fanning, "timeout", ms, () => ({ settled: fan?.plan.judge.settled?.() }))
  }) as Effect.Effect<never>

/** Runs a task for each item. */
export const overItems = <I, A>(
  items: Items<I, unknown, unknown>,
  f: (item: I, index: number) => Effect.Effect<A, unknown, unknown>,
  options: Options | undefined,
  judge: () => Judge<A, unknown>,
): Effect.Effect<never> =>
  fanOut<I, A>(options, () => ({
    settings: flowSettings(options),
    task: check.callable("f", f),
    judge: judge(),
    source: open(items),
  }))

const listOf = (tasks: Iterable<AnyEffect>): Array<AnyEffect> =>
  isList(tasks)
    ? Array.from(tasks, (task, index) => (Effect.isEffect(task) ? task : checkEffect(`tasks[${index}]`, task)))
    : check.refuse("tasks", "an iterable of tasks", tasks)

/** Runs a list of tasks, all checked before one starts. `needless` says that the result is known without any. */
export const overTasks = (
  tasks: Iterable<AnyEffect>,
  options: Options | undefined,
  judge: (count: number) => Judge<unknown, unknown>,
  needless?: (count: number) => boolean,
): Effect.Effect<never> =>
  fanOut<AnyEffect, unknown>(options, () => {
    const settings = flowSettings(options)
    const list = listOf(tasks)
    const source = open(needless?.(list.length) ? [] : list)
    return { settings, task: (task) => task, judge: judge(list.length), source, eager: true }
  })

/** As `overTasks`, for a list or a record. The result has the same shape, as does `settled` after a time-out. */
export const overShape = (
  tasks: Iterable<AnyEffect> | Readonly<Record<string, AnyEffect>>,
  options: Options | undefined,
  judge: () => Judge<unknown, Array<unknown>>,
): Effect.Effect<never> =>
  !isRecord(tasks)
    ? overTasks(tasks as Iterable<AnyEffect>, options, judge)
    : Effect.suspend(() => {
        const entries = Object.entries(tasks)
        const names = entries.map(([name]) => name)
        const list = entries.map(([name, task]) => checkEffect(`tasks.${name}`, task))
        return overTasks(list, options, () => named(judge(), names))
      })

/** Whether an argument is the list, in a call that may also be in a pipe. */
export const isList = (value: unknown): value is Iterable<unknown> =>
  hasProperty(value, Symbol.iterator) && !Effect.isEffect(value)

/** Whether a value is a plain object, from any realm. */
export const isRecord = (value: unknown): value is Readonly<Record<string, never>> =>
  isObject(value) && !isList(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null
