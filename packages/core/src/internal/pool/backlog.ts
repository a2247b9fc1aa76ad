import * as Equal from "effect/Equal"
import * as MutableHashMap from "effect/MutableHashMap"
import * as Option from "effect/Option"
import { type Ranked, RankedList } from "../rankedList.ts"
import type { AnyTask } from "./poolTask.ts"

/** The tasks of one key, or all those without a key. It exists while it has a waiting or running task. */
export class Lane implements Ranked<Lane> {
  readonly key: unknown
  readonly limit: number
  readonly waiting: RankedList<AnyTask> = new RankedList()
  /** Tasks that hold the key, not counting those that borrow it. */
  holders = 0
  /** Tasks that have joined, and not left. */
  members = 0
  inTurn = false
  priority = 0
  order = 0
  heapIndex = 0
  previous: Lane | undefined = undefined
  next: Lane | undefined = undefined

  constructor(key: unknown, limit: number) {
    this.key = key
    this.limit = limit
  }

  get hasRoom(): boolean {
    return this.holders < this.limit
  }
}

/** Keys compare as in a `Map`, unless they implement `Equal`: Effect would also merge objects that look alike. */
class Lanes {
  private readonly byIdentity = new Map<unknown, Lane>()
  private readonly byEqual = MutableHashMap.empty<unknown, Lane>()

  get(key: unknown): Lane | undefined {
    return Equal.isEqual(key) ? Option.getOrUndefined(MutableHashMap.get(this.byEqual, key)) : this.byIdentity.get(key)
  }

  add(lane: Lane): Lane {
    if (Equal.isEqual(lane.key)) MutableHashMap.set(this.byEqual, lane.key, lane)
    else this.byIdentity.set(lane.key, lane)
    return lane
  }

  remove({ key }: Lane): void {
    if (Equal.isEqual(key)) MutableHashMap.remove(this.byEqual, key)
    else this.byIdentity.delete(key)
  }

  toArray(): Array<Lane> {
    return [...this.byIdentity.values(), ...MutableHashMap.values(this.byEqual)]
  }
}

/**
 * The queue discipline: higher priority first; among equals, keys take turns, and each key's tasks go in order of
 * arrival. A key at its limit is out of the rotation, so it costs nothing to pass over.
 */
export class Backlog {
  private readonly perKey: number
  private readonly unkeyed = new Lane(undefined, Infinity)
  private readonly turns = new RankedList<Lane>()
  private keyed: Lanes | undefined = undefined
  private turn = 0

  constructor(perKey: number) {
    this.perKey = perKey
  }

  /** The task that should get the next slot. */
  get first(): AnyTask | undefined {
    return this.turns.first?.waiting.first
  }

  /** Gives the task its lane, which it keeps until `leave`. */
  join(task: AnyTask): Lane {
    const { key } = task
    const lane =
      key === undefined
        ? this.unkeyed
        : ((this.keyed ??= new Lanes()).get(key) ?? this.keyed.add(new Lane(key, this.perKey)))
    lane.members++
    return (task.lane = lane)
  }

  leave(task: AnyTask): void {
    const lane = task.lane
    task.lane = undefined
    if (lane !== undefined && --lane.members === 0 && lane !== this.unkeyed) this.keyed!.remove(lane)
  }

  push(task: AnyTask): void {
    task.lane!.waiting.push(task)
    this.review(task.lane!)
  }

  remove(task: AnyTask): void {
    task.lane!.waiting.remove(task)
    this.review(task.lane!)
  }

  /** Counts one more holder of the key, which goes to the back of the rotation. */
  hold(lane: Lane): void {
    lane.holders++
    if (this.turns.first === lane && lane.next === undefined && lane.priority === 0 && lane.hasRoom) return
    this.withdraw(lane)
    this.review(lane)
  }

  release(lane: Lane): void {
    lane.holders--
    this.review(lane)
  }

  /** Every waiting task, in order of arrival. */
  toArray(): Array<AnyTask> {
    const lanes = [this.unkeyed, ...(this.keyed?.toArray() ?? [])]
    return lanes.flatMap((lane) => lane.waiting.toArray()).sort((a, b) => a.order - b.order)
  }

  /** Keeps a lane in the rotation exactly while it can start a task, at that task's priority. */
  private review(lane: Lane): void {
    const first = lane.hasRoom ? lane.waiting.first : undefined
    if (lane.inTurn && first?.priority === lane.priority) return
    this.withdraw(lane)
    if (first === undefined) return
    lane.inTurn = true
    lane.priority = first.priority
    lane.order = this.turn++
    this.turns.push(lane)
  }

  private withdraw(lane: Lane): void {
    if (lane.inTurn) this.turns.remove(lane)
    lane.inTurn = false
  }
}
