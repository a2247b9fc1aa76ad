import { type Link, WaitList } from "../waitList.ts"
import type { Backlog } from "./backlog.ts"
import type { Dispatcher } from "./dispatcher.ts"
import type { AnyTask } from "./poolTask.ts"

/** A waiting task's request for the slot of a task that waits for it. */
export interface Claim extends Link<Claim> {
  readonly task: AnyTask
  readonly lender: AnyTask
}

/** A task's part in lending. Only nested tasks have one. */
export class Kin {
  /** The claims on this task's slot, in order. */
  readonly claimants: WaitList<Claim> = new WaitList()
  /** The claims that this task has made. */
  readonly claims: Set<Claim> = new Set()
  /** How many of its calls wait for the whole pool, and so for any task. */
  waitsForAll = 0
  slotLent = false
  keyLent = false
  slotFrom: AnyTask | undefined = undefined
  keyFrom: AnyTask | undefined = undefined
}

const kinOf = (task: AnyTask): Kin => (task.kin ??= new Kin())

/** The next task up that cannot go on without this one. */
const waiterOf = (task: AnyTask): AnyTask | undefined => {
  const lender = task.kin?.slotFrom
  // If the task borrows or runs in its caller, a parent whose `submit` has not returned is waiting too.
  return task.awaited || ((lender !== undefined || task.place === "outside") && task.unannounced) ? task.parent : lender
}

/** The holder of a slot of `pool` that is held up when `waiter` is: itself, or one that waits for it through others. */
export const lenderFor = (pool: Dispatcher, waiter: AnyTask | undefined): AnyTask | undefined => {
  while (waiter !== undefined && (waiter.pool !== pool || waiter.place === "outside")) waiter = waiterOf(waiter)
  return waiter?.ended === false ? waiter : undefined
}

/** The top of the chain of tasks that wait for `task`. */
export const lastWaiter = (task: AnyTask): AnyTask => {
  for (let waiter = waiterOf(task); waiter !== undefined; waiter = waiterOf(task)) task = waiter
  return task
}

/** Nesting: a task that waits for tasks of its own pool lends them its slot, worker and key, one at a time. */
export class Loans {
  /** Tasks that may have a slot to lend and someone to lend it to. */
  private readonly lenders = new Set<AnyTask>()
  private readonly pool: Dispatcher
  private readonly backlog: Backlog

  constructor(pool: Dispatcher, backlog: Backlog) {
    this.pool = pool
    this.backlog = backlog
  }

  /** Lets `task` borrow from `lender` when its turn comes. Gives what undoes that. */
  claim(task: AnyTask, lender: AnyTask): () => void {
    const claim: Claim = { task, lender, previous: undefined, next: undefined }
    kinOf(task).claims.add(claim)
    kinOf(lender).claimants.push(claim)
    this.lenders.add(lender)
    return () => this.drop(claim)
  }

  /** Lets any waiting task borrow from `lender`, which waits for them all. Gives what undoes that. */
  offer(lender: AnyTask): () => void {
    kinOf(lender).waitsForAll++
    this.lenders.add(lender)
    return () => {
      kinOf(lender).waitsForAll--
    }
  }

  /** Drops the claims that the task has made. */
  unclaim(task: AnyTask): void {
    for (const claim of task.kin?.claims ?? []) this.drop(claim)
  }

  /** The task has ended: it borrows and lends no more. */
  retire(task: AnyTask): void {
    this.unclaim(task)
    for (const claim of task.kin?.claimants.toArray() ?? []) this.drop(claim)
    this.lenders.delete(task)
  }

  /** Makes every loan that can be made now, and passes each borrower to `seat`. */
  grant(seat: (task: AnyTask, lender: AnyTask) => void): void {
    for (const lender of this.lenders) {
      const kin = lender.kin!
      if (kin.slotLent || (kin.claimants.size === 0 && kin.waitsForAll === 0)) {
        this.lenders.delete(lender)
        continue
      }
      const task = kin.claimants.first?.task ?? this.anyWaiting(lender)
      if (task === undefined) continue
      const keyFrom = this.keyLender(task, lender)
      if ((keyFrom === undefined && !task.lane!.hasRoom) || this.pool.rate?.reserve(task) === false) continue
      kin.slotLent = true
      if (keyFrom !== undefined) kinOf(keyFrom).keyLent = true
      kinOf(task).slotFrom = lender
      kinOf(task).keyFrom = keyFrom
      seat(task, lender)
    }
  }

  /** Gives back the key that the task has borrowed, if it has. Returns the lender. */
  repayKey(task: AnyTask): AnyTask | undefined {
    const kin = kinOf(task)
    const lender = kin.keyFrom
    kin.keyFrom = undefined
    if (lender !== undefined) lender.kin!.keyLent = false
    return lender
  }

  /** The same for the slot. */
  repaySlot(task: AnyTask): AnyTask | undefined {
    const kin = kinOf(task)
    const lender = kin.slotFrom
    kin.slotFrom = undefined
    if (lender !== undefined) lender.kin!.slotLent = false
    if (lender?.ended === false) this.lenders.add(lender)
    return lender
  }

  private drop(claim: Claim): void {
    if (claim.task.kin!.claims.delete(claim)) claim.lender.kin!.claimants.remove(claim)
  }

  /** The nearest task that holds `task`'s key and waits for it, unless that key is lent to another already. */
  private keyLender(task: AnyTask, lender: AnyTask): AnyTask | undefined {
    if (task.lane!.limit === Infinity) return undefined
    let holder: AnyTask | undefined = lender
    while (holder !== undefined && (holder.lane !== task.lane || holder.place === "outside")) holder = waiterOf(holder)
    return holder === undefined || holder.ended || holder.kin?.keyLent === true ? undefined : holder
  }

  /** The next task in turn, or else one that waits for a key which `lender` or its waiters hold. */
  private anyWaiting(lender: AnyTask): AnyTask | undefined {
    if (this.pool.paused) return undefined
    let task = this.backlog.first
    for (let holder: AnyTask | undefined = lender; !task && holder; holder = waiterOf(holder)) {
      if (holder.pool === this.pool) task = holder.lane?.waiting.first
    }
    return task
  }
}
