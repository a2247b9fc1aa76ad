import type { SlotStatus } from "../../shapes/server.ts"
import { type Link, WaitList } from "../base/waitList.ts"

/** What the ledger keeps about a job. Only the ledger changes these fields. */
export interface SlotEntry<E> extends Link<E> {
  readonly status: SlotStatus
  /** The job that it assists. */
  readonly parent: E | undefined
  /** Its own assistants that wait or run. */
  assistants: Set<E> | undefined
  state: "waiting" | "running" | "stopping" | "stuck" | "gone"
  /** The number of its slot, or -1 if it has never had one. */
  slot: number
}

/** An entry that has got a slot, is to be stopped to make room, or has left the queue because it can get none. */
export interface Decision<E> {
  readonly type: "start" | "displace" | "refuse"
  readonly entry: E
}

const rootOf = <E extends SlotEntry<E>>(entry: E): E => (entry.parent === undefined ? entry : rootOf(entry.parent))

/** How many jobs assist it, or are about to, directly or not. */
export const countAssistants = <E extends SlotEntry<E>>({ assistants }: E): number => {
  let count = 0
  for (const assistant of assistants ?? []) count += 1 + countAssistants(assistant)
  return count
}

/**
 * Decides who holds each slot. A job that waits is tied to no particular slot: it takes the first that empties, and
 * `next` displaces until as many jobs are stopping as are waiting.
 */
export class SlotLedger<E extends SlotEntry<E>> {
  /** The slots that are taken, by status. A job that is stopping keeps its status until it is stuck. */
  readonly taken = { protected: 0, internal: 0, external: 0, stuck: 0 }
  private readonly slots: number
  private readonly reserve: number
  /** In the order of their start, so an assistant comes after the job that it assists. */
  private readonly running = new WaitList<E>()
  private readonly requests = new WaitList<E>()
  private readonly unprotected = new WaitList<E>()
  private readonly vacated: Array<number> = []
  private neverUsed = 0
  private stopping = 0

  constructor(slots: number, reserve: number) {
    this.slots = slots
    this.reserve = reserve
  }

  get empty(): number {
    return this.slots - this.neverUsed + this.vacated.length
  }

  /** How many jobs wait for a slot. */
  get waiting(): number {
    return this.requests.size + this.unprotected.size
  }

  get waitingUnprotected(): number {
    return this.unprotected.size
  }

  /** The slots that are empty or about to be, beyond the reserve and those who wait. It may be negative. */
  get spare(): number {
    return this.empty + this.stopping - this.waiting - this.reserve
  }

  /** How many external jobs could start now. */
  get vacant(): number {
    return this.spare - this.stopping
  }

  /** The jobs that run and have not been told to stop, oldest first. */
  active(): Array<E> {
    return this.running.toArray()
  }

  /** Queues a new entry. */
  add(entry: E): void {
    if (entry.parent !== undefined) (entry.parent.assistants ??= new Set()).add(entry)
    this.queueOf(entry).push(entry)
  }

  /** The most urgent thing to do, if there is one. After `displace`, call `stop` before asking again. */
  next(): Decision<E> | undefined {
    const { requests, unprotected } = this
    if (requests.size > 0 && this.empty > 0) return this.grant(requests.first!)
    if (requests.size > this.stopping) return this.makeRoom(requests.last!)
    if (unprotected.size === 0) return undefined
    if (this.empty > this.reserve) return this.grant(unprotected.first!)
    return this.spare < 0 ? this.makeRoom(unprotected.last!) : undefined
  }

  /** Marks a job and its assistants as stopping, and removes those that wait. Gives the others, assistants first. */
  stop(entry: E): Array<E> {
    if (entry.state === "waiting") this.move(entry, "gone")
    if (entry.state !== "running") return []
    this.move(entry, "stopping")
    return [...this.stopAssistants(entry), entry]
  }

  markStuck(entry: E): void {
    this.move(entry, "stuck")
  }

  /** Takes back the slot of a job that has ended. Gives its assistants, which are now stopping. */
  release(entry: E): Array<E> {
    this.move(entry, "gone")
    return this.stopAssistants(entry)
  }

  /** Removes the unprotected jobs that wait. */
  dropUnprotected(): void {
    for (const entry of this.unprotected.toArray()) this.move(entry, "gone")
  }

  private stopAssistants({ assistants }: E): Array<E> {
    return assistants === undefined ? [] : [...assistants].flatMap((assistant) => this.stop(assistant))
  }

  /** The one place where an entry's state, and with it every count, changes. */
  private move(entry: E, to: Exclude<SlotEntry<E>["state"], "waiting">): void {
    const { state: from, status } = entry
    entry.state = to
    if (from === "waiting") this.queueOf(entry).remove(entry)
    else this.taken[from === "stuck" ? "stuck" : status]--
    if (from === "running") this.running.remove(entry)
    if (from === "stopping") this.stopping--

    if (to !== "gone") this.taken[to === "stuck" ? "stuck" : status]++
    if (to === "stopping") this.stopping++
    if (to === "gone" && from !== "waiting") this.vacated.push(entry.slot)
    if (to !== "running") return void entry.parent?.assistants?.delete(entry)
    entry.slot = this.vacated.pop() ?? this.neverUsed++
    this.running.push(entry)
  }

  private queueOf({ status }: E): WaitList<E> {
    return status === "protected" ? this.requests : this.unprotected
  }

  private grant(entry: E): Decision<E> {
    this.move(entry, "running")
    return { type: "start", entry }
  }

  private makeRoom(entry: E): Decision<E> {
    const { status } = entry
    const victim =
      (status === "external" ? undefined : this.newestExternal()) ??
      (status === "protected" ? this.leastMissedInternal() : undefined)
    if (victim !== undefined) return { type: "displace", entry: victim }
    this.move(entry, "gone")
    return { type: "refuse", entry }
  }

  /** The newest has done the least, and has no assistants that would stop with it. */
  private newestExternal(): E | undefined {
    return this.taken.external === 0 ? undefined : this.active().findLast(({ status }) => status === "external")
  }

  /** The newest assistant of the job that has most. */
  private leastMissedInternal(): E | undefined {
    if (this.taken.internal === 0) return undefined
    const counts = new Map<E, number>()
    let [victim, most]: [E | undefined, number] = [undefined, 0]
    for (const entry of this.active()) {
      if (entry.status !== "internal") continue
      const root = rootOf(entry)
      const count = (counts.get(root) ?? 0) + 1
      counts.set(root, count)
      if (count >= most) [victim, most] = [entry, count]
    }
    return victim
  }
}
