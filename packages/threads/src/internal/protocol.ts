/** What the host, which owns the pool, and the guest, which is one thread, tell each other. */
import type { Packed } from "./packing.ts"
import type { End } from "./wire/wire.ts"

/** The first message to a thread, and the only one on `parentPort`, which is left to the user's module. */
export interface Boot {
  readonly module: string
  readonly end: End
  readonly cells: Int32Array
}

/** The indexes of the shared `cells`. */
export const Cell = {
  /** The `Phase` of the latest task. */
  phase: 0,
  /** 1 if the last task to end was so short that it pays to poll for the next. */
  brisk: 1,
  /** 1 if the host polls for the answer to the latest task, and so will be quick to send the next. */
  eager: 2,
} as const

export const Phase = { offered: 0, begun: 1, cancelled: 2 } as const

export type Order =
  | readonly [type: "run", name: string, ...args: ReadonlyArray<unknown>]
  | readonly [type: "cancel", reason: Packed]
  /** Answer `holding`, and run nothing until the next order, so that nothing can crash the thread meanwhile. */
  | readonly [type: "hold"]
  | readonly [type: "release"]

export type Reply =
  | readonly [type: "loaded"]
  | readonly [type: "notLoaded", error: Packed]
  | readonly [type: "holding"]
  | readonly [type: "progress", value: unknown]
  | readonly [type: "returned", value: unknown]
  | readonly [type: "threw", error: Packed]
