import * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { MixedScheduler, Scheduler } from "effect/Scheduler"
import { Supervisor } from "effect/Supervisor"
import type { IfSet, Inline } from "../base/inference.ts"
import { Cancelled, type TimeoutError } from "../../Errors.ts"
import type { TimeLimit } from "../../shapes/task.ts"
import * as check from "../base/check.ts"
import type { AnyExit, AnyFiber } from "../base/effects.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import { FiberFuture, type Owner, type StopStatus } from "./future.ts"
import { stopReason } from "./interruption.ts"

/** `TimeoutError` if the options `O` may set a time limit. */
export type Timed<O> = Inline<IfSet<O, TimeLimit, TimeoutError>>

/** Stops a future for the reason that `reasonOf` gives, and waits until it has settled. */
export const stopAndWait = <A, E>(
  future: FiberFuture<A, E>,
  reasonOf: (fiber: AnyFiber) => unknown = stopReason,
  status: StopStatus = "cancelled",
): Effect.Effect<void> =>
  Effect.withFiber((fiber) =>
    Effect.callback((resume) => {
      if (future.exit === undefined) future.stop(reasonOf(fiber), status, fiber.id)
      return Effect.sync(future.peek(() => resume(Exit.void)))
    }),
  )

/** `stopAndWait`, with `Cancelled` for a reason given in words. */
export const cancel = <A, E>(future: FiberFuture<A, E>, reason: string): Effect.Effect<void> =>
  stopAndWait(future, () => new Cancelled({ reason }))

/** Lets go of `resume` after its call, so that stopped work which never ends does not keep its parent's result. */
const once =
  (resume: ((exit: AnyExit) => void) | undefined) =>
  (exit: AnyExit): void => {
    resume?.(exit)
    resume = undefined
  }

/**
 * Has `begin` start a future as a child of the current fiber, and waits for its result. If the fiber is interrupted,
 * the future is stopped for the same reason, and waited for.
 */
export const awaitChild = <A, E>(
  begin: (context: Context.Context<never>, owner: Pick<Owner<A, E>, "onSettled">) => FiberFuture<A, E>,
): Effect.Effect<A, E> =>
  Effect.withFiber((parent) =>
    Effect.callback((resume) => {
      const child = begin(childContext(parent), { onSettled: once(resume as (exit: AnyExit) => void) })
      child.parentId = parent.id
      return child.exit === undefined ? stopAndWait(child) : undefined
    }),
  )

/** The context for a future that `parent` starts. */
export const childContext = (parent: AnyFiber): Context.Context<never> => {
  const { scheduler, supervisor } = parent.cache
  let { context } = parent
  if (scheduler.executionMode === "sync" && scheduler instanceof MixedScheduler) {
    // `runSync` runs only what is scheduled through its own fiber.
    const dispatcher = parent.currentDispatcher
    context = Context.add(context, Scheduler, {
      executionMode: "sync",
      shouldYield: (fiber) => scheduler.shouldYield(fiber),
      makeDispatcher: () => dispatcher,
    })
  }
  if (supervisor === undefined) return context
  return Context.add(context, Supervisor, {
    onStart: (fiber, own) => supervisor.onStart(fiber, own ?? parent),
    onEnd: (fiber, exit) => supervisor.onEnd(fiber, exit),
    onBlock: (fiber, on) => supervisor.onBlock(fiber, on),
    onUnblock: (fiber) => supervisor.onUnblock(fiber),
  })
}

/**
 * Gives `effect` a time limit of `ms`. Unlike with `Effect.timeout`, the error says which limit passed, a promise task
 * is stopped with that error as its reason, and `Join` decides whether to wait for it. `details` adds to the error.
 */
export const within = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  limit: TimeLimit,
  ms: number | undefined,
  details?: () => object,
): Effect.Effect<A, E | TimeoutError, R> =>
  ms === undefined
    ? effect
    : awaitChild<A, E>((context, owner) =>
        new FiberFuture<A, E>(context, owner).limit(limit, ms, details).start(effect),
      )

/** The checked `timeout` of a call's options. A bare duration in their place is refused, or it would limit nothing. */
export const timeoutOf = (options: { readonly timeout?: Duration.Input | undefined } | undefined): number | undefined =>
  options === undefined || check.record("options", options).timeout === undefined
    ? undefined
    : check.millis("timeout", options.timeout)

/** `within` the `timeout` of a call's options. `names` are all the options that the call knows. */
export const withTimeout = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  options: { readonly timeout?: Duration.Input | undefined } | undefined,
  names: ReadonlyArray<string> = ["timeout"],
): Effect.Effect<A, E | TimeoutError, R> =>
  options === undefined
    ? effect
    : Effect.suspend(() => {
        const ms = timeoutOf(options)
        warnOfUnknown(options, names)
        return within(effect, "timeout", ms)
      })
