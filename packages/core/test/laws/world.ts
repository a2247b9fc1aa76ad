// A law is one scenario, run on Effect's operator and on ours. Both must give the result that the law states.
import { assert, it } from "@effect/vitest"
import { Cause, Clock, Duration, Effect, ErrorReporter, Exit, Fiber, Logger, Scheduler, type Scope } from "effect"
import { AllFailed, Future, RetriesExhausted, TasksFailed, TimeoutError } from "../../src/index.ts"

export type Any = Effect.Effect<any, any, any>

const isTimeout = (error: unknown) => error instanceof TimeoutError || Cause.isTimeoutError(error)

const failures = (error: unknown): Array<string> => {
  if (error instanceof RetriesExhausted) return failures(error.cause)
  if (error instanceof AllFailed || error instanceof TasksFailed) return error.errors.flatMap(failures)
  if (isTimeout(error)) return ["fail timeout"]
  return [`fail ${(error as any)?._tag ?? String(error)}`]
}

/**
 * An exit as text, with its reasons sorted. Our errors that wrap the task's own are opened, since Effect has none.
 * Where a defect joins a failure, Effect makes both defects: that reads "die cleanup, die no".
 */
export const show = (exit: Exit.Exit<unknown, unknown>): string => {
  if (Exit.isSuccess(exit)) return `ok ${JSON.stringify(exit.value)}`
  const reasons = exit.cause.reasons.flatMap((reason) =>
    reason._tag === "Fail"
      ? failures(reason.error)
      : reason._tag === "Die"
        ? `die ${isTimeout(reason.defect) ? "timeout" : String(reason.defect)}`
        : "interrupt",
  )
  return [...new Set(reasons)].sort().join(", ")
}

/** What a scenario writes down, and the tools that write it. */
export const notebook = () => {
  const lines: Array<string> = []
  const log = (line: unknown) => Effect.sync(() => void lines.push(String(line)))
  return {
    lines,
    log,
    /** Logs how `effect` ends. */
    watch: (name: unknown, effect: Any): Any => Effect.onExit(effect, (exit) => log(`${String(name)}: ${show(exit)}`)),
    /** Runs `effect`, logs how it ended, and goes on. */
    result: (effect: Any): Any => Effect.flatMap(Effect.exit(effect), (exit) => log(show(exit))),
    /** Runs `effect` on a fiber that is interrupted after `ms`, and logs that fiber's exit. */
    interruptAt: (ms: number, effect: Any): Any =>
      Effect.gen(function* () {
        const fiber = yield* Effect.forkChild(effect, { startImmediately: true })
        yield* Effect.sleep(ms)
        yield* Fiber.interrupt(fiber)
        yield* log(`caller: ${show(yield* Fiber.await(fiber))}`)
      }),
  }
}
export type Notebook = ReturnType<typeof notebook>

export const after = (ms: number, value: unknown) => Effect.as(Effect.sleep(ms), value)
export const failAfter = (ms: number, error: unknown) => Effect.andThen(Effect.sleep(ms), Effect.fail(error))

/** For a defect that no caller can be given: Effect drops it, and we report it. */
export const unreported = (effect: Any): Any =>
  effect.pipe(
    Effect.provideService(ErrorReporter.CurrentErrorReporters, new Set()),
    Effect.provideService(Future.UnhandledHandler, () => Effect.void),
  )

/**
 * Runs a scenario on virtual time, and gives its log, with any report, logged message or hang in it. `TestClock` would
 * not do: here time moves only when no fiber can run, so the number of steps that an operator takes changes nothing.
 */
export const observe = async (scenario: (notebook: Notebook) => Any): Promise<Array<string>> => {
  const book = notebook()
  const ready: Array<() => void> = []
  const timers = new Set<{ at: number; wake: () => void }>()
  let now = 0
  const nanos = () => BigInt(Math.round(now * 1e6))
  const clock: Clock.Clock = {
    currentTimeMillisUnsafe: () => now,
    currentTimeMillis: Effect.sync(() => now),
    currentTimeNanosUnsafe: nanos,
    currentTimeNanos: Effect.sync(nanos),
    monotonicTimeNanosUnsafe: nanos,
    monotonicTimeNanos: Effect.sync(nanos),
    sleep: (duration) =>
      Effect.callback((resume) => {
        const timer = { at: now + Duration.toMillis(duration), wake: () => resume(Effect.void) }
        if (timer.at < Infinity) timers.add(timer)
        return Effect.sync(() => void timers.delete(timer))
      }),
  }
  const scheduler = new Scheduler.MixedScheduler("async", (step) => {
    let cancelled = false
    ready.push(() => cancelled || step())
    return () => void (cancelled = true)
  })
  const reporter = ErrorReporter.make(({ cause }) => book.lines.push(`reported: ${show(Exit.failCause(cause))}`))
  const fiber = Effect.scoped(Effect.suspend(() => scenario(book))).pipe(
    Effect.provideService(Clock.Clock, clock),
    Effect.provideService(ErrorReporter.CurrentErrorReporters, new Set([reporter])),
    Effect.provideService(
      Logger.CurrentLoggers,
      new Set([Logger.make((entry) => book.lines.push(`logged: ${String(entry.message)}`))]),
    ),
    Effect.provideService(Future.UnhandledHandler, (cause) => book.log(`unhandled: ${show(Exit.failCause(cause))}`)),
    (program) => Effect.runFork(program as Effect.Effect<unknown, unknown>, { scheduler }),
  )
  for (let steps = 0; steps < 100_000; steps++) {
    if (ready.length === 0) await Promise.resolve()
    if (ready.length > 0) {
      ready.shift()!()
      continue
    }
    if (timers.size === 0) break
    const next = [...timers].reduce((first, timer) => (timer.at < first.at ? timer : first))
    if (fiber.pollUnsafe() !== undefined) book.lines.push("a timer is left")
    timers.delete(next)
    now = Math.max(now, next.at)
    next.wake()
  }
  const exit = fiber.pollUnsafe()
  if (exit === undefined) book.lines.push("hangs")
  else if (Exit.isFailure(exit)) book.lines.push(`scenario: ${show(exit)}`)
  return [...book.lines]
}

/** One of our operators and its counterpart, in one shape. Each is made afresh for a scenario, in its scope. */
export interface Pair<Operator> {
  readonly name: string
  readonly ours: Effect.Effect<Operator, never, Scope.Scope>
  readonly theirs: Effect.Effect<Operator, never, Scope.Scope>
}

/** A pair that has no state. */
export const pair = <Operator>(name: string, ours: Operator, theirs: Operator): Pair<Operator> => ({
  name,
  ours: Effect.succeed(ours),
  theirs: Effect.succeed(theirs),
})

export type Scenario<Operator> = (operator: Operator, notebook: Notebook) => Any

/** A test for each pair: the scenario logs `expected` under Effect's operator, and the same under ours. */
export const law = <Operator>(
  name: string,
  pairs: ReadonlyArray<Pair<Operator>>,
  scenario: Scenario<Operator>,
  expected: ReadonlyArray<string>,
) => {
  for (const { name: subject, ours, theirs } of pairs) {
    const under = (make: typeof ours) => observe((book) => Effect.flatMap(make, (operator) => scenario(operator, book)))
    it(`${name}: ${subject}`, async () => {
      for (const [whose, make] of [
        ["Effect's", theirs],
        ["Our", ours],
      ] as const) {
        const lines = await under(make)
        assert.deepStrictEqual(lines, expected, `${whose} operator gave ${lines.join(" | ")}`)
      }
    })
  }
}
