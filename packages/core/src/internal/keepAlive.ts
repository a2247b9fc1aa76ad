/** Keeps Node alive while any work is pending, even work that waits on nothing that Node knows of. */

interface Handle {
  ref?(): void
  unref?(): void
}

// Taken at load, so that a test's fake timers neither see the handle nor strand it.
const { clearInterval: stop, setInterval: start } = globalThis

let holders = 0
let handle: Handle | undefined

// Making a timer costs more than a task, so an unused one lingers unref'd, and is dropped when it next fires.
const create = (): Handle => {
  const interval = start(() => {
    if (holders > 0) return
    stop(interval)
    handle = undefined
  }, 1000)
  return interval as Handle
}

/** Each call needs one `release`. */
export const hold = (): void => {
  if (holders++ === 0) (handle ??= create()).ref?.()
}

export const release = (): void => {
  if (--holders === 0) handle?.unref?.()
}
