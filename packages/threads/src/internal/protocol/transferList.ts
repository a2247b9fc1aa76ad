import { types } from "node:util"
import type { Transferable } from "node:worker_threads"

/**
 * What to move for these items. A view gives its buffer only if it covers all of it: the rest belongs to others, as
 * with Node's small `Buffer`s, which share one. Shared memory needs no moving.
 */
export const transferList = (items: ReadonlyArray<object>): Array<Transferable> => {
  const list = new Set<object>()
  for (const item of items) {
    const whole = ArrayBuffer.isView(item) && item.byteLength === item.buffer.byteLength ? item.buffer : item
    if (!ArrayBuffer.isView(whole) && !types.isSharedArrayBuffer(whole)) list.add(whole)
  }
  return [...list] as Array<Transferable>
}
