import { Cause, Deferred, Effect, type Exit, Fiber } from "effect"

/** Starts an effect at once, on a fiber of the scope. */
export const fork = <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.forkScoped(effect, { startImmediately: true })

/** Lets the end of the tick pass. */
export const tick = Effect.andThen(Effect.yieldNow, Effect.yieldNow)

/** What an exit holds: its value, its error or its defect. */
export const held = (exit: Exit.Exit<unknown, unknown>): any =>
  exit._tag === "Success" ? exit.value : Cause.squash(exit.cause)

/** The value, error or defect that an effect ends with. */
export const outcome = <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.map(Effect.exit(effect), held)

export const outcomes = (fibers: ReadonlyArray<Fiber.Fiber<unknown, unknown>>) =>
  Effect.forEach(fibers, (fiber) => Effect.map(Fiber.await(fiber), held))

/** A function whose calls end when the test says so. */
export const gated = <I, A = any>() => {
  const calls: Array<{
    input: I
    interrupted: boolean
    end(result: Effect.Effect<A, unknown>): Effect.Effect<unknown>
  }> = []
  const run = (input: I): Effect.Effect<A, unknown> =>
    Effect.suspend(() => {
      const gate = Deferred.makeUnsafe<A, unknown>()
      const call = {
        input,
        interrupted: false,
        end: (result: Effect.Effect<A, unknown>) => Deferred.complete(gate, result),
      }
      calls.push(call)
      return Effect.onInterrupt(Deferred.await(gate), () => Effect.sync(() => void (call.interrupted = true)))
    })
  return {
    run,
    calls,
    inputs: () => calls.map(({ input }) => input),
    answer: (index: number, value: A) => Effect.suspend(() => calls[index]!.end(Effect.succeed(value))),
  }
}
