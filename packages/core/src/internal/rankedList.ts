import { type Link, WaitList } from "./waitList.ts"

/** What an item carries in order to be in a `RankedList`. `priority` must not change while it is in one. */
export interface Ranked<T> extends Link<T> {
  readonly priority: number
  /** Breaks ties: the lower goes first. It must rise from one push to the next. */
  readonly order: number
  heapIndex: number
}

const precedes = <T extends Ranked<T>>(a: T, b: T): boolean =>
  a.priority > b.priority || (a.priority === b.priority && a.order < b.order)

/**
 * A waiting list by priority, and by arrival among equals. Items of priority 0 stay out of the heap, so those who
 * use no priorities pay constant time.
 */
export class RankedList<T extends Ranked<T>> {
  private readonly plain = new WaitList<T>()
  private readonly heap: Array<T> = []

  get first(): T | undefined {
    if (this.heap.length === 0) return this.plain.first
    const top = this.heap[0]!
    return top.priority > 0 ? top : (this.plain.first ?? top)
  }

  push(item: T): void {
    if (item.priority === 0) this.plain.push(item)
    else this.place(item, this.heap.length)
  }

  /** `item` must be in this list. */
  remove(item: T): void {
    if (item.priority === 0) return this.plain.remove(item)
    const last = this.heap.pop()!
    if (last !== item) this.place(last, item.heapIndex)
  }

  toArray(): Array<T> {
    return this.plain.toArray().concat(this.heap)
  }

  /** Fills the hole at `index` with `item`, moving the hole up or down until the heap is in order. */
  private place(item: T, index: number): void {
    const heap = this.heap
    while (index > 0 && precedes(item, heap[(index - 1) >> 1]!)) index = this.move((index - 1) >> 1, index)
    for (let child = 2 * index + 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1]!, heap[child]!)) child++
      if (!precedes(heap[child]!, item)) break
      index = this.move(child, index)
    }
    heap[index] = item
    item.heapIndex = index
  }

  private move(from: number, to: number): number {
    const item = this.heap[from]!
    this.heap[to] = item
    item.heapIndex = to
    return from
  }
}
