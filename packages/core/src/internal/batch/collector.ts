import type * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { Cancelled, Closed } from "../../Errors.ts"
import type { BatcherStats } from "../../shapes/batching.ts"
import * as check from "../base/check.ts"
import { type Form, keyMap } from "../flight/form.ts"
import type { KeyMap } from "../base/keyMap.ts"
import { stopTask, type Waiter } from "../flight/sharedWork.ts"
import * as keepAlive from "../base/keepAlive.ts"
import { startTimer } from "../base/time.ts"
import { WaitList } from "../base/waitList.ts"
import { ended, type Running } from "../work.ts"
import { Batch, Group, Item, LabelledItem, type Owner } from "./batch.ts"
import { Cohort, Promised } from "./cohort.ts"
import type { Limits } from "./options.ts"
import { Sender } from "./sender.ts"
import { type AnyOptions, batcherSettings, type Bounds, boundsOf } from "./settings.ts"
import { atEndOfTick } from "./tick.ts"

/**
 * Collects inputs into batches, and decides when each is due. A waiting load is one small record, since a fiber or a
 * `Deferred` for each would cost several times what DataLoader does.
 */
export class Collector extends Sender implements Owner {
  closed = false
  /** Called once, when closing begins. */
  onClose: (() => void) | undefined = undefined
  private bounds: Bounds
  private queued = 0
  private loads = 0
  private merged = 0
  private readonly groups: KeyMap<Group>
  /** The one group of a batcher without `groupBy`. */
  private readonly sole: Group | undefined
  /** The same, if there is no `key` or `weigh` either. */
  private readonly plain: Group | undefined
  /** The batches that have not gone out, oldest first, and those of them that are not due. */
  private readonly unsent = new Set<Batch>()
  private readonly filling = new Set<Batch>()
  private readonly blocked = new WaitList<Item>()
  private readonly producers = new Map<Item, Set<() => void>>()

  constructor(options: AnyOptions, context: Context.Context<never>, form: Form) {
    const settings = batcherSettings(options)
    const bounds = boundsOf(options, settings)
    super(settings, bounds.concurrency, context, form)
    this.bounds = bounds
    this.groups = keyMap(form)
    this.sole = settings.groupBy === undefined ? this.addGroup(undefined) : undefined
    this.plain = (settings.key ?? settings.weigh) ? undefined : this.sole
  }

  /** What a load gets after `close`. */
  get refusal(): Exit.Exit<never, Closed> {
    return Exit.fail(new Closed({ what: this.label }))
  }

  /** Takes one load, and gives its item unless it is refused. Throws what the user's functions throw. */
  enter(input: unknown, waiter: Waiter): Item | undefined {
    if (this.closed) {
      waiter.done(this.refusal)
      return undefined
    }
    const item = this.itemOf(input)
    this.attach(item, waiter)
    return item
  }

  /** `enter`, for a caller that never leaves. What the user's functions throw becomes the rejection. */
  promise(input: unknown): Promise<unknown> {
    if (this.closed) return Promise.reject(new Closed({ what: this.label }))
    const group = this.plain
    if (group !== undefined && this.hasRoom && this.takesBare(group.open) && !group.has(input)) {
      const { open } = group
      const batch = this.makeRoom(group, 0, undefined)
      this.loads++
      batch.bare.push(input)
      group.add(input, batch)
      return this.enlist(open, batch)
    }
    let item: Item
    try {
      item = this.itemOf(input)
    } catch (error) {
      return Promise.reject(error)
    }
    if (!item.isNew || !this.hasRoom) {
      const waiter = new Promised()
      this.attach(item, waiter)
      return waiter.promise
    }
    const { open } = item.group
    const batch = this.pack(item, undefined)
    item.join((batch.cohort ??= new Cohort()))
    return this.enlist(open, batch)
  }

  /** `enter`, for a caller that may leave. */
  load(input: unknown, waiter: Waiter): Running {
    return this.enter(input, waiter)?.exitFor(waiter) ?? ended
  }

  /** Calls `producer` when a blocked item gets room. Gives what undoes that. */
  whenAdmitted(item: Item, producer: () => void): () => void {
    const producers = this.producers.get(item) ?? new Set()
    this.producers.set(item, producers.add(producer))
    return () => {
      if (producers.delete(producer) && producers.size === 0) this.producers.delete(item)
    }
  }

  withdraw(item: Item, reason: unknown, stopped: () => void): void {
    const { batch } = item
    if (batch?.stage === "over") return stopped()
    if (batch?.stage === "running") {
      if (++batch.deserted < batch.items.size) return stopped()
      this.advance(batch, "over")
      return stopTask(batch.task!, reason, stopped)
    }
    item.group.remove(item)
    this.tidy(item.group)
    if (batch === undefined) this.blocked.remove(item)
    else {
      batch.remove(item)
      this.queued--
      if (batch.items.size === 0) {
        this.advance(batch, "over")
        batch.task?.stop(reason)
      }
    }
    stopped()
    this.admit()
  }

  flush(): void {
    if (this.filling.size > 0) this.hold(() => this.filling.forEach((batch) => this.send(batch)))
  }

  configure(limits: Limits): void {
    const before = this.bounds
    const { concurrency, maxSize, maxWait, maxWeight } = (this.bounds = boundsOf(limits, this.settings, before))
    const reshaped = maxSize !== before.maxSize || maxWeight !== before.maxWeight || maxWait !== before.maxWait
    this.hold(() => {
      this.slots.resize(concurrency)
      if (reshaped && !this.closed) this.repack()
    })
    this.admit()
  }

  /** Sends what is pending, cancels what is left after `grace`, and gives the wait for the last batch to end. */
  close(grace: number, caller: Context.Context<never>, label: string = this.label): Effect.Effect<void> {
    if (!this.closed) this.onClose?.()
    this.closed = true
    this.hold(() => {
      const admitted = this.unblock(Infinity)
      this.flush()
      this.slots.shut(grace, caller, new Cancelled({ reason: `the ${label} was closed` }))
      this.announce(admitted)
    })
    return this.slots.drained(true)
  }

  stats(): BatcherStats {
    const { batches, closed, loads, merged, queued, running } = this
    const meanSize = batches === 0 ? 0 : this.sent / batches
    return { queued, blocked: this.blocked.size, running, closed, loads, merged, batches, meanSize }
  }

  protected advance(batch: Batch, stage: "running" | "over"): void {
    const wasUnsent = batch.stage !== "running"
    if (wasUnsent) this.dequeue(batch)
    batch.stage = stage
    if (this.settings.shareInFlight ? stage === "over" : wasUnsent) {
      batch.group.seal(batch)
      this.tidy(batch.group)
    }
  }

  protected admit(): void {
    if (this.blocked.size > 0) this.announce(this.hold(() => this.unblock(this.bounds.queue)))
  }

  private get label(): string {
    return this.settings.name === undefined ? "batcher" : `batcher "${this.settings.name}"`
  }

  private get hasRoom(): boolean {
    return this.blocked.size === 0 && this.queued < this.bounds.queue
  }

  private takesBare(open: Batch | undefined): boolean {
    return open === undefined || open.items.size === 0 || open.size >= this.bounds.maxSize
  }

  /** Gives the promise for the input that has just been put into `batch`, and sends what is full. */
  private enlist(previous: Batch | undefined, batch: Batch): Promise<unknown> {
    const promise = (batch.cohort ??= new Cohort()).add()
    this.sendFull(previous, batch)
    return promise
  }

  /** Counts one load, and gives the item that it joins, or a new one. */
  private itemOf(input: unknown): Item {
    const { groupBy, key: keyOf, weigh } = this.settings
    const key = keyOf === undefined ? input : keyOf(input)
    const name = groupBy?.(input)
    const weight = weigh === undefined ? 0 : check.between("The result of weigh", weigh(input), 0, Infinity)
    const group = this.sole ?? this.groups.get(name) ?? this.addGroup(name)
    const known = group.find(key)
    this.loads++
    if (known !== undefined) {
      this.merged++
      if (known.audience === 0) known.batch!.deserted--
      return known
    }
    const item = key === input && weight === 0 ? new Item(group, input) : new LabelledItem(group, input, key, weight)
    group.add(key, item)
    return item
  }

  private attach(item: Item, waiter: Waiter): void {
    const { isNew } = item
    item.join(waiter)
    if (!isNew) return
    if (this.hasRoom) return this.place(item, undefined)
    this.blocked.push(item)
    // No batch can grow while the queue is full, so none has a reason to wait.
    this.flush()
  }

  private addGroup(name: unknown): Group {
    const group = new Group(this, name, this.form)
    this.groups.set(name, group)
    return group
  }

  private tidy(group: Group): void {
    if (group !== this.sole && group.size === 0) this.groups.delete(group.name)
  }

  private place(item: Item, since: number | undefined): void {
    const { open } = item.group
    this.sendFull(open, this.pack(item, since))
  }

  /** `since` is when the item came, if that was earlier. */
  private pack(item: Item, since: number | undefined): Batch {
    const batch = this.makeRoom(item.group, item.weight, since)
    batch.add(item)
    return batch
  }

  /** Counts one more input as queued, and gives the batch for it: the group's open one, or a new one. */
  private makeRoom(group: Group, weight: number, since: number | undefined): Batch {
    const { maxSize, maxWeight } = this.bounds
    const { open } = group
    this.queued++
    return open !== undefined && open.size < maxSize && open.weight + weight <= maxWeight
      ? open
      : this.open(group, since)
  }

  /** Sends the batch that had no room for an item, and the one that took it if that is full now. */
  private sendFull(previous: Batch | undefined, batch: Batch): void {
    if (previous !== batch && previous !== undefined) this.send(previous)
    if (batch.size >= this.bounds.maxSize || batch.weight >= this.bounds.maxWeight) this.send(batch)
  }

  private open(group: Group, since: number | undefined): Batch {
    const now = this.slots.now()
    const batch = (group.open = new Batch(group, since ?? now))
    const wait = this.bounds.maxWait - (now - batch.since)
    this.unsent.add(batch)
    this.filling.add(batch)
    keepAlive.hold()
    if (wait > 0) batch.timer = startTimer(this.slots.context, wait, () => this.send(batch))
    else atEndOfTick(this.form, this.slots.context, () => this.send(batch))
    return batch
  }

  private send(batch: Batch): void {
    if (batch.stage !== "filling") return
    this.stopFilling(batch)
    batch.stage = "due"
    this.hold(() => this.offer(batch))
  }

  private stopFilling(batch: Batch): void {
    if (!this.filling.delete(batch)) return
    batch.timer?.cancel()
    keepAlive.release()
  }

  private dequeue(batch: Batch): void {
    this.stopFilling(batch)
    this.unsent.delete(batch)
    this.queued -= batch.size
    if (batch.group.open === batch) batch.group.open = undefined
  }

  /** Packs the waiting inputs anew, under new bounds. They keep their order and their age, and what was due stays so. */
  private repack(): void {
    const old = [...this.unsent].map((batch) => ({ batch, due: batch.stage === "due" }))
    for (const { batch } of old) {
      batch.itemize()
      this.dequeue(batch)
      batch.stage = "over"
    }
    for (const { batch, due } of old) {
      for (let item; (item = batch.items.shift()) !== undefined;) {
        batch.cohort?.release(item)
        this.place(item, batch.since)
      }
      if (due) this.send(batch.group.open!)
    }
    const reason = new Cancelled({ reason: `the ${this.label} was reconfigured` })
    for (const { batch } of old.toReversed()) batch.task?.stop(reason)
  }

  /** Places blocked items until the queue holds `bound`, and gives them. Call it under `hold`. */
  private unblock(bound: number): Array<Item> {
    const admitted: Array<Item> = []
    for (let item; this.queued < bound && (item = this.blocked.shift()) !== undefined;) {
      this.place(item, undefined)
      admitted.push(item)
    }
    if (this.blocked.size > 0) this.flush()
    return admitted
  }

  private announce(admitted: ReadonlyArray<Item>): void {
    for (const item of admitted) this.producers.get(item)?.forEach((producer) => producer())
  }
}
