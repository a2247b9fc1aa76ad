import { assert } from "@effect/vitest"
import { Cause, Deferred, Effect, Exit, Fiber } from "effect"
import { Future } from "../src/index.ts"

/** Tasks that the test ends by hand, and a record of what became of them. */
export const probe = () => {
  const gates = new Map<unknown, Deferred.Deferred<void, unknown>>()
  const gate = (id: unknown) => gates.get(id) ?? gates.set(id, Deferred.makeUnsafe()).get(id)!
  const self = {
    started: [] as Array<unknown>,
    interrupted: [] as Array<unknown>,
    running: 0,
    peak: 0,
    /** Records the life of any effect. */
    watch: <A, E, R>(id: unknown, effect: Effect.Effect<A, E, R>) =>
      Effect.acquireUseRelease(
        Effect.sync(() => {
          self.started.push(id)
          self.peak = Math.max(self.peak, ++self.running)
        }),
        () => effect,
        (_, exit) =>
          Effect.sync(() => {
            self.running--
            if (Exit.hasInterrupts(exit)) self.interrupted.push(id)
          }),
      ),
    /** Gives `id` once its gate is open. */
    task: <A>(id: A) => self.watch(id, Effect.as(Deferred.await(gate(id)), id)),
    /** Gives `id` after `ms`. */
    after: <A>(ms: number, id: A) => self.watch(id, Effect.as(Effect.sleep(ms), id)),
    /** Fails with `id` after `ms`. */
    failAfter: <E>(ms: number, id: E) => self.watch(id, Effect.andThen(Effect.sleep(ms), Effect.fail(id))),
    open: (...ids: Array<unknown>) => Effect.forEach(ids, (id) => Deferred.succeed(gate(id), undefined)),
    fail: (id: unknown, error: unknown) => Deferred.fail(gate(id), error),
  }
  return self
}

/** Forks an effect, and runs it up to its first wait. */
export const begin = <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.forkChild(effect, { startImmediately: true })

/** The typed error that a fiber ends with. */
export const errorOf = <A, E>(fiber: Fiber.Fiber<A, E>) => Effect.flip(Fiber.join(fiber))

/** The defect that an effect ends with. */
export const defectOf = <A, E, R>(effect: Effect.Effect<A, E, R>) =>
  Effect.map(Effect.exit(effect), (exit): any => {
    assert(Exit.isFailure(exit) && Cause.hasDies(exit.cause), "expected a defect")
    return Cause.squash(exit.cause)
  })

export const turns = (count = 3) => Effect.forEach(Array.from({ length: count }), () => Effect.yieldNow)

/** Runs `body` with the list of what reaches the unhandled handler. */
export const withUnhandled = <A, E, R>(body: (seen: Array<unknown>) => Effect.Effect<A, E, R>) =>
  Effect.suspend(() => {
    const seen: Array<unknown> = []
    const handler = (cause: Cause.Cause<unknown>) => Effect.sync(() => void seen.push(Cause.squash(cause)))
    return Effect.provideService(body(seen), Future.UnhandledHandler, handler)
  })
