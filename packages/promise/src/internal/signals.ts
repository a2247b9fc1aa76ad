import { check } from "@millrace/core/private"

/** Something to stop when a signal aborts. */
export interface Watcher {
  abort(reason: unknown): void
}

// One listener for each signal, however many calls share it: Node warns from ten on, and each costs more than the last.
const watchers = new WeakMap<AbortSignal, Set<Watcher>>()

function onAbort(this: AbortSignal): void {
  const waiting = [...(watchers.get(this) ?? [])]
  watchers.delete(this)
  // Newest first, so that queued tasks are gone before a slot frees.
  for (const watcher of waiting.toReversed()) watcher.abort(this.reason)
}

/** Calls the watcher when the signal aborts, at once if it has. */
export const watch = (signal: AbortSignal, watcher: Watcher): void => {
  if (signal.aborted) return watcher.abort(signal.reason)
  const waiting = watchers.get(signal)
  if (waiting !== undefined) return void waiting.add(watcher)
  watchers.set(signal, new Set([watcher]))
  signal.addEventListener("abort", onAbort, { once: true })
}

export const unwatch = (signal: AbortSignal, watcher: Watcher): void => {
  const waiting = watchers.get(signal)
  if (waiting?.delete(watcher) !== true || waiting.size > 0) return
  watchers.delete(signal)
  signal.removeEventListener("abort", onAbort)
}

/** The checked `signal` of some options. */
export const signalOf = (
  options: { readonly signal?: AbortSignal | undefined } | undefined,
): AbortSignal | undefined => {
  if (options === undefined) return undefined
  const { signal } = check.record("options", options)
  if ("aborted" in options)
    throw new TypeError("options must be an object such as { signal }, but got the signal itself")
  return signal === undefined || (typeof signal?.addEventListener === "function" && "aborted" in signal)
    ? signal
    : check.refuse("signal", "an AbortSignal", signal)
}

export const throwIfAborted = (signal: AbortSignal | undefined): void => {
  if (signal?.aborted) throw signal.reason
}
