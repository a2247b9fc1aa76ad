import type { WaitsFor } from "../../shapes/pool.ts"
import type { KeyMap } from "../base/keyMap.ts"
import { type Cell, cell, WaitList } from "../base/waitList.ts"
import { type Grant, type Obstacle, Quotas, release as releaseGrant, start as startWindows } from "../quota/ledger.ts"
import { Admission } from "./admission.ts"
import type { Claims } from "./claims.ts"
import type { Entry, Lane } from "./entry.ts"
import { Lanes } from "./lanes.ts"
import { Limits } from "./limits.ts"
import * as nesting from "./nesting.ts"
import type { Settings } from "./settings.ts"
import { Workers } from "./workers.ts"

/**
 * Decides which task gets which slot. It runs nothing and reads no clock: its decisions wait in `ready`, `admitted` and
 * `throttled` until the pool acts on them.
 */
export class Ledger {
  size = 0
  /** Slots in use. */
  seated = 0
  paused = false
  closed = false
  limits: Limits | undefined = undefined
  /** With a store, its answers take the place of those of `limits`, and `seat` is called when it grants a task. */
  claims: Claims | undefined = undefined
  readonly lanes: Lanes
  readonly admission: Admission
  readonly lenders: Set<Entry> = new Set()
  readonly workers: Workers | undefined
  /** A task that has left the queue is in one of these two, unless it still waits for a worker. */
  readonly ready: WaitList<Entry> = new WaitList()
  readonly running: WaitList<Entry> = new WaitList()
  /** Tasks whose `submit` may return. */
  readonly admitted: WaitList<Cell<Entry>> = new WaitList()
  /** Tasks that a quota or a cool-down has held back for the first time. */
  readonly throttled: Array<readonly [Entry, Obstacle]> = []
  /** When the last `assign` wants to be called again. */
  private retryAt = Infinity

  constructor(settings: Settings, keyed: KeyMap<Lane>) {
    this.lanes = new Lanes(keyed)
    this.admission = new Admission(settings)
    this.workers = settings.worker && new Workers(this, settings.worker)
  }

  /** Tasks that have no slot yet. */
  get waiting(): number {
    return this.admission.queued + this.admission.blocked
  }

  /** Tasks that have left the queue, and not ended. */
  get active(): number {
    return (this.workers?.requests.size ?? 0) + this.ready.size + this.running.size
  }

  get isEmpty(): boolean {
    return this.waiting + this.active === 0
  }

  get hasSlot(): boolean {
    return this.seated < this.size && !this.paused
  }

  /** When time alone changes something, so that `assign` is due. */
  get wakeAt(): number {
    return Math.min(this.retryAt, this.lanes.wakeAt)
  }

  /** Every task that has not ended: the waiting ones in order of arrival, and then the others. */
  entries(): Array<Entry> {
    const waiting = this.lanes.all().flatMap((lane) => lane.waiting.toArray())
    return waiting.sort((a, b) => a.id - b.id).concat(this.activeEntries())
  }

  activeEntries(): Array<Entry> {
    return [this.workers?.requests, this.ready, this.running].flatMap((list) => list?.toArray() ?? [])
  }

  /** Gives the task its lane, which it keeps until `release`. */
  join(entry: Entry, lane: Lane): void {
    entry.lane = lane
    lane.members++
  }

  /** Seats a task that has joined, or queues it if there is room. Says whether it did. */
  place(entry: Entry, now: number): boolean {
    const { admission, claims, limits } = this
    const isNext = this.hasSlot && this.lanes.first === undefined && entry.lane!.waiting.first === undefined
    if (
      isNext &&
      claims === undefined &&
      (limits?.keyObstacle(entry, now) ?? limits?.sharedObstacle(entry, now)) === undefined
    ) {
      this.seat(entry, undefined, undefined, now)
    } else if (admission.hasRoom && admission.hasRoomIn(entry.lane!)) this.enqueue(entry, now)
    else if (claims !== undefined && this.mayFindSlot(entry, claims)) {
      claims.provisional.add(entry)
      this.enqueue(entry, now)
    } else return false
    return true
  }

  /** Queues a task, as blocked if there is no room. It claims the slots of the tasks that wait for it. */
  enqueue(entry: Entry, now: number): void {
    entry.lane!.waiting.push(entry)
    this.admission.add(entry)
    if (entry.place === "blocked") this.linkSubmitter(entry)
    if (entry.nesting !== undefined) for (const lender of nesting.lendersOf(entry)) nesting.claim(entry, lender)
    this.review(entry.lane!, now)
    this.assign(now)
  }

  /** Takes a waiting task out of the queue, and leaves it in its lane. */
  withdraw(entry: Entry, now: number): void {
    this.dequeue(entry)
    this.review(entry.lane!, now)
  }

  /** Lets a task run in its caller, outside the size and the quotas. */
  exempt(entry: Entry, now: number): void {
    if (entry.place !== "blocked") this.linkSubmitter(entry)
    this.dequeue(entry)
    entry.place = "outside"
    this.activate(entry)
    this.review(entry.lane!, now)
  }

  /** A task's windows begin now. */
  started(entry: Entry, now: number): void {
    startWindows(entry.grant!, now)
    this.claims?.changed.add(entry)
    this.review(entry.lane!, now)
    this.assign(now)
  }

  /** Holds back the starts of one lane, or else all, for `ms`. Follow it with `assign`. */
  coolDown(lane: Lane | undefined, now: number, ms: number): void {
    const { shared } = (this.limits ??= new Limits())
    ;(lane === undefined ? shared : (lane.quotas ??= new Quotas())).coolDown(now + ms)
    if (lane !== undefined) this.review(lane, now)
  }

  /** A task has ended: takes back all that it held. Follow it with `assign`. */
  release(entry: Entry, now: number): void {
    const lane = entry.lane!
    entry.ended = true
    this.dequeue(entry)
    entry.moveTo(undefined)
    if (entry.grant !== undefined && entry.started) startWindows(entry.grant, now)
    if (entry.grant !== undefined) releaseGrant(entry.grant, now)
    this.claims?.changed.add(entry)
    lane.members--
    this.review(lane, now)
    if (entry.nesting === undefined) return this.vacate(entry, now)
    nesting.retire(entry)
    // What an ended task has lent stays taken until it is back.
    for (let each: Entry | undefined = entry; each?.ended === true && !each.nesting!.slotLent;) {
      const lender: Entry | undefined = each.nesting!.slotFrom
      this.vacate(each, now)
      if (lender !== undefined) lender.nesting!.slotLent = false
      if (lender?.ended === false) this.lenders.add(lender)
      each.nesting!.slotFrom = undefined
      each = lender
    }
  }

  /** Gives out every slot and place in the queue that can be given now. */
  assign(now: number): void {
    const { admission, lanes, limits } = this
    this.retryAt = Infinity
    if (limits !== undefined) for (let lane; (lane = lanes.due(now)) !== undefined;) this.review(lane, now)
    if (this.lenders.size > 0) for (const lender of this.lenders) this.lend(lender, now)
    for (let entry; this.claims === undefined && this.hasSlot && (entry = lanes.first) !== undefined;) {
      if (this.isHeldBy(limits?.sharedObstacle(entry, now), entry)) break
      this.seat(entry, undefined, undefined, now)
    }
    for (let entry; admission.blocked > 0 && (entry = admission.admitNext()) !== undefined;) this.unblock(entry)
  }

  /** Call it when a lane's first task, or the state of its quotas, may have changed. */
  review(lane: Lane, now: number): void {
    if (this.claims !== undefined) return this.lanes.review(lane, this.claims.review(lane)?.until, now)
    const first = lane.quotas === undefined ? undefined : lane.waiting.first
    const obstacle = first && this.limits!.keyObstacle(first, now)
    if (obstacle !== undefined) this.notice(first!, obstacle)
    this.lanes.review(lane, obstacle?.until, now)
  }

  /** What holds up a task that has not started. A task behind one that is held back waits for the same. */
  waitsFor(entry: Entry, now: number): WaitsFor {
    const { claims, lanes, limits } = this
    if (!entry.isWaiting) return entry.list === this.ready ? "slot" : "worker"
    if (entry.place === "blocked" && claims?.provisional.has(entry) !== true) return "room"
    if (this.paused) return "resume"
    const refusal = claims?.refusalOf(entry)
    // Without a slot the store is not asked, but what this pool alone has used may be reason enough.
    if (refusal !== undefined || (claims !== undefined && this.hasSlot)) return refusal?.reason ?? "store"
    const obstacle =
      limits?.keyObstacle(entry.lane!.waiting.first!, now) ??
      limits?.sharedObstacle(lanes.first ?? entry, now) ??
      limits?.keyObstacle(entry, now) ??
      limits?.sharedObstacle(entry, now)
    return obstacle?.reason ?? "slot"
  }

  /** The task that `lender` would lend its slot to. One that has nothing to lend, or nobody, leaves `lenders`. */
  borrowerOf(lender: Entry): Entry | undefined {
    const { slotLent, waitsForAll } = lender.nesting!
    const claimant = slotLent ? undefined : nesting.firstClaimant(lender)
    if (slotLent || (claimant === undefined && waitsForAll === 0)) return void this.lenders.delete(lender)
    return claimant ?? this.anyWaiting(lender)
  }

  private mayFindSlot(entry: Entry, claims: Claims): boolean {
    return this.hasSlot && this.seated + claims.provisional.size < this.size && claims.refusalOf(entry) === undefined
  }

  private lend(lender: Entry, now: number): void {
    const entry = this.borrowerOf(lender)
    if (entry === undefined || this.claims !== undefined) return
    const { limits } = this
    const grants = limits?.lendersFor(entry, lender)
    const obstacle = limits?.keyObstacle(entry, now, grants) ?? limits?.sharedObstacle(entry, now, grants)
    if (!this.isHeldBy(obstacle, entry)) this.seat(entry, lender, grants, now)
  }

  /** The next task in turn, or else one that waits for a key which `lender` or its waiters hold. */
  private anyWaiting(lender: Entry): Entry | undefined {
    if (this.paused) return undefined
    return this.lanes.first ?? nesting.holdersFrom(lender).find(({ lane }) => lane!.waiting.first)?.lane!.waiting.first
  }

  private isHeldBy(obstacle: Obstacle | undefined, entry: Entry): boolean {
    if (obstacle === undefined) return false
    this.retryAt = Math.min(this.retryAt, obstacle.until)
    this.notice(entry, obstacle)
    return true
  }

  /** Notes the first time that a quota or a cool-down holds a task back. */
  notice(entry: Entry, obstacle: Obstacle): void {
    if (obstacle.reason === "store") return
    if (entry.throttled === undefined) this.throttled.push([entry, obstacle])
    entry.throttled = true
  }

  /** Gives a task a free slot, or that of `lender`, and takes from its quotas. */
  seat(entry: Entry, lender: Entry | undefined, grants: ReadonlyArray<Grant> | undefined, now: number): void {
    const wasBlocked = entry.place === "blocked"
    this.dequeue(entry)
    this.limits?.take(entry, now, grants)
    if (lender === undefined) {
      this.seated++
      entry.place = "seated"
      entry.admission = "accepted"
      if (wasBlocked) this.unblock(entry)
    } else {
      // A blocked `submit` goes on waiting, since its caller has lent its slot.
      entry.place = "borrowing"
      lender.nesting!.slotLent = true
      nesting.nestingOf(entry).slotFrom = lender
      if (lender.worker !== undefined) entry.worker = lender.worker
    }
    this.activate(entry)
    this.lanes.rotate(entry.lane!)
    this.review(entry.lane!, now)
  }

  private activate(entry: Entry): void {
    if (this.workers === undefined || entry.place === "borrowing") entry.moveTo(this.ready)
    else this.workers.request(entry)
  }

  private dequeue(entry: Entry): void {
    if (!entry.isWaiting) return
    entry.lane!.waiting.remove(entry)
    this.admission.remove(entry)
    if (entry.nesting !== undefined) nesting.dropClaims(entry)
  }

  private vacate(entry: Entry, now: number): void {
    if (entry.place === "seated") this.seated--
    if (entry.place === "seated" || entry.place === "outside") this.workers?.takeBack(entry, now)
    entry.place = "nowhere"
  }

  /** A task whose `submit` has not returned waits for its child, like any other. */
  private linkSubmitter(entry: Entry): void {
    if (isSubmitting(entry)) nesting.link(entry.parent!, entry)
  }

  private unblock(entry: Entry): void {
    if (isSubmitting(entry)) nesting.unlink(entry.parent!, entry)
    if (entry.runner.admit !== undefined) this.admitted.push(cell(entry))
  }
}

const isSubmitting = ({ awaited, parent, runner }: Entry): boolean =>
  !awaited && parent !== undefined && runner.admit !== undefined
