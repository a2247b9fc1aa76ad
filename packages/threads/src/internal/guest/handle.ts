import type { ThreadTask } from "../../worker.ts"

/** What a handle needs of its thread. */
export interface Line {
  isCancelled(): boolean
  /** Takes the cancellation's message now, without waiting for the event loop. It is sent before the flag is raised. */
  fetchReason(): void
  progress(value: unknown, transfer: ReadonlyArray<object>): void
}

/** What the user's function sees of its task. Once that has ended, it neither sees nor affects the next one. */
export class Handle implements ThreadTask {
  #line: Line | undefined
  #controller: AbortController | undefined
  readonly #moved: Array<object> = []

  constructor(line: Line) {
    this.#line = line
  }

  get cancelled(): boolean {
    return this.#controller?.signal.aborted === true || this.#line?.isCancelled() === true
  }

  get signal(): AbortSignal {
    const { signal } = (this.#controller ??= new AbortController())
    if (!signal.aborted && this.cancelled) this.#line!.fetchReason()
    return signal
  }

  readonly throwIfCancelled = (): void => {
    if (this.cancelled) this.signal.throwIfAborted()
  }

  readonly progress = (value: unknown, transfer: ReadonlyArray<object> = []): void => {
    if (!this.cancelled) this.#line?.progress(value, transfer)
  }

  readonly transfer = (...buffers: ReadonlyArray<object>): void => {
    this.#moved.push(...buffers)
  }

  abort(reason: unknown): void {
    ;(this.#controller ??= new AbortController()).abort(reason)
  }

  /** Gives what is to move with the result. A task that ends on the flag alone still has its signal aborted. */
  end(): ReadonlyArray<object> {
    if (this.cancelled && this.#controller?.signal.aborted !== true) this.#line!.fetchReason()
    this.#line = undefined
    return this.#moved
  }
}
