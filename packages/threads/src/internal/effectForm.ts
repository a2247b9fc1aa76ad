/** Threads and their tasks as effects. */
import { check, type Host, notify, type Running, startTimer, Work } from "@millrace/core/Adapter"
import type * as TaskPool from "@millrace/core/TaskPool"
import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Schema from "effect/Schema"
import * as SchemaParser from "effect/SchemaParser"
import type * as Scope from "effect/Scope"
import { ThreadCrashed } from "../Errors.ts"
import type { CallOptions } from "../shapes.ts"
import { type Request, requestOf } from "./host/request.ts"
import type { Settings } from "./host/settings.ts"
import { type Detach, Thread } from "./host/thread.ts"

type Failure = ThreadCrashed | Cause.UnknownError

const failureOf = (error: unknown): Failure =>
  error instanceof ThreadCrashed
    ? error
    : new Cause.UnknownError(error, error instanceof Error ? error.message : `A task threw ${check.show(error)}`)

const detachIn =
  (context: Context.Context<never>): Detach =>
  (step) =>
    notify(context, step, undefined)

/** A thread that has loaded the module. The wait can be interrupted, so an import that hangs cannot hold up a close. */
export const startThread = (settings: Settings): Effect.Effect<Thread, Failure, Scope.Scope> =>
  Effect.acquireRelease(
    Effect.map(Effect.context(), (context) => new Thread(settings, detachIn(context))),
    (thread) => Effect.callback<void>((resume) => thread.close(() => resume(Exit.void))),
  ).pipe(
    Effect.tap((thread) =>
      Effect.callback<void, Failure>((resume) =>
        thread.start({ resolve: () => resume(Exit.void), reject: (error) => resume(Exit.fail(failureOf(error))) }),
      ),
    ),
  )

/** One call on a thread: by default, on the worker of the pool that starts it. */
class ThreadWork extends Work<unknown, Failure> {
  private readonly request: Request
  private readonly thread: unknown

  constructor(request: Request, thread?: unknown) {
    super()
    this.request = request
    this.thread = thread
  }

  start(host: Host<unknown, Failure>): Running {
    const thread = this.thread ?? host.worker
    if (!(thread instanceof Thread)) throw new TypeError("pool must be a pool from ThreadPool.make, but got another")
    thread.run(
      this.request,
      { resolve: (value) => host.done(Exit.succeed(value)), reject: (error) => host.done(Exit.fail(failureOf(error))) },
      (step) => detachIn(host.context)(step),
    )
    return { stop: (reason) => thread.stop(reason, (ms, fire) => startTimer(host.context, ms, fire)) }
  }
}

/** The pool task that calls an export. Throws for a bad argument. */
export const taskOf = (
  name: string,
  args: unknown,
  options: (CallOptions & { readonly error?: Schema.ConstraintDecoder<unknown> | undefined }) | undefined,
): TaskPool.Task<unknown, unknown, never, unknown> => {
  const request = requestOf(name, args, options)
  const schema = options?.error
  if (schema === undefined) return new ThreadWork(request)
  if (schema?.ast === undefined) check.refuse("error", "a Schema", schema)
  return (thread) =>
    Effect.catchTag(new ThreadWork(request, thread), "UnknownError", (unknown) =>
      Effect.matchEffect(SchemaParser.decodeUnknownEffect(schema)(unknown.cause), {
        onSuccess: Effect.fail,
        onFailure: () => Effect.fail(unknown),
      }),
    )
}
