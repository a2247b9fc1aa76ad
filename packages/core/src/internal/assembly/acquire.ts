import * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Scope from "effect/Scope"
import type { Charge, ReportedLimit } from "../../shapes/quota.ts"
import { CurrentTask } from "../base/context.ts"
import type { AnyExit, AnyFiber } from "../base/effects.ts"
import { Hold } from "../execution/hold.ts"
import { stopReason } from "../execution/interruption.ts"
import { offer } from "../pool/offer.ts"
import type { Permit as Held, RunSettings } from "../pool/permit.ts"
import type { Pool } from "../pool/pool.ts"
import { workerOf } from "../worker/ledger.ts"
import { charge, learn } from "./controls.ts"

/** Room in a pool, which is held until its scope closes. `E` is how the pool can call it off. */
export interface Permit<out W = unknown, out E = never> {
  /** The worker that is this permit's alone while it is held. */
  readonly worker: W
  /** Fails with the reason when the pool calls the permit off, and otherwise never ends. Race your work against it. */
  readonly stopped: Effect.Effect<never, E>
  /** Gives the real cost, in place of the estimate, as `TaskPool.charge` does in a task. */
  charge(this: void, cost: Charge): Effect.Effect<void>
  /** Reports what the server has said of its limits, as `TaskPool.learn` does in a task. */
  learn(this: void, limits: ReadonlyArray<ReportedLimit<Duration.Input>>): Effect.Effect<void>
  /** Runs `effect` as the permit's task: `TaskPool.charge` applies to the permit, and nested tasks borrow its slot. */
  use<A, E2, R>(this: void, effect: Effect.Effect<A, E2, R>): Effect.Effect<A, E2, R>
}

/** Hands itself to a fiber that waits for it. */
class FiberHold extends Hold {
  private readonly resume: (exit: AnyExit) => void
  private readonly listeners = new Set<(exit: Exit.Exit<never, unknown>) => void>()

  constructor(context: Context.Context<never>, resume: (exit: AnyExit) => void) {
    super(context)
    this.resume = resume
    this.onAbort = (reason) => {
      for (const listener of this.listeners) listener(Exit.fail(reason))
    }
  }

  protected override onGranted(): void {
    const held = this.room as Held
    const permit: Permit<unknown, unknown> = {
      worker: workerOf(held),
      stopped: Effect.callback((resume) => {
        if (this.stopped !== undefined) return resume(Exit.fail(this.stopped.reason))
        this.listeners.add(resume)
        return Effect.sync(() => void this.listeners.delete(resume))
      }),
      charge: (cost) => Effect.sync(() => charge(held, cost)),
      learn: (limits) => Effect.sync(() => learn(held, limits)),
      use: (effect) => Effect.provideService(effect, CurrentTask, held),
    }
    this.resume(Exit.succeed(permit))
  }

  protected override onSettled(exit: AnyExit): void {
    if (!this.granted) this.resume(exit)
  }

  /** A fiber keeps its own `AsyncLocalStorage`. */
  protected override callersAmbient(): undefined {}
}

/** Waits for a permit, which then belongs to the scope of `fiber`. Run the result on that fiber, once. */
export const acquire = (pool: Pool, settings: RunSettings, fiber: AnyFiber): Effect.Effect<unknown, unknown> => {
  const scope = Context.getUnsafe(fiber.context, Scope.Scope)
  let hold: FiberHold | undefined
  const waiting = Effect.callback<unknown, unknown>((resume) => {
    hold = new FiberHold(fiber.context, resume)
    offer(pool.enter(hold, settings), Effect.void, true)
  })
  // No step comes between the grant and this, so an interruption finds the permit either here or in the scope.
  return Effect.onExit(waiting, (exit) =>
    exit._tag === "Success"
      ? Scope.addFinalizerExit(scope, (outcome) => Effect.sync(() => hold!.release(outcome)))
      : Effect.sync(() => (hold?.ended === false ? hold.giveUp(stopReason(fiber)) : undefined)),
  )
}
