/**
 * Starting, stopping and ending a task each run other tasks' code on the same stack, so deeply nested tasks would
 * overflow it. A step that `enter` refuses is deferred, and goes on from an empty stack.
 */
const deepest = 48

let depth = 0

/** Whether there is room for one more step. If so, `leave` must follow. */
export const enter = (): boolean => depth < deepest && ++depth > 0

export const leave = (): void => {
  depth--
}
