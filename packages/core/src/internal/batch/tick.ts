import type * as Context from "effect/Context"
import type { Form } from "../flight/form.ts"
import { defer } from "../base/time.ts"

interface Platform {
  readonly process?: { nextTick?(step: () => void): void }
}

/**
 * Calls `step` once the siblings of the current caller have had their turn. Fibers take theirs through the scheduler.
 * Promises take theirs as microtasks, and a `nextTick` that is asked for from a microtask comes after the last of them.
 */
export const atEndOfTick = (form: Form, context: Context.Context<never>, step: () => void): void => {
  const { process } = globalThis as Platform
  if (form === "effect" || process?.nextTick === undefined) defer(context, step)
  else void Promise.resolve().then(() => process.nextTick!(step))
}
