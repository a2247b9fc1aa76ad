import type * as Context from "effect/Context"
import { awaitedIn, type Permit } from "../pool/permit.ts"

/** A pool task that waits on a group, and meanwhile lends its slot to the group's tasks. */
export class Lender {
  private readonly caller: Context.Context<never>
  private readonly all: Set<Lender>
  private readonly undo: Array<() => void> = []

  /** Joins `all`, whose members are offered each task that is added. */
  constructor(caller: Context.Context<never>, all: Set<Lender>) {
    this.caller = caller
    this.all = all.add(this)
  }

  /** Offers the slot to the first `count` of `permits`. One may start, and even end the wait, before this returns. */
  offer(permits: Iterable<Permit>, count = Infinity): void {
    for (const permit of permits) {
      if (count-- === 0 || !this.all.has(this)) break
      const undo = awaitedIn(permit, this.caller)
      if (undo !== undefined) this.undo.push(undo)
    }
    if (!this.all.has(this)) this.end()
  }

  end(): void {
    this.all.delete(this)
    for (const undo of this.undo.splice(0)) undo()
  }
}
