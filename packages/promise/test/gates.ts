import { assert } from "@effect/vitest"
import { onTestFinished, vi } from "vitest"
import { onUnhandled, type TaskContext } from "../src/index.ts"

/** Promise tasks that ignore their signals, and that the test ends by hand. */
export const gates = () => {
  const all = new Map<unknown, PromiseWithResolvers<void>>()
  const gate = (id: unknown) => all.get(id) ?? all.set(id, Promise.withResolvers()).get(id)!
  const self = {
    started: [] as Array<unknown>,
    signals: new Map<unknown, AbortSignal>(),
    running: 0,
    peak: 0,
    aborted: () => [...self.signals].filter(([, signal]) => signal.aborted).map(([id]) => id),
    run: async <A>(id: A, { signal }: TaskContext) => {
      self.started.push(id)
      self.signals.set(id, signal)
      self.peak = Math.max(self.peak, ++self.running)
      await gate(id).promise.finally(() => self.running--)
      return id
    },
    task:
      <A>(id: A) =>
      (context: TaskContext) =>
        self.run(id, context),
    open: async (...ids: Array<unknown>) => {
      for (const id of ids) {
        gate(id).resolve()
        await turn()
      }
    },
    fail: (id: unknown, error: unknown) => (gate(id).reject(error), turn()),
  }
  return self
}

/** One turn of the event loop. */
export const turn = () => new Promise<void>((resolve) => setImmediate(resolve))

/** What a promise rejects with. */
export const rejection = (promise: Promise<unknown>): Promise<any> =>
  promise.then(
    (value) => assert.fail(`resolved with ${String(value)}`),
    (error: unknown) => error,
  )

/** Whether a promise is still pending after a turn. */
export const isPending = (promise: Promise<unknown>) =>
  Promise.race([
    promise.then(
      () => false,
      () => false,
    ),
    turn().then(() => true),
  ])

/** Collects what reaches `onUnhandled` during this test. */
export const unhandled = () => {
  const seen: Array<unknown> = []
  onTestFinished(onUnhandled((error) => seen.push(error)))
  return seen
}

/** Makes time virtual for this test, and gives what moves it. */
export const fakeTime = () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance", "Date"] })
  onTestFinished(() => void vi.useRealTimers())
  return (ms: number) => vi.advanceTimersByTimeAsync(ms)
}
