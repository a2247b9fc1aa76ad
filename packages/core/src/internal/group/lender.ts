import { type AnyTask as AnyPoolTask, PoolTask } from "../pool/poolTask.ts"
import type { AnyTask } from "./round.ts"

/** A pool task that waits on a group, and meanwhile lends its slot to the group's tasks. */
export class Lender {
  private readonly caller: AnyPoolTask
  private readonly all: Set<Lender>
  private readonly undo: Array<() => void> = []

  /** Joins `all`, whose members are offered each task that is added. */
  constructor(caller: AnyPoolTask, all: Set<Lender>) {
    this.caller = caller
    this.all = all.add(this)
  }

  /** Offers the slot to the first `count` of `tasks`. One may start, and even end the wait, before this returns. */
  offer(tasks: Iterable<AnyTask>, count = Infinity): void {
    for (const task of tasks) {
      if (count-- === 0 || !this.all.has(this)) break
      const undo = task instanceof PoolTask ? task.pool.attend(task, this.caller) : undefined
      if (undo !== undefined) this.undo.push(undo)
    }
    if (!this.all.has(this)) this.end()
  }

  end(): void {
    this.all.delete(this)
    for (const undo of this.undo.splice(0)) undo()
  }
}
