import type { Entry } from "./entry.ts"

/**
 * The tasks that may run, in the order in which they start. Unlike a `WaitList` it keeps no link to its oldest task,
 * which would be rewritten as each one ends.
 */
export class Running {
  size = 0
  /** The task that is next to start. None of those behind it has started either. */
  ready: Entry | undefined = undefined
  private newest: Entry | undefined = undefined

  push(entry: Entry): void {
    const { newest } = this
    if (newest !== undefined) (entry.previous = newest).next = entry
    this.newest = entry
    this.ready ??= entry
    this.size++
  }

  /** `entry` must be the one that is `ready`. */
  start(entry: Entry): void {
    entry.started = true
    this.ready = entry.next
  }

  remove(entry: Entry): void {
    const { next, previous } = entry
    if (this.ready === entry) this.ready = next
    if (previous !== undefined) previous.next = next
    if (next === undefined) this.newest = previous
    else next.previous = previous
    entry.previous = entry.next = undefined
    this.size--
  }

  toArray(): Array<Entry> {
    const entries: Array<Entry> = []
    for (let entry = this.newest; entry !== undefined; entry = entry.previous) entries.push(entry)
    return entries.toReversed()
  }
}
