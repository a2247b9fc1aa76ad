import type { Entry } from "../pool/entry.ts"
import { attend } from "../pool/submit.ts"

/** A pool task that waits on a group, and meanwhile lends its slot to the group's tasks. */
export class Lender {
  private readonly caller: Entry
  private readonly all: Set<Lender>
  private readonly undo: Array<() => void> = []

  /** Joins `all`, whose members are offered each task that is added. */
  constructor(caller: Entry, all: Set<Lender>) {
    this.caller = caller
    this.all = all.add(this)
  }

  /** Offers the slot to the first `count` of `entries`. One may start, and even end the wait, before this returns. */
  offer(entries: Iterable<Entry>, count = Infinity): void {
    for (const entry of entries) {
      if (count-- === 0 || !this.all.has(this)) break
      const undo = attend(this.caller, entry)
      if (undo !== undefined) this.undo.push(undo)
    }
    if (!this.all.has(this)) this.end()
  }

  end(): void {
    this.all.delete(this)
    for (const undo of this.undo.splice(0)) undo()
  }
}
