import { type KeyMap, stableKey } from "../base/keyMap.ts"
import { RankedList } from "../base/rankedList.ts"
import { type Entry, Lane, type Wakeup } from "./entry.ts"

/**
 * The queue discipline: higher priority first; among equals, keys take turns, and each key's tasks go in order of
 * arrival. A key that its own quota holds back is out of the rotation, so it costs nothing to pass over.
 */
export class Lanes {
  readonly unkeyed: Lane = new Lane(undefined)
  private readonly keyed: KeyMap<Lane>
  private readonly turns = new RankedList<Lane>()
  private readonly wakeups = new RankedList<Wakeup>()

  /** `keyed` decides how keys compare. */
  constructor(keyed: KeyMap<Lane>) {
    this.keyed = keyed
  }

  /** The task that should get the next slot. */
  get first(): Entry | undefined {
    return this.turns.first?.waiting.first
  }

  /** The lanes in the rotation, in order. */
  inTurn(): Iterator<Lane> {
    return this.turns.values()
  }

  /** When the next lane is due for `review`. */
  get wakeAt(): number {
    return -(this.wakeups.first?.priority ?? -Infinity)
  }

  /** The lane that is due for `review` by `now`, if any. */
  due(now: number): Lane | undefined {
    return this.wakeAt <= now ? this.wakeups.first!.lane : undefined
  }

  find(key: unknown): Lane | undefined {
    return key === undefined ? this.unkeyed : this.keyed.get(key)
  }

  /** Follow it with `review`, which lets go of a lane that nobody uses. */
  open(key: unknown): Lane {
    let lane = this.find(key)
    if (lane === undefined) {
      lane = new Lane(this.keyed instanceof Map ? key : stableKey(key))
      this.keyed.set(lane.key, lane)
    }
    return lane
  }

  all(): Array<Lane> {
    return [this.unkeyed, ...this.keyed.values()]
  }

  /** The lane has had its turn. `review` puts it at the back. */
  rotate(lane: Lane): void {
    if (lane.next !== undefined) this.withdraw(lane)
  }

  /**
   * Keeps a lane in the rotation exactly while its first task may start, at that task's priority. `heldUntil` says that
   * its quotas hold that task back. A lane without tasks is dropped when its quotas have nothing to remember.
   */
  review(lane: Lane, heldUntil: number | undefined, now: number): void {
    const first = heldUntil === undefined ? lane.waiting.first : undefined
    if (first?.priority !== lane.priority) this.withdraw(lane)
    if (first !== undefined && !lane.inTurn) {
      lane.inTurn = true
      lane.priority = first.priority
      this.turns.push(lane)
    }
    if (lane.members > 0 || lane === this.unkeyed) return this.wake(lane, heldUntil ?? Infinity)
    const quietAt = lane.quotas?.quietAt ?? now
    this.wake(lane, quietAt > now ? quietAt : Infinity)
    if (quietAt <= now) this.keyed.delete(lane.key)
  }

  private wake(lane: Lane, at: number): void {
    if (-(lane.wakeup?.priority ?? -Infinity) === at) return
    if (lane.wakeup !== undefined) this.wakeups.remove(lane.wakeup)
    lane.wakeup = at === Infinity ? undefined : { lane, priority: -at, previous: undefined, next: undefined }
    if (lane.wakeup !== undefined) this.wakeups.push(lane.wakeup)
  }

  private withdraw(lane: Lane): void {
    if (lane.inTurn) this.turns.remove(lane)
    lane.inTurn = false
  }
}
