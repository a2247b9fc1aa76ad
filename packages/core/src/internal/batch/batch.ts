import { type Form, keyMap } from "../flight/form.ts"
import type { KeyMap } from "../base/keyMap.ts"
import { SharedWork } from "../flight/sharedWork.ts"
import type { Task } from "../task.ts"
import type { Timer } from "../base/time.ts"
import { type Link, WaitList } from "../base/waitList.ts"
import type { Cohort } from "./cohort.ts"

/** Told when the last caller of an item has left. */
export interface Owner {
  withdraw(item: Item, reason: unknown, stopped: () => void): void
}

/** The inputs that may share a batch. It exists while one of them can be joined. */
export class Group {
  readonly owner: Owner
  readonly name: unknown
  /** The batch that takes its next input. */
  open: Batch | undefined = undefined
  /** How many inputs a new caller can join. */
  size = 0
  /** By key: its item, or the batch in which it is bare. */
  private items: KeyMap<Item | Batch>
  private readonly form: Form

  constructor(owner: Owner, name: unknown, form: Form) {
    this.owner = owner
    this.name = name
    this.form = form
    this.items = keyMap(form)
  }

  has(key: unknown): boolean {
    return this.items.get(key)?.sealed === false
  }

  find(key: unknown): Item | undefined {
    const found = this.items.get(key)
    if (found === undefined || found.sealed) return undefined
    if (found instanceof Item) return found
    found.itemize()
    return this.find(key)
  }

  add(key: unknown, holder: Item | Batch): void {
    this.index(key, holder)
    this.size++
  }

  /** Points a key that is already counted to another holder. */
  index(key: unknown, holder: Item | Batch): void {
    this.items.set(key, holder)
  }

  remove(item: Item): void {
    this.items.delete(item.key)
    this.shrink(1)
  }

  /** From now on, a load of one of the batch's keys starts afresh. */
  seal(batch: Batch): void {
    batch.sealed = true
    this.shrink(batch.size)
  }

  /** Sealed inputs are dropped in bulk, once they far outnumber the rest: a `Map` is slow to shrink key by key. */
  private shrink(count: number): void {
    this.size -= count
    if (this.size * 8 >= this.items.size) return
    if (this.size === 0) return this.items.clear()
    const before = this.items
    this.items = keyMap(this.form)
    for (const holder of before.values()) {
      if (holder.sealed) continue
      if (holder instanceof Item) this.index(holder.key, holder)
      else if (!this.has(holder.bare[0])) for (const input of holder.bare) this.index(input, holder)
    }
  }
}

/** One distinct input, with everyone who asked for it. Its size decides what a backlog costs, so it has few fields. */
export class Item extends SharedWork implements Link<Item> {
  readonly input: unknown
  /** Its batch, or only its group while it waits for room in the queue. */
  home: Batch | Group
  previous: Item | undefined = undefined
  next: Item | undefined = undefined

  constructor(group: Group, input: unknown) {
    super()
    this.home = group
    this.input = input
  }

  get key(): unknown {
    return this.input
  }

  get weight(): number {
    return 0
  }

  /** Whether its first caller has yet to join. */
  get isNew(): boolean {
    return this.audience === 0 && this.batch === undefined
  }

  get batch(): Batch | undefined {
    return this.home instanceof Batch ? this.home : undefined
  }

  get sealed(): boolean {
    return this.batch?.sealed ?? false
  }

  get group(): Group {
    return this.home instanceof Batch ? this.home.group : this.home
  }

  protected abandon(reason: unknown, stopped: () => void): void {
    this.group.owner.withdraw(this, reason, stopped)
  }
}

/** An item whose key is not its input, or that weighs something. */
export class LabelledItem extends Item {
  readonly #key: unknown
  readonly #weight: number

  constructor(group: Group, input: unknown, key: unknown, weight: number) {
    super(group, input)
    this.#key = key
    this.#weight = weight
  }

  override get key(): unknown {
    return this.#key
  }

  override get weight(): number {
    return this.#weight
  }
}

/**
 * - `filling`: waits for more inputs.
 * - `due`: waits for a slot, and still takes inputs.
 * - `running`: the batch function has it.
 * - `over`: answered, abandoned or dissolved.
 */
export type Stage = "filling" | "due" | "running" | "over"

/** The inputs of one call of the batch function. */
export class Batch {
  readonly group: Group
  /** When its first input came. */
  readonly since: number
  readonly items: WaitList<Item> = new WaitList()
  /**
   * In place of `items`, for as long as each input is its own key, and has one caller, in the cohort. Most promise
   * loads are like that, and an item for each would make them slower than DataLoader's.
   */
  readonly bare: Array<unknown> = []
  stage: Stage = "filling"
  /** Whether its inputs can no longer be joined. */
  sealed = false
  weight = 0
  /** While it runs, how many of its items nobody waits for. */
  deserted = 0
  cohort: Cohort | undefined = undefined
  timer: Timer | undefined = undefined
  task: Task<unknown, unknown> | undefined = undefined

  constructor(group: Group, since: number) {
    this.group = group
    this.since = since
  }

  get size(): number {
    return this.items.size + this.bare.length
  }

  /** A new array of its inputs. */
  inputs(): Array<unknown> {
    const inputs = this.bare.slice()
    for (let item = this.items.first; item !== undefined; item = item.next) inputs.push(item.input)
    return inputs
  }

  /** Gives each bare input an item. */
  itemize(): void {
    for (const input of this.bare.splice(0)) {
      const item = new Item(this.group, input)
      item.join(this.cohort!)
      this.group.index(input, item)
      this.add(item)
    }
  }

  add(item: Item): void {
    if (this.bare.length > 0) this.itemize()
    item.home = this
    this.items.push(item)
    this.weight += item.weight
  }

  remove(item: Item): void {
    this.items.remove(item)
    this.weight -= item.weight
  }
}
