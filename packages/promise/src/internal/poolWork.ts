import { check } from "@millrace/core/Adapter"
import * as Context from "effect/Context"
import type * as Exit from "effect/Exit"
import type { Pool, PoolContext } from "../pool.ts"
import type { Task } from "../types.ts"
import type { Shared } from "./poolView.ts"
import { BaseContext, PromiseWork, type Run } from "./promiseWork.ts"
import { errorOf, root } from "./runtime.ts"

/** The context of a task that runs on a pool. */
export class PooledContext<W> extends BaseContext implements PoolContext<W> {
  readonly worker: W
  readonly #run: Run
  readonly #shared: Shared<W>
  #pool: Pool<W> | undefined

  constructor(run: Run, shared: Shared<W>) {
    super(run)
    this.worker = run.host.worker as W
    this.#run = run
    this.#shared = shared
  }

  get pool(): Pool<W> {
    return (this.#pool ??= this.#shared.view(Context.merge(this.#run.host.context, root)))
  }
}

/** A pool's task as an effect. */
export class PoolWork<A, W> extends PromiseWork<A> {
  private readonly task: Task<A, PoolContext<W>>
  private readonly shared: Shared<W>
  private readonly signal: AbortSignal | undefined

  constructor(task: Task<A, PoolContext<W>>, shared: Shared<W>, signal: AbortSignal | undefined) {
    super()
    this.task = check.callable("task", task)
    this.shared = shared
    this.signal = signal
  }

  protected invoke(run: Run): A | PromiseLike<A> {
    // An earlier listener of the same signal may have freed this slot, before ours was called.
    if (this.signal?.aborted) throw this.signal.reason
    const task = this.task
    return task(new PooledContext(run, this.shared))
  }
}

/** A task that waited as a ticket. Its promise exists already, and subscribes to this a little later. */
export class ParkedWork<A, W> extends PoolWork<A, W> {
  private exit: Exit.Exit<A, unknown> | undefined = undefined
  private resolve: ((value: A) => void) | undefined = undefined
  private reject: ((error: unknown) => void) | undefined = undefined

  // oxlint-disable-next-line unicorn/no-thenable -- it hands over the promise's own resolvers
  then(resolve: (value: A) => void, reject: (error: unknown) => void): void {
    this.resolve = resolve
    this.reject = reject
    if (this.exit !== undefined) this.onSettled(this.exit)
  }

  onSettled(exit: Exit.Exit<A, unknown>): void {
    this.exit = exit
    if (exit._tag === "Success") this.resolve?.(exit.value)
    else this.reject?.(errorOf(exit.cause))
  }
}
