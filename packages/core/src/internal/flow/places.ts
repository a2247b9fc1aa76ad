/** A gate by which a task gives up its place under a flow's `concurrency` while it waits for its key. */
import type { AssembledPool } from "../assembly/assembly.ts"
import { type Entry, isWaiting } from "../pool/entry.ts"
import type { Gate, Wait } from "../pool/gate.ts"
import type { Permit } from "../pool/permit.ts"

/** A waiting task that has no place, and so may start only when its flow has one. */
interface Placeless extends Entry {
  places?: Places | undefined
}

const noPlace: Wait = { reason: "slot", perKey: true, until: Infinity }

const gate: Gate = {
  check: (entry: Placeless) => entry.places?.check(entry),
  take: (entry: Placeless) => entry.places?.restore(entry),
  release: (entry: Placeless) => entry.places?.restore(entry),
}

/** Keeps track of one flow's tasks while they wait in `pool`. Each has a place at first. */
export class Places {
  /** How many tasks wait for their keys without a place. */
  vacated = 0
  /** Waiting tasks that have a place. Those that wait no more are removed when they are next looked at. */
  private readonly holders = new Set<() => Permit | undefined>()
  /** Those without a place whose key has come up while none was free. */
  private readonly turnedBack = new Set<Placeless>()
  private readonly pool: AssembledPool | undefined
  private readonly isFree: () => boolean

  constructor(pool: AssembledPool | undefined, isFree: () => boolean) {
    this.pool = pool
    this.isFree = isFree
  }

  get hasHolders(): boolean {
    return this.holders.size > 0
  }

  /** `permitOf` gives the permit that the task waits for, and nothing once it has started or ended. */
  add(permitOf: () => Permit | undefined): void {
    this.holders.add(permitOf)
  }

  /** Takes back the places of the tasks that wait for their keys: all, or up to the first that waits for anything else. */
  reclaim(all: boolean): void {
    const { holders, pool } = this
    for (const holder of holders) {
      const permit: (Permit & Placeless) | undefined = holder()
      const waitsForKey = permit !== undefined && permit.pool === pool && isWaiting(permit) && !permit.lane.inTurn
      if (waitsForKey) this.vacate(permit)
      if (waitsForKey || permit === undefined) holders.delete(holder)
      else if (!all) return
    }
  }

  /** Gives a free place to the task that was turned back first. Says whether there was one. */
  handOver(): boolean {
    const [entry] = this.turnedBack
    if (entry === undefined) return false
    this.restore(entry)
    this.add(() => (entry.started || entry.ended ? undefined : (entry as Permit)))
    this.pool!.changed([entry.lane])
    return true
  }

  check(entry: Placeless): Wait | undefined {
    if (this.isFree()) return undefined
    this.turnedBack.add(entry)
    return noPlace
  }

  /** The task counts as having a place again. */
  restore(entry: Placeless): void {
    entry.places = undefined
    this.turnedBack.delete(entry)
    this.vacated--
  }

  private vacate(entry: Placeless): void {
    const pool = this.pool!
    entry.places = this
    this.vacated++
    if (pool.places !== undefined) return
    pool.places = gate
    pool.lineUpGates()
  }
}
