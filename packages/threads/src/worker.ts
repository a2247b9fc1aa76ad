/** For the module that runs on the threads. It loads neither Effect nor the pool. */
import { type Stage, stageKey } from "./internal/guest/stage.ts"

/** A running task's line to its caller. */
export interface ThreadTask {
  /** Whether the task was cancelled or has timed out. It reads shared memory, so a loop that never yields can poll it. */
  readonly cancelled: boolean
  /** Aborted when the task is cancelled or times out, once the thread yields. It is made only when read. */
  readonly signal: AbortSignal
  /** Throws the signal's `reason` if `cancelled`. */
  throwIfCancelled(this: void): void
  /** Sends a value to the caller's `onProgress`, and moves the buffers in `transfer` with it. It never waits. */
  progress(this: void, value: unknown, transfer?: ReadonlyArray<object>): void
  /** Moves these buffers with the result, without a copy. A view that covers only part of its buffer is copied. */
  transfer(this: void, ...buffers: ReadonlyArray<object>): void
}

/**
 * The task that this thread is running. Call it before the function's first `await`, and keep the result: code that
 * outlives its task would get the next one, or between tasks a throw. Outside a pool's thread it gives a task that is
 * never cancelled, so the function can also be called directly.
 */
export const currentTask = (): ThreadTask => {
  const stage = (globalThis as { [stageKey]?: Stage })[stageKey]
  return stage === undefined ? standIn() : stage.currentTask()
}

const standIn = (): ThreadTask => ({
  cancelled: false,
  signal: new AbortController().signal,
  throwIfCancelled() {},
  progress() {},
  transfer() {},
})
