import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"

const users = new WeakMap<object, number>()

const count = <T extends object>(instance: T, change: number): T => {
  users.set(instance, (users.get(instance) ?? 0) + change)
  return instance
}

/**
 * Acquires an instance that many scopes may hold, such as a named pool. The last scope to close calls `close`, which
 * must give up the name before it returns, so that nobody finds an instance that is about to close.
 */
export const acquireShared = <T extends object, R>(
  find: (context: Context.Context<R>) => T,
  close: (instance: T) => Effect.Effect<void>,
): Effect.Effect<T, never, R | Scope.Scope> =>
  Effect.acquireRelease(
    Effect.map(Effect.context<R>(), (context) => count(find(context), 1)),
    (instance) => (users.get(count(instance, -1)) === 0 ? close(instance) : Effect.void),
  )
