/** What an item carries in order to be in a `WaitList`. It can be in one list at a time. */
export interface Link<T> {
  previous: T | undefined
  next: T | undefined
}

/** The ends of a chain of items. */
export interface Ends<T> {
  first: T | undefined
  last: T | undefined
}

export const link = <T extends Link<T>>(ends: Ends<T>, item: T): void => {
  const { last } = ends
  item.previous = last
  if (last === undefined) ends.first = item
  else last.next = item
  ends.last = item
}

export const unlink = <T extends Link<T>>(ends: Ends<T>, item: T): void => {
  const { previous, next } = item
  if (previous === undefined) ends.first = next
  else previous.next = next
  if (next === undefined) ends.last = previous
  else next.previous = previous
  item.previous = item.next = undefined
}

/**
 * A first-in, first-out list from which any item leaves in constant time. The links live in the items, so waiting
 * allocates nothing; an array or a `Set` would make cancelling, or taking the oldest, cost more as the backlog grows.
 */
export class WaitList<T extends Link<T>> {
  first: T | undefined = undefined
  last: T | undefined = undefined
  size = 0

  push(item: T): void {
    link(this, item)
    this.size++
  }

  /** `item` must be in this list. */
  remove(item: T): void {
    unlink(this, item)
    this.size--
  }

  /** `remove` and then `push`, in half the writes. */
  moveToBack(item: T): void {
    const { next, previous } = item
    if (next === undefined) return
    if (previous === undefined) this.first = next
    else previous.next = next
    next.previous = previous
    this.last!.next = item
    item.previous = this.last
    item.next = undefined
    this.last = item
  }

  shift(): T | undefined {
    const item = this.first
    if (item !== undefined) this.remove(item)
    return item
  }

  /** A copy, which is safe to walk while items leave. */
  toArray(): Array<T> {
    const items: Array<T> = []
    for (let item = this.first; item !== undefined; item = item.next) items.push(item)
    return items
  }
}

/** Lets a value be in a further list, beside the one that uses its own links. */
export interface Cell<A> extends Link<Cell<A>> {
  readonly value: A
}

export const cell = <A>(value: A): Cell<A> => ({ value, previous: undefined, next: undefined })
