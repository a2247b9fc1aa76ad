import type { BatcherStats } from "../../shapes/batching.ts"
import type { KeyMap } from "../base/keyMap.ts"
import { WaitList } from "../base/waitList.ts"
import type { Conventions } from "../flight/conventions.ts"
import { addWaiter, countWaiters, type Waiter } from "../flight/shared.ts"
import { groupKey, type Services } from "./carry.ts"
import { type Batch, type Group, type Item, newBatch } from "./records.ts"
import type { Bounds } from "./settings.ts"

/** Decides which inputs form a batch, when it is due, and which batch gets a slot. */
export class Ledger {
  bounds: Bounds
  /** Inputs in batches that have not gone out. */
  queued = 0
  /** Inputs that wait for room in the queue. */
  readonly blocked: WaitList<Item> = new WaitList()
  /** Each batch is in one of these, oldest first. The active ones hold a slot. */
  readonly filling: WaitList<Batch> = new WaitList()
  readonly due: WaitList<Batch> = new WaitList()
  readonly active: WaitList<Batch> = new WaitList()
  failed = 0
  private running = 0
  private loads = 0
  private merged = 0
  private batches = 0
  private sent = 0
  /** The group of the inputs that name none and carry nothing, and the others by key. */
  private readonly plain: Group
  private groups: KeyMap<Group> | undefined = undefined
  private readonly conventions: Conventions
  private readonly shareInFlight: boolean

  constructor(bounds: Bounds, shareInFlight: boolean, conventions: Conventions) {
    this.bounds = bounds
    this.shareInFlight = shareInFlight
    this.conventions = conventions
    this.plain = this.newGroup(undefined, undefined, undefined)
  }

  /** Whether a batch is due, and has a slot. */
  get canStart(): boolean {
    return this.due.size > 0 && this.active.size < this.bounds.concurrency
  }

  /** The group for an input. Add the input before anything else. */
  groupOf(name: unknown, services: Services | undefined): Group {
    if (name === undefined && services === undefined) return this.plain
    const key = services === undefined ? name : groupKey(name, services)
    let group = (this.groups ??= this.conventions.keyMap()).get(key)
    if (group === undefined) this.groups.set(key, (group = this.newGroup(key, name, services)))
    return group
  }

  /** Takes one load. Gives the item that it joined, or a new one, which is in a batch unless it is blocked. */
  add(group: Group, input: unknown, key: unknown, weight: number, waiter: Waiter, now: number): Item {
    let item = group.items.get(key)
    if (item !== undefined) {
      this.merged++
      if (countWaiters(item) === 0) item.batch!.deserted--
      addWaiter(item, waiter)
    } else {
      item = {
        first: waiter,
        later: undefined,
        group,
        input,
        key,
        weight,
        batch: undefined,
        previous: undefined,
        next: undefined,
      }
      group.items.add(key, item)
      if (this.blocked.size === 0 && this.queued < this.bounds.queue) this.place(item, now)
      else this.blocked.push(item)
    }
    this.loads++
    return item
  }

  /** Nobody waits for `item` any more. Gives its batch if nobody waits for that either: it is then over. */
  withdraw(item: Item): Batch | undefined {
    const { batch } = item
    if (batch?.stage === "over") return undefined
    if (batch?.stage === "running") return ++batch.deserted === batch.items.size ? this.retire(batch) : undefined
    item.group.items.delete(item.key)
    this.tidy(item.group)
    if (batch === undefined) {
      this.blocked.remove(item)
      return undefined
    }
    batch.items.remove(item)
    batch.weight -= item.weight
    this.queued--
    return batch.items.size === 0 ? this.retire(batch) : undefined
  }

  /** Puts blocked items into batches until the queue holds `bound`, and gives them. */
  admit(bound: number, now: number): Array<Item> {
    const admitted: Array<Item> = []
    for (let item; this.queued < bound && (item = this.blocked.shift()) !== undefined; admitted.push(item)) {
      this.place(item, now)
    }
    // No batch can grow while the queue is full, so none has a reason to wait.
    if (this.blocked.size > 0) this.expire(Infinity)
    return admitted
  }

  /** Makes the batches due whose `maxWait` has passed by `now`. With `Infinity` that is all of them. */
  expire(now: number): void {
    while (this.filling.size > 0 && this.deadline <= now) this.markDue(this.filling.first!)
  }

  /** When the next batch is due. */
  get deadline(): number {
    return (this.filling.first?.since ?? Infinity) + this.bounds.maxWait
  }

  /** Gives a slot to the batch that has been due longest. Ask `canStart` first. */
  take(): Batch {
    const batch = this.due.shift()!
    batch.stage = "starting"
    this.active.push(batch)
    return batch
  }

  /** A batch that has a slot goes out. Gives its inputs. */
  send(batch: Batch): Array<unknown> {
    const inputs: Array<unknown> = []
    for (let item = batch.items.first; item !== undefined; item = item.next) inputs.push(item.input)
    this.dequeue(batch)
    if (!this.shareInFlight) this.seal(batch)
    batch.stage = "running"
    this.running++
    this.batches++
    this.sent += inputs.length
    return (batch.inputs = inputs)
  }

  /** From now on nobody joins the batch, and it does not go out. It keeps its items, and its slot if it has one. */
  retire(batch: Batch): Batch {
    if (batch.stage !== "running" || this.shareInFlight) this.seal(batch)
    this.dissolve(batch)
    return batch
  }

  /** Takes back a batch's slot, if it still has it. */
  release(batch: Batch): void {
    if (batch.previous === undefined && this.active.first !== batch) return
    this.active.remove(batch)
    if (batch.inputs !== undefined) this.running--
  }

  /** The batches that have not gone out, in the order in which they would. */
  unsent(): Array<Batch> {
    const starting = this.active.toArray().filter(({ stage }) => stage === "starting")
    return [...starting, ...this.due.toArray(), ...this.filling.toArray()]
  }

  /**
   * Packs the waiting inputs anew, under the present bounds. They keep their order and their age, and what was due
   * stays so. Gives the old batches, which are over and empty.
   */
  repack(now: number): Array<Batch> {
    const old = this.unsent()
    const dueCount = old.length - this.filling.size
    for (const batch of old) this.dissolve(batch)
    for (const [index, { group, items, since }] of old.entries()) {
      for (let item; (item = items.shift()) !== undefined;) this.place(item, Math.min(since, now))
      if (index < dueCount) this.markDue(group.open!)
    }
    return old
  }

  stats(closed: boolean): BatcherStats {
    const { batches, failed, loads, merged, queued, running } = this
    const meanSize = batches === 0 ? 0 : this.sent / batches
    return { queued, blocked: this.blocked.size, running, closed, loads, merged, failed, batches, meanSize }
  }

  private newGroup(key: unknown, name: unknown, services: Services | undefined): Group {
    return { key, name, services, open: undefined, items: this.conventions.keyMap() }
  }

  private place(item: Item, since: number): void {
    const { group, weight } = item
    const { maxSize, maxWeight } = this.bounds
    let batch = group.open
    if (batch === undefined || batch.items.size >= maxSize || batch.weight + weight > maxWeight) {
      if (batch !== undefined) this.markDue(batch)
      this.filling.push((batch = group.open = newBatch(group, since)))
    }
    item.batch = batch
    batch.items.push(item)
    batch.weight += weight
    this.queued++
    if (batch.items.size >= maxSize || batch.weight >= maxWeight) this.markDue(batch)
  }

  private markDue(batch: Batch): void {
    if (batch.stage !== "filling") return
    batch.stage = "due"
    this.filling.remove(batch)
    this.due.push(batch)
  }

  private dequeue(batch: Batch): void {
    this.queued -= batch.items.size
    if (batch.group.open === batch) batch.group.open = undefined
  }

  private dissolve(batch: Batch): void {
    if (batch.stage === "filling") this.filling.remove(batch)
    if (batch.stage === "due") this.due.remove(batch)
    if (batch.stage !== "running") this.dequeue(batch)
    batch.stage = "over"
  }

  /** From now on, a load of one of the batch's keys starts afresh. */
  private seal({ group, items }: Batch): void {
    if (group.items.size === items.size) group.items.clear()
    else for (let item = items.first; item !== undefined; item = item.next) group.items.delete(item.key)
    this.tidy(group)
  }

  private tidy(group: Group): void {
    if (group !== this.plain && group.items.size === 0) this.groups!.delete(group.key)
  }
}
