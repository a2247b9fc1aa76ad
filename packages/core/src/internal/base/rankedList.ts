import { type Ends, type Link, link, unlink } from "./waitList.ts"

/** What an item carries in order to be in a `RankedList`. `priority` must not change while it is in one. */
export interface Ranked<T> extends Link<T> {
  readonly priority: number
}

/** The items of one priority, while there are items of a higher one. */
interface Level<T> extends Ends<T> {
  readonly priority: number
  heapIndex: number
}

/**
 * A waiting list by priority, and by arrival among equals. Only the priorities in use are in a heap, not the items, so
 * its cost follows their number. The highest stays out of it, so those who use one priority pay constant time.
 */
export class RankedList<T extends Ranked<T>> implements Ends<T> {
  /** The oldest and the newest item of the highest priority. */
  first: T | undefined = undefined
  last: T | undefined = undefined
  private lower: Levels<T> | undefined = undefined

  push(item: T): void {
    const { last } = this
    link(last === undefined || last.priority === item.priority ? this : this.levelFor(item.priority), item)
  }

  /** `item` must be in this list. */
  remove(item: T): void {
    if (this.lower === undefined) unlink(this, item)
    else this.removeAmong(this.lower, item)
  }

  /** The items in order, at a cost that follows how many are read. The list must not change meanwhile. */
  *values(): Generator<T> {
    const heap = this.lower?.heap ?? []
    const open = heap.slice(0, 1)
    yield* itemsOf(this)
    for (let level; (level = open.sort((a, b) => (a.priority < b.priority ? -1 : 1)).pop()) !== undefined;) {
      yield* itemsOf(level)
      open.push(...heap.slice(2 * level.heapIndex + 1, 2 * level.heapIndex + 3))
    }
  }

  toArray(): Array<T> {
    return [this, ...(this.lower?.heap ?? [])].flatMap((level) => [...itemsOf(level)])
  }

  /** For a priority other than the highest so far. */
  private levelFor(priority: number): Ends<T> {
    const { first, last } = this
    const lower = (this.lower ??= new Levels<T>())
    if (priority < first!.priority) return lower.byPriority.get(priority) ?? lower.add(priority, undefined, undefined)
    lower.add(first!.priority, first, last)
    this.first = this.last = undefined
    return this
  }

  private removeAmong(lower: Levels<T>, item: T): void {
    const level = lower.byPriority.get(item.priority)
    unlink(level ?? this, item)
    if ((level ?? this).first !== undefined) return
    const gone = level ?? lower.heap[0]!
    if (level === undefined) {
      this.first = gone.first
      this.last = gone.last
    }
    if (lower.heap.length === 1) this.lower = undefined
    else lower.delete(gone)
  }
}

function* itemsOf<T extends Link<T>>({ first }: Ends<T>): Generator<T> {
  for (let item = first; item !== undefined; item = item.next) yield item
}

class Levels<T> {
  /** The highest priority is first. */
  readonly heap: Array<Level<T>> = []
  readonly byPriority = new Map<number, Level<T>>()

  add(priority: number, first: T | undefined, last: T | undefined): Level<T> {
    const level = { first, last, priority, heapIndex: 0 }
    this.byPriority.set(priority, level)
    this.place(level, this.heap.length)
    return level
  }

  delete(level: Level<T>): void {
    this.byPriority.delete(level.priority)
    const last = this.heap.pop()!
    if (last !== level) this.place(last, level.heapIndex)
  }

  /** Fills the hole at `index` with `level`, moving the hole up or down until the heap is in order. */
  private place(level: Level<T>, index: number): void {
    const heap = this.heap
    while (index > 0 && level.priority > heap[(index - 1) >> 1]!.priority) index = this.move((index - 1) >> 1, index)
    for (let child = 2 * index + 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && heap[child + 1]!.priority > heap[child]!.priority) child++
      if (heap[child]!.priority < level.priority) break
      index = this.move(child, index)
    }
    heap[index] = level
    level.heapIndex = index
  }

  private move(from: number, to: number): number {
    const level = this.heap[from]!
    this.heap[to] = level
    level.heapIndex = to
    return from
  }
}
