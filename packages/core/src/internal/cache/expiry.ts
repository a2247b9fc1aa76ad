import { type Ranked, RankedList } from "../base/rankedList.ts"
import { WaitList } from "../base/waitList.ts"

/** The moment at which something expires. */
export interface Deadline<A> extends Ranked<Deadline<A>> {
  readonly at: number
  readonly subject: A
}

/**
 * Deadlines, earliest first. Those of the cache's own time to live pass in the order in which they were set, so they
 * are kept in a list, at constant cost; only the others pay for a heap.
 */
export class Deadlines<A> {
  private readonly usual = new WaitList<Deadline<A>>()
  private readonly others = new RankedList<Deadline<A>>()
  private readonly usualTtl: unknown

  constructor(usualTtl: unknown) {
    this.usualTtl = usualTtl
  }

  get first(): Deadline<A> | undefined {
    const usual = this.usual.first
    const other = this.others.first
    return other === undefined || (usual !== undefined && usual.at <= other.at) ? usual : other
  }

  add(subject: A, now: number, ttl: number): Deadline<A> {
    const at = now + ttl
    // Never 0 for the others, which would keep them out of the heap.
    const priority = ttl === this.usualTtl ? 0 : -at || Number.MIN_VALUE
    const deadline = { at, subject, priority, previous: undefined, next: undefined }
    if (priority === 0) this.usual.push(deadline)
    else this.others.push(deadline)
    return deadline
  }

  remove(deadline: Deadline<A>): void {
    if (deadline.priority === 0) this.usual.remove(deadline)
    else this.others.remove(deadline)
  }
}
