import type { KeyMap } from "../keyMap.ts"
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

/**
 * The queue discipline: higher priority first; among equals, keys take turns, and each key's tasks go in order of
 * arrival. A key at its limit is out of the rotation, so it costs nothing to pass over.
 */
export class Backlog {
  private readonly perKey: number
  private readonly unkeyed = new Lane(undefined, Infinity)
  private readonly turns = new RankedList<Lane>()
  private readonly keyed: KeyMap<Lane>

  constructor(perKey: number, keyed: KeyMap<Lane>) {
    this.keyed = keyed
    this.perKey = perKey
  }

  /** The task that should get the next slot. */
  get first(): AnyTask | undefined {
    return this.turns.first?.waiting.first
  }

  /** Gives the task its lane, which it keeps until `leave`. */
  join(task: AnyTask): Lane {
    const { key } = task
    let lane = key === undefined ? this.unkeyed : this.keyed.get(key)
    if (lane === undefined) this.keyed.set(key, (lane = new Lane(key, this.perKey)))
    lane.members++
    return (task.lane = lane)
  }

  leave(task: AnyTask): void {
    const lane = task.lane
    task.lane = undefined
    if (lane !== undefined && --lane.members === 0 && lane !== this.unkeyed) this.keyed.delete(lane.key)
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
    const lanes = [this.unkeyed, ...this.keyed.values()]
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
    this.turns.push(lane)
  }

  private withdraw(lane: Lane): void {
    if (lane.inTurn) this.turns.remove(lane)
    lane.inTurn = false
  }
}
