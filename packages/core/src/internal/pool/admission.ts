import { entry, type Entry, WaitList } from "../waitList.ts"
import type { Backlog } from "./backlog.ts"
import type { AnyTask } from "./poolTask.ts"
import type { Settings } from "./settings.ts"

/**
 * The queue's bound. A task that waits for room is in the backlog like the admitted ones, so a queue that is full of
 * one busy key, or of low priorities, keeps nobody from a slot that is theirs.
 */
export class Admission {
  queued = 0
  readonly blocked: WaitList<Entry<AnyTask>> = new WaitList()
  /** The admitted tasks in order of arrival, kept only for `dropOldest`. */
  private readonly arrivals: WaitList<Entry<AnyTask>> | undefined
  private readonly bound: number
  private readonly backlog: Backlog

  constructor(settings: Settings, backlog: Backlog) {
    this.bound = settings.queue
    this.backlog = backlog
    this.arrivals = settings.whenFull === "dropOldest" ? new WaitList() : undefined
  }

  get hasRoom(): boolean {
    return this.queued < this.bound
  }

  get oldest(): AnyTask | undefined {
    return this.arrivals?.first?.value
  }

  /** Adds a task to the backlog, admitted if there is room. */
  add(task: AnyTask): void {
    this.backlog.push(task)
    if (this.hasRoom) return this.admit(task)
    task.place = "blocked"
    this.blocked.push((task.entry = entry(task)))
  }

  /** Admits the task that has been blocked longest, if there is room. */
  admitNext(): AnyTask | undefined {
    const task = this.hasRoom ? this.blocked.shift()?.value : undefined
    if (task !== undefined) this.admit(task)
    return task
  }

  /** Takes a task out of the backlog, if it is there. */
  remove(task: AnyTask): void {
    if (task.place === "queued") {
      this.queued--
      this.arrivals?.remove(task.entry!)
    } else if (task.place === "blocked") {
      this.blocked.remove(task.entry!)
    } else return
    this.backlog.remove(task)
    task.place = "nowhere"
    task.entry = undefined
  }

  private admit(task: AnyTask): void {
    this.queued++
    task.place = "queued"
    task.admission = "accepted"
    this.arrivals?.push((task.entry = entry(task)))
  }
}
