/**
 * Once a process has been idle for a minute or two, V8 frees memory, and forgets the shape of each class that has no
 * live instance. All compiled code that uses such a shape goes too, so the next burst of tasks takes twice as long.
 * One specimen of each class that tasks pass through prevents that. A record made by an object literal needs none.
 */
import { captureAmbient } from "./ambient.ts"
import { isWorkerd } from "./workerd.ts"

const kept: Array<object> = []

/** Drops the objects that a specimen holds. Its functions and `#private` fields stay, so they must lead to nothing. */
const keep = (specimen: object): void => {
  for (const key of Reflect.ownKeys(specimen)) {
    if (typeof Reflect.get(specimen, key) === "object") Reflect.set(specimen, key, undefined)
  }
  kept.push(specimen)
}

const keepAmbient = (): void => {
  const ambient: object & { emitDestroy?(): void } = captureAmbient()
  // Or a test runner would report it as an open handle.
  ambient.emitDestroy?.()
  keep(ambient)
}

/** Gives a function that keeps what `make` gives at its first call. Nothing else may use those specimens. */
export const specimenKeeper = <A>(make: (argument: A) => ReadonlyArray<object>): ((argument: A) => void) => {
  let isDone = false
  return (argument) => {
    if (isDone) return
    isDone = true
    // In workerd, an async context cannot be emptied.
    if (kept.length === 0 && !isWorkerd) keepAmbient()
    for (const specimen of make(argument)) keep(specimen)
  }
}
