import type { KeyMap } from "../base/keyMap.ts"
import { type Cell, cell, WaitList } from "../base/waitList.ts"
import { Admission, type Bounds } from "./admission.ts"
import { type Entry, isWaiting, type Lane } from "./entry.ts"
import { type Answer, checkAll, type Gate, isRefusal, type Provider, type Refusal, type Wait } from "./gate.ts"
import { Lanes } from "./lanes.ts"
import * as nesting from "./nesting.ts"
import { noSlot, obstacleOf } from "./obstacle.ts"
import { Running } from "./running.ts"

/** A decision that the pool is to act on. */
export type Notice =
  /** A gate holds the task back for the first time. */
  | { readonly type: "held"; readonly entry: Entry; readonly wait: Wait }
  /** The task is off the books. */
  | { readonly type: "refused"; readonly entry: Entry; readonly refusal: Refusal }
  /** The task has left the queue, since it can neither start nor be admitted after all. */
  | { readonly type: "unplaced"; readonly entry: Entry; readonly wait: Wait }

/**
 * Decides which task gets which slot. It runs nothing and reads no clock: its decisions wait in `running`, `admitted` and
 * `notices` until the pool acts on them.
 */
export class Ledger {
  size = 0
  /** Slots in use. */
  inUse = 0
  paused = false
  closed = false
  gates: ReadonlyArray<Gate> = []
  provider: Provider | undefined = undefined
  readonly lanes: Lanes
  readonly admission: Admission
  readonly lenders: Set<Entry> = new Set()
  /** Tasks that found no room in the queue, and are in it all the same until a gate has decided whether they start. */
  readonly undecided: Set<Entry> = new Set()
  /** A task that has left the queue is in one of these two. */
  readonly preparing: WaitList<Entry> = new WaitList()
  readonly running: Running = new Running()
  /** Tasks whose `submit` may return. */
  readonly admitted: WaitList<Cell<Entry>> = new WaitList()
  readonly notices: WaitList<Cell<Notice>> = new WaitList()
  private readonly waitsForRoom: boolean
  /** When the last `assign` wants to be called again. */
  private retryAt = Infinity

  /** `keyed` decides how keys compare. */
  constructor(bounds: Bounds, keyed: KeyMap<Lane>) {
    this.lanes = new Lanes(keyed)
    this.admission = new Admission(bounds)
    this.waitsForRoom = bounds.whenFull === "wait"
  }

  /** Tasks that have no slot yet. */
  get waiting(): number {
    return this.admission.queued + this.admission.blocked
  }

  /** Tasks that have left the queue, and not ended. */
  get active(): number {
    return this.preparing.size + this.running.size
  }

  get isEmpty(): boolean {
    return this.waiting + this.active === 0
  }

  get hasSlot(): boolean {
    return this.inUse < this.size && !this.paused
  }

  /** When time alone changes something, so that `assign` is due. */
  get wakeAt(): number {
    return Math.min(this.retryAt, this.lanes.wakeAt)
  }

  /** Every task that has not ended, or those of one lane: the waiting ones in order of arrival, and then the others. */
  entries(only?: Lane): Array<Entry> {
    const waiting = (only === undefined ? this.lanes.all() : [only]).flatMap((lane) => lane.waiting.toArray())
    const active = this.activeEntries().filter(({ lane }) => only === undefined || lane === only)
    return waiting.sort((a, b) => a.id - b.id).concat(active)
  }

  /** Those that have not started come first. */
  activeEntries(): Array<Entry> {
    return [...this.preparing.toArray(), ...this.running.toArray().sort((a, b) => +a.started - +b.started)]
  }

  /** The lane of `key`. Give it a task, or follow this with `review`. Throws what a gate throws for a new key. */
  laneOf(key: unknown, now: number): Lane {
    const found = this.lanes.find(key)
    if (found !== undefined) return found
    const lane = this.lanes.open(key)
    try {
      for (const gate of this.gates) gate.open?.(lane, now)
    } catch (error) {
      this.lanes.drop(lane)
      throw error
    }
    return lane
  }

  /** Finds a new task a slot or a place in the queue. If it cannot, it says why. A `nested` one needs no room. */
  place(entry: Entry, now: number, nested: boolean): Answer {
    const answer = this.gates.length === 0 ? undefined : checkAll(this.gates, entry, now)
    if (answer === undefined) {
      if (!nested && this.hasSlot && this.isNext(entry)) return this.grantSlot(entry, now)
    } else if (isRefusal(answer)) return answer
    return this.admission.admits(entry) ? this.enqueue(entry, now, true) : this.placeWithoutRoom(entry, now, nested)
  }

  private placeWithoutRoom(entry: Entry, now: number, nested: boolean): Answer {
    if (nested && entry.request.wait) return this.enqueue(entry, now)
    if (!nested) {
      const wait = obstacleOf(this, entry, now)
      if (wait.pending !== true || !this.hasSlot) return wait
      if (this.inUse + this.undecided.size >= this.size) return noSlot
    }
    this.enqueue(entry, now)
    if (isWaiting(entry)) this.undecided.add(entry)
    this.dismissIfDecided(entry, now)
    return undefined
  }

  /** Queues a task, as blocked if there is no room. It asks for the slots of the tasks that wait for it. */
  enqueue(entry: Entry, now: number, hasRoom: boolean = this.admission.admits(entry)): undefined {
    const { lane } = entry
    lane.waiting.push(entry)
    if (hasRoom) this.admission.admit(entry)
    else {
      this.admission.block(entry)
      nesting.holdUpSubmitter(entry)
    }
    if (entry.nesting !== undefined) nesting.requestLoans(entry)
    if (!lane.inTurn || lane.priority < entry.priority) this.review(lane, now)
    if (this.hasSlot || this.lenders.size > 0) this.assign(now)
  }

  /** Lets a task run in its caller, outside the size and the gates. */
  exempt(entry: Entry, now: number): void {
    if (entry.place !== "blocked") nesting.holdUpSubmitter(entry)
    this.dequeue(entry)
    entry.place = "outside"
    this.prepare(entry, undefined)
    this.review(entry.lane, now)
  }

  /** The provider is done with a task. */
  prepared(entry: Entry): void {
    entry.isPreparing = false
    this.preparing.remove(entry)
    this.running.push(entry)
  }

  /** A task has taken its first step. */
  started(entry: Entry, now: number): void {
    for (const gate of this.gates) gate.start?.(entry, now)
    this.review(entry.lane, now)
    this.assign(now)
  }

  /** Takes a task that has not started off the books, to be failed by the pool. Follow it with `assign`. */
  refuse(entry: Entry, refusal: Refusal, now: number): undefined {
    this.release(entry, now)
    this.notices.push(cell({ type: "refused", entry, refusal }))
  }

  /** A task has ended: takes back all that it held. Follow it with `assign`. */
  release(entry: Entry, now: number): void {
    const { lane } = entry
    const wasWaiting = isWaiting(entry)
    entry.ended = true
    if (wasWaiting) this.dequeue(entry)
    else if (entry.isPreparing === true) this.preparing.remove(entry)
    else if (entry.place !== "nowhere") this.running.remove(entry)
    if (this.gates.length > 0) this.releaseGates(entry, now)
    lane.tasks--
    if (wasWaiting || lane.key !== undefined) this.review(lane, now)
    if (entry.nesting === undefined) this.vacate(entry, now)
    else this.vacateNested(entry, now)
  }

  private vacateNested(entry: Entry, now: number): void {
    nesting.retire(entry, (each) => this.vacate(each, now))
  }

  private releaseGates(entry: Entry, now: number): void {
    for (const gate of this.gates) gate.release?.(entry, now)
  }

  /** Gives out every slot and place in the queue that can be given now. */
  assign(now: number): void {
    const { lanes } = this
    if (this.gates.length + this.lenders.size > 0) this.reviewDue(now)
    for (let entry; this.hasSlot && (entry = lanes.first) !== undefined;) {
      const wait = this.gates.length === 0 ? this.grantSlot(entry, now) : this.tryStart(entry, now, undefined)
      if (wait !== undefined && !this.parks(entry, wait, now)) break
    }
    if (this.admission.blocked > 0) this.admitBlocked(now)
  }

  private reviewDue(now: number): void {
    this.retryAt = Infinity
    for (let lane; (lane = this.lanes.takeDue(now)) !== undefined;) this.review(lane, now)
    for (const lender of this.lenders) this.lend(lender, now)
  }

  private admitBlocked(now: number): void {
    if (!this.hasSlot) for (const entry of this.undecided) this.dismissIfDecided(entry, now)
    for (let entry; (entry = this.admission.admitNext()) !== undefined;) this.unblock(entry)
  }

  /**
   * Gives a waiting task a free slot, or that of `lender`, unless a gate refuses it or has it wait. Gives that wait.
   * A gate that was `pending` may have this called out of turn.
   */
  tryStart(entry: Entry, now: number, lender: Entry | undefined): Wait | undefined {
    const answer = checkAll(this.gates, entry, now, lender)
    if (answer === undefined) return this.grantSlot(entry, now, lender)
    if (isRefusal(answer)) return this.refuse(entry, answer, now)
    this.retryAt = Math.min(this.retryAt, answer.until)
    this.noteHeld(entry, answer)
    return answer
  }

  /** Call it when a lane's first task may have changed, or what the gates say of it. */
  review(lane: Lane, now: number): void {
    if (lane.key === undefined) this.lanes.line(lane)
    else this.reviewKey(lane, now)
  }

  private reviewKey(lane: Lane, now: number): void {
    const { gates, lanes } = this
    if (lane.tasks === 0) {
      let quietAt = now
      for (const gate of gates) quietAt = Math.max(quietAt, gate.quietAt?.(lane) ?? now)
      return quietAt > now ? lanes.park(lane, quietAt) : lanes.drop(lane)
    }
    const { first } = lane.waiting
    const answer = first === undefined || gates.length === 0 ? undefined : checkAll(gates, first, now)
    if (answer === undefined || isRefusal(answer) || !this.parks(first!, answer, now)) lanes.line(lane)
  }

  /** Lets `whenFull` deal with an `undecided` task, unless a gate is still finding out whether it can start. */
  dismissIfDecided(entry: Entry, now: number): void {
    if (!this.undecided.has(entry)) return
    let wait = obstacleOf(this, entry, now)
    if (wait.pending === true) {
      const lenders = nesting.lendersOf(entry)
      if (this.hasSlot || lenders.some((lender) => this.borrowerOf(lender) === entry)) return
      if (lenders.length > 0) wait = noSlot
    }
    this.undecided.delete(entry)
    const mayStay = entry.request.wait && (nesting.lendersOf(entry).length > 0 || (this.waitsForRoom && !this.closed))
    if (entry.place !== "blocked" || mayStay) return
    this.dequeue(entry)
    this.review(entry.lane, now)
    this.notices.push(cell({ type: "unplaced", entry, wait }))
  }

  /** The task that `lender` would lend its slot to. One that has nothing to lend, or nobody, leaves `lenders`. */
  borrowerOf(lender: Entry): Entry | undefined {
    const { slotLent, waitsForAll } = lender.nesting!
    const borrower = slotLent ? undefined : nesting.firstBorrower(lender)
    if (slotLent || (borrower === undefined && waitsForAll === 0)) return void this.lenders.delete(lender)
    if (borrower !== undefined || this.paused) return borrower
    // The next task in turn, or else one that waits for a key which `lender` or its waiters hold.
    return this.lanes.first ?? nesting.holdersFrom(lender).find(({ lane }) => lane.waiting.first)?.lane.waiting.first
  }

  /** Whether a task that is not in the queue would be at its head. */
  private isNext({ lane, priority }: Entry): boolean {
    const head = this.lanes.first
    const first = lane.waiting.first
    return (head === undefined || head.priority < priority) && (first === undefined || first.priority < priority)
  }

  private lend(lender: Entry, now: number): void {
    for (let entry; (entry = this.borrowerOf(lender)) !== undefined;) {
      if (this.tryStart(entry, now, lender) !== undefined) return
    }
  }

  /** Takes the lane of its first task out of the rotation, if `wait` is for that key alone. Says whether it is. */
  private parks(entry: Entry, wait: Wait, now: number): boolean {
    if (!wait.perKey || wait.pending === true || entry.lane.key === undefined) return false
    this.noteHeld(entry, wait)
    this.lanes.park(entry.lane, wait.until > now ? wait.until : now + 1)
    return true
  }

  private noteHeld(entry: Entry, wait: Wait): void {
    if (wait.pending === true || entry.wasHeld === true) return
    entry.wasHeld = true
    this.notices.push(cell({ type: "held", entry, wait }))
  }

  private grantSlot(entry: Entry, now: number, lender?: Entry): undefined {
    const { place } = entry
    this.dequeue(entry)
    if (this.gates.length > 0) this.takeGates(entry, now, lender)
    if (lender === undefined) {
      this.inUse++
      entry.place = "slot"
      entry.accepted = true
      if (place === "blocked") this.unblock(entry)
    } else nesting.borrow(entry, lender)
    this.prepare(entry, lender)
    const { lane } = entry
    const { first } = lane.waiting
    // Nothing changes for a lane that had no queue, or whose next task is like the last and has no other lane behind it.
    if (first === undefined && place === "nowhere") return
    if (first?.priority === lane.priority && lane.key === undefined && lane.next === undefined) return
    this.passTurn(lane, now)
  }

  private passTurn(lane: Lane, now: number): void {
    this.lanes.rotate(lane)
    this.review(lane, now)
  }

  private takeGates(entry: Entry, now: number, lender: Entry | undefined): void {
    for (const gate of this.gates) gate.take?.(entry, now, lender)
  }

  private prepare(entry: Entry, lender: Entry | undefined): void {
    if (this.provider?.provide(entry, lender) === false) {
      entry.isPreparing = true
      this.preparing.push(entry)
    } else this.running.push(entry)
    entry.onSlot?.()
  }

  private dequeue(entry: Entry): void {
    if (!isWaiting(entry)) return
    entry.lane.waiting.remove(entry)
    this.admission.remove(entry)
    if (this.undecided.size > 0) this.undecided.delete(entry)
    if (entry.nesting !== undefined) nesting.dropRequests(entry)
  }

  private vacate(entry: Entry, now: number): void {
    if (entry.place === "slot") this.inUse--
    if (entry.place === "slot" || entry.place === "outside") this.provider?.takeBack(entry, now)
    entry.place = "nowhere"
  }

  private unblock(entry: Entry): void {
    if (entry.awaitsRoom !== true) return
    if (entry.parent !== undefined) nesting.endWait(entry.parent, entry)
    this.admitted.push(cell(entry))
  }
}
