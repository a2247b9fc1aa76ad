/** Interrupting fibers for a reason. This is the only file that reads fields which Effect keeps to itself. */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { Cancelled } from "../../Errors.ts"
import type { AnyEffect, AnyFiber } from "../base/effects.ts"

interface FiberState {
  readonly interruptible?: boolean
  _interruptedCause?: Cause.Cause<never> | undefined
}

/** Why a fiber was interrupted, so that what it waits for is stopped for the same reason. */
const reasons = new WeakMap<AnyFiber, unknown>()

/** Why we interrupted `fiber`. If we did not, `Cancelled` with `otherwise`. */
export const stopReason = (fiber: AnyFiber, otherwise = "its caller was interrupted"): unknown =>
  reasons.has(fiber) ? reasons.get(fiber) : new Cancelled({ reason: otherwise })

export const interruptionOf = (fiber: AnyFiber): Cause.Cause<never> | undefined =>
  (fiber as FiberState)._interruptedCause

/** Whether anyone has interrupted `fiber`. One that is running learns of it only at its next step. */
export const wasInterrupted = (fiber: AnyFiber): boolean => interruptionOf(fiber) !== undefined

export const isInterruptible = (fiber: AnyFiber): boolean => (fiber as FiberState).interruptible !== false

export const interrupt = (fiber: AnyFiber, reason: unknown, interruptor: number | undefined): void => {
  if (!reasons.has(fiber)) reasons.set(fiber, reason)
  fiber.interruptUnsafe(interruptor)
}

let lastMark = 0

/** An interruptor that is no fiber's id, by which an interruption can be taken back. */
export const newMark = (): number => --lastMark

/**
 * Takes back the interruption by `mark`, once it has unwound the part of the fiber's work that it was meant for. Effect
 * can only interrupt a whole fiber, and a task that runs on its caller's must be stopped without ending the caller.
 * Says whether the fiber is now free of interruptions. Call it only where the fiber is uninterruptible.
 */
export const retract = (fiber: AnyFiber, mark: number): boolean => {
  const state = fiber as FiberState
  const others = state._interruptedCause?.reasons.filter((each) => each._tag !== "Interrupt" || each.fiberId !== mark)
  if (others === undefined) return false
  state._interruptedCause = others.length === 0 ? undefined : Cause.fromReasons(others)
  if (others.length === 0) reasons.delete(fiber)
  return others.length === 0
}

/** Runs `effect` on the current fiber, and hands out what ends it early, and then `undefined`. That is no failure. */
export const cuttable = (effect: AnyEffect, handOut: (cut: (() => void) | undefined) => void): AnyEffect =>
  Effect.uninterruptibleMask((restore) =>
    Effect.withFiber((fiber) => {
      const mark = newMark()
      let isCut = false
      handOut(() => {
        isCut = true
        fiber.interruptUnsafe(mark)
      })
      return Effect.flatMap(Effect.exit(restore(effect)), (exit) => {
        handOut(undefined)
        const resumes = isCut && retract(fiber, mark)
        return resumes && exit._tag === "Failure" && Cause.hasInterruptsOnly(exit.cause) ? Exit.void : exit
      })
    }),
  )
