/**
 * Starting, stopping and ending a task each run other tasks' code on the same stack, so deeply nested tasks would
 * overflow it. A step that comes too deep is put off until the outermost one has returned.
 */
import { captureAmbient } from "./ambient.ts"

const deepest = 48

let depth = 0
const postponed: Array<() => void> = []

/** Calls `step` on `self`: now, or else later in this same turn, and in the present async context. */
export const descend = <This, A>(step: (this: This, argument: A) => void, self: This, argument: A): void => {
  if (depth >= deepest) return postpone(step.bind(self, argument))
  depth++
  try {
    step.call(self, argument)
    if (postponed.length > 0) runPostponed()
  } finally {
    depth--
  }
}

const postpone = (step: () => void): void => {
  const ambient = captureAmbient()
  postponed.push(() => ambient.runInAsyncScope(step))
}

const runPostponed = (): void => {
  while (depth === 1 && postponed.length > 0) for (const next of postponed.splice(0)) next()
}
