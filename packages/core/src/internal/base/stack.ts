/**
 * Starting, stopping and ending a task each run other tasks' code on the same stack, so deeply nested tasks would
 * overflow it. A step that comes too deep is put off until the outermost one has returned.
 */
import { captureAmbient } from "./ambient.ts"

const deepest = 48

let depth = 0
const postponed: Array<() => void> = []

/** Says whether a step may be taken now. If so, follow it with `leave`, and otherwise `postpone` it. */
export const enter = (): boolean => depth < deepest && ++depth > 0

export const leave = (): void => {
  if (postponed.length > 0 && depth === 1) catchUp()
  else depth--
}

/** Calls `step` later in this same turn, and in the present async context. */
export const postpone = (step: () => void): void => {
  const ambient = captureAmbient()
  postponed.push(() => ambient.runInAsyncScope(step))
}

/** Calls `step` on `self`: now, or else as `postpone` does. */
export const descend = <This, A>(step: (this: This, argument: A) => void, self: This, argument: A): void => {
  if (!enter()) return postpone(step.bind(self, argument))
  try {
    step.call(self, argument)
  } finally {
    leave()
  }
}

const catchUp = (): void => {
  try {
    while (postponed.length > 0) for (const next of postponed.splice(0)) next()
  } finally {
    depth--
  }
}
