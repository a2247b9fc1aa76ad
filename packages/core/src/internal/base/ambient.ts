import { isWorkerd } from "./workerd.ts"

/** The `AsyncLocalStorage` stores of one moment, kept for work that starts later. */
export interface Ambient {
  runInAsyncScope<This, Args extends Array<unknown>, A>(
    step: (this: This, ...args: Args) => A,
    self?: This,
    ...args: Args
  ): A
}

interface AsyncHooks {
  readonly AsyncLocalStorage?: object
  readonly AsyncResource?: new (type: string, trigger?: number) => Ambient
}

interface Platform {
  readonly process?: { getBuiltinModule?(name: string): AsyncHooks | undefined }
}

// Looked up at run time, so that a bundle for the browser names no Node module.
const hooks = (globalThis as Platform).process?.getBuiltinModule?.("node:async_hooks")

/**
 * Node 24 chooses how it keeps contexts at its first timer, or when `AsyncLocalStorage` is first read. A resource that is
 * used before that leaves Node's own code slow for good, by a sixth of a queued task.
 */
const AsyncResource = hooks?.AsyncLocalStorage && hooks.AsyncResource

const none: Ambient = { runInAsyncScope: (step, self, ...args) => step.apply(self!, args) }

/** Naming a trigger saves Node from looking one up, and from reading an object of options. workerd takes no number. */
const trigger = isWorkerd ? undefined : 0

export const captureAmbient = (): Ambient =>
  AsyncResource === undefined ? none : new AsyncResource("millrace", trigger)
