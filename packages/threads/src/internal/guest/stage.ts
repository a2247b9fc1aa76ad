import type { ThreadTask } from "../../worker.ts"

/** What the runtime of a pool's thread offers to the user's module. */
export interface Stage {
  currentTask(): ThreadTask
}

/** The stage is a global, since the module may import another copy of this package, or have one bundled in. */
export const stageKey: unique symbol = Symbol.for("@millrace/threads/stage")
