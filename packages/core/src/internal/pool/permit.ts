import * as Context from "effect/Context"
import type { Outcome } from "../../shapes/task.ts"
import type { Ambient } from "../base/ambient.ts"
import { CurrentTask } from "../base/context.ts"
import type { Timer } from "../base/time.ts"
import type { Execution, RoomIssuer } from "../execution/execution.ts"
import type { Limits } from "../execution/limits.ts"
import type { Entry, Home, Lane, Request } from "./entry.ts"
import { beginWait, endWait, requestBelow } from "./nesting.ts"

/** One task's options, checked. */
export interface RunSettings extends Request, Limits {}

/** A pool, as its permits know it. */
export interface Issuer extends Home, RoomIssuer {
  readonly closed: boolean
  offer(permit: Permit, parent: Permit | undefined, awaited: boolean): void
  dispatch(): void
}

/**
 * A task's right to run: a slot, and what it took from each gate. It is what joins an entry in the books to the
 * execution that runs the task, from the moment that the task asks until it has ended.
 */
export interface Permit extends Entry {
  readonly pool: Issuer
  readonly request: RunSettings
  /** It is let go at the end, so that a chain of tasks, each offered by the last, keeps no history. */
  execution: Execution | undefined
  /** Set once its fate is known. */
  outcome: Outcome | undefined
  /** The async context of its caller, while it waits. */
  ambient: Ambient | undefined
  /** The pool turned it away: for good, or so that a retry may try again. */
  rejected?: "final" | "transient" | undefined
  /** Lets `submit` return. */
  onAdmitted?: () => void
  /** What the pool starts in place of the execution. */
  starter?: { start(): void }
  /** For an execution that needs two pools: its permit of the first, whose `starter` has asked for this one. */
  outer?: Permit
  killTimer?: Timer
}

/** Only the fields that every task needs take room in it. */
export const permitFor = (
  pool: Issuer,
  request: RunSettings,
  lane: Lane,
  id: number,
  arrivedAt: number,
  execution: Execution | undefined,
): Permit => ({
  previous: undefined,
  next: undefined,
  priority: request.priority,
  pool,
  request,
  lane,
  id,
  arrivedAt,
  place: "nowhere",
  accepted: false,
  started: false,
  ended: false,
  execution,
  outcome: undefined,
  ambient: undefined,
})

/** The pool task that a context works for. */
export const currentPermit = (context: Context.Context<never>): Permit | undefined =>
  Context.get(context, CurrentTask) as Permit | undefined

/** The task cannot start within its caller's call. */
export const willWait = (permit: Permit): void => {
  if (!permit.ended) permit.ambient ??= permit.execution!.willWait(permit.request)
}

/** Lets the task's `submit` return, if that still waits. */
export const wakeSubmitter = (permit: Permit): void => {
  if (permit.awaitsRoom !== true) return
  permit.awaitsRoom = false
  permit.onAdmitted!()
}

/** The task that `context` works for waits for `permit`, and so lends to it. Gives what ends the wait. */
export const awaitedIn = (permit: Permit, context: Context.Context<never>): (() => void) | undefined => {
  if (permit.outer !== undefined) return awaitedIn(permit.outer, context)
  const waiter = currentPermit(context)
  if (waiter === undefined || waiter === permit || waiter.ended || permit.ended) return undefined
  beginWait(waiter, permit)
  for (const pool of requestBelow(waiter, permit)) (pool as Issuer).dispatch()
  return () => endWait(waiter, permit)
}
