/** What every task is given. Its members are getters, so destructure it; a spread copies nothing. */
export interface TaskContext {
  /** Aborted when the task is cancelled, times out or loses. It is made only when read. */
  readonly signal: AbortSignal
}

/** A piece of work. It may return a value or a promise, and it may throw. */
export type Task<A, Extra = {}> = (context: TaskContext & Extra) => A | PromiseLike<A>

/** The two ways to give up. */
export interface Stop {
  /** When it aborts, the call rejects at once with the signal's `reason`. */
  readonly signal?: AbortSignal | undefined
  /** After this many milliseconds, the call rejects with `TimeoutError`. Default: no limit. */
  readonly timeout?: number | undefined
}
