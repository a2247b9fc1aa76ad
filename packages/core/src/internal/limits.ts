import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import { isObject } from "effect/Predicate"
import type { TimeoutError } from "../Errors.ts"
import type { TimeLimit } from "../shapes/task.ts"
import * as check from "./check.ts"
import { Task } from "./task.ts"
import { work } from "./work.ts"

/** `E` if the options `O` may set one of `Keys`, and otherwise nothing. */
export type IfSet<O, Keys extends PropertyKey, E> = O extends unknown
  ? [NonNullable<O[keyof O & Keys]>] extends [never]
    ? never
    : E
  : never

/** `TimeoutError` if the options `O` may set a time limit. */
export type Timed<O> = IfSet<O, TimeLimit, TimeoutError>

/**
 * Gives `effect` the time limit `limit`, if `input` sets one. Unlike `Effect.timeout`, the error says which limit
 * passed, a promise task is stopped with that error as its reason, and `Join` decides whether to wait for it.
 */
export const within = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  limit: TimeLimit,
  input: Duration.Input | undefined,
): Effect.Effect<A, E | TimeoutError, R> =>
  input === undefined
    ? effect
    : work((host) => {
        const ms = check.millis(limit, input)
        const task = new Task(effect, host.context, { onSettled: (exit) => host.done(exit as Exit.Exit<A, E>) })
        task.limitWhole(limit, ms)
        host.attach?.(task)
        task.begin()
        return task
      })

/** `within` the `timeout` of a call's options. A bare duration in their place is a defect, or it would limit nothing. */
export const withTimeout = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  options: { readonly timeout?: Duration.Input | undefined } | undefined,
): Effect.Effect<A, E | TimeoutError, R> =>
  options === undefined || isObject(options as unknown)
    ? within(effect, "timeout", options?.timeout)
    : Effect.sync(() => check.refuse("options", "an object", options))

/** An effect, and not the function or promise that is often given in its place. */
export const checkEffect = <F>(option: string, value: F): F =>
  Effect.isEffect(value) ? value : check.refuse(option, "an effect", value)
