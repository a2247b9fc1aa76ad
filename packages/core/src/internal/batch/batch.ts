import type { KeyMap } from "../flight/keyMap.ts"
import { SharedWork } from "../flight/sharedWork.ts"
import type { Task } from "../task.ts"
import type { Timer } from "../time.ts"
import { type Link, WaitList } from "../waitList.ts"

/** Told when the last caller of an item has left. */
export interface Owner {
  withdraw(item: Item, reason: unknown, stopped: () => void): void
}

/** The inputs that may share a batch. It exists while one of them can be joined. */
export interface Group {
  readonly owner: Owner
  readonly name: unknown
  /** The items that a new caller joins, by key. */
  readonly items: KeyMap<Item>
  /** The batch that takes its next input. */
  open: Batch | undefined
}

/** One distinct input, with everyone who asked for it. */
export class Item extends SharedWork implements Link<Item> {
  readonly group: Group
  readonly key: unknown
  readonly input: unknown
  readonly weight: number
  /** None while it waits for room in the queue. */
  batch: Batch | undefined = undefined
  previous: Item | undefined = undefined
  next: Item | undefined = undefined

  constructor(group: Group, key: unknown, input: unknown, weight: number) {
    super()
    this.group = group
    this.key = key
    this.input = input
    this.weight = weight
  }

  protected abandon(reason: unknown, stopped: () => void): void {
    this.group.owner.withdraw(this, reason, stopped)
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
  stage: Stage = "filling"
  weight = 0
  /** While it runs, how many of its items nobody waits for. */
  deserted = 0
  timer: Timer | undefined = undefined
  task: Task<unknown, unknown> | undefined = undefined

  constructor(group: Group, since: number) {
    this.group = group
    this.since = since
  }

  add(item: Item): void {
    item.batch = this
    this.items.push(item)
    this.weight += item.weight
  }

  remove(item: Item): void {
    this.items.remove(item)
    this.weight -= item.weight
  }
}
