import * as keepAlive from "../base/keepAlive.ts"
import { WaitList } from "../base/waitList.ts"
import type { Errands } from "./errands.ts"
import type { Monitor } from "./monitor.ts"
import type { Occupant } from "./occupant.ts"
import type { Settings } from "./settings.ts"

/**
 * Decides who holds each slot. A job that waits is tied to no particular slot: it takes the first that empties, and
 * `step` sees to it that as many jobs are stopping as are waiting.
 */
export class Slots {
  readonly settings: Settings
  readonly monitor: Monitor
  readonly errands: Errands
  /** The slots that are taken, by status. A job that is stopping keeps its status until it is stuck. */
  readonly taken = { protected: 0, internal: 0, external: 0, stuck: 0 }
  /** Whether `change` is under way further up the stack. */
  changing = false

  /** In the order of their start, so an assistant comes after the job that it assists. */
  private readonly running = new WaitList<Occupant>()
  private readonly requests = new WaitList<Occupant>()
  /** Unprotected jobs that wait for a slot. */
  private readonly recruits = new WaitList<Occupant>()
  private readonly vacated: Array<number> = []
  private neverUsed = 0
  private stopping = 0
  private onPlaced: Array<() => void> = []

  constructor(settings: Settings, monitor: Monitor, errands: Errands) {
    this.settings = settings
    this.monitor = monitor
    this.errands = errands
  }

  get empty(): number {
    return this.settings.slots - this.neverUsed + this.vacated.length
  }

  /** The slots that are empty or about to be, beyond the reserve and those who wait. It may be negative. */
  get spare(): number {
    return this.empty + this.stopping - this.requests.size - this.recruits.size - this.settings.reserve
  }

  /** How many external jobs could start now. */
  get vacant(): number {
    return this.spare - this.stopping
  }

  /** The jobs that run and have not been told to stop, oldest first. */
  active(): Array<Occupant> {
    return this.running.toArray()
  }

  /** Starts a job, perhaps after displacing another, or else refuses it. */
  admit(occupant: Occupant): void {
    this.change(() => this.queueOf(occupant).push(occupant))
  }

  /** Calls back once no unprotected job waits for a slot. */
  whenPlaced(callback: () => void): void {
    this.change(() => this.onPlaced.push(callback))
  }

  dropRecruits(): void {
    for (const recruit of this.recruits.toArray()) recruit.refuse()
  }

  /**
   * Runs `body`, and then brings the slots to rest. Starting and stopping jobs runs users' code, which may call the
   * server again; such a change is only recorded, and the outermost call acts on it.
   */
  change(body: () => void): void {
    if (this.changing) return body()
    this.changing = true
    this.errands.hold()
    try {
      body()
      while (this.step());
    } finally {
      this.changing = false
      this.errands.release()
    }
  }

  /** The one place where an occupant's state, and with it every count, changes. */
  move(occupant: Occupant, to: Exclude<Occupant["state"], "waiting">): void {
    const { state: from, status } = occupant
    occupant.state = to
    if (from === "waiting") this.queueOf(occupant).remove(occupant)
    else this.taken[from === "stuck" ? "stuck" : status]--
    if (from === "running") this.running.remove(occupant)
    if (from === "stopping") this.stopping--

    // A stuck job may never end. Closing waits for it, but it is no reason for the process to stay alive.
    if (to === "stuck") keepAlive.release()
    if (from === "stuck") keepAlive.hold()

    if (to !== "gone") this.taken[to === "stuck" ? "stuck" : status]++
    if (to === "stopping") this.stopping++
    if (to === "running") {
      occupant.slot = this.vacated.pop() ?? this.neverUsed++
      this.running.push(occupant)
      this.errands.hold()
    } else if (to === "gone" && from !== "waiting") {
      this.vacated.push(occupant.slot)
      this.errands.release()
    }
  }

  private queueOf({ status }: Occupant): WaitList<Occupant> {
    return status === "protected" ? this.requests : this.recruits
  }

  /** Does the most urgent thing, and says whether there was one. */
  private step(): boolean {
    const { recruits, requests } = this
    if (requests.size > 0 && this.empty > 0) this.start(requests.first!)
    else if (requests.size > this.stopping) this.makeRoom(requests.last!)
    else if (recruits.size > 0 && this.empty > this.settings.reserve) this.start(recruits.first!)
    else if (recruits.size > 0 && this.spare < 0) this.makeRoom(recruits.last!)
    else if (recruits.size === 0 && this.onPlaced.length > 0) this.onPlaced.shift()!()
    else return false
    return true
  }

  private start(occupant: Occupant): void {
    this.move(occupant, "running")
    occupant.start()
  }

  private makeRoom(occupant: Occupant): void {
    const { status } = occupant
    const victim =
      (status === "external" ? undefined : this.newestExternal()) ??
      (status === "protected" ? this.leastMissedInternal() : undefined)
    if (victim === undefined) occupant.refuse()
    else victim.stop("displaced")
  }

  /** The newest has done the least, and has no assistants that would stop with it. */
  private newestExternal(): Occupant | undefined {
    return this.taken.external === 0 ? undefined : this.active().findLast(({ status }) => status === "external")
  }

  /** The newest assistant of the job that has most. */
  private leastMissedInternal(): Occupant | undefined {
    if (this.taken.internal === 0) return undefined
    const counts = new Map<Occupant, number>()
    let [victim, most]: [Occupant | undefined, number] = [undefined, 0]
    for (const occupant of this.active()) {
      if (occupant.status !== "internal") continue
      const count = (counts.get(occupant.root) ?? 0) + 1
      counts.set(occupant.root, count)
      if (count >= most) [victim, most] = [occupant, count]
    }
    return victim
  }
}
