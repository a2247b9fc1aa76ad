/** The records of a pool's ledger. They point to each other, so they share a file. */
import type { Cost } from "../../shapes/quota.ts"
import { type Ranked, RankedList } from "../base/rankedList.ts"
import { type Link, WaitList } from "../base/waitList.ts"

/** What a task asks of its pool. */
export interface Request {
  readonly priority: number
  readonly key: unknown
  /** Only gates read it. */
  readonly cost: Cost | undefined
  /** With `false`, it starts now or is refused. */
  readonly wait: boolean
}

/**
 * - `blocked`: waits for a slot, and is not admitted to the queue yet.
 * - `queued`: waits for a slot, and is admitted.
 * - `slot`: holds a slot of its own.
 * - `borrowed`: holds the slot of a task that waits for it.
 * - `outside`: runs in its caller, and holds no slot.
 */
export type Place = "nowhere" | "blocked" | "queued" | "slot" | "borrowed" | "outside"

/** What a task of any pool needs to know of another's pool. */
export interface Home {
  /** Its tasks that may have a slot to lend, and someone to lend it to. `undefined` if it does not lend. */
  readonly lenders: Set<Entry> | undefined
}

/** A task's place in one of the queue's other lists. */
export interface Listing extends Ranked<Listing> {
  readonly value: Entry
  readonly list: RankedList<Listing>
}

/** One task in the books. A part keeps what it knows of a task in an optional field of its own. */
export interface Entry extends Ranked<Entry> {
  readonly pool: Home
  readonly request: Request
  readonly lane: Lane
  /** Numbers the pool's tasks in order of arrival. */
  readonly id: number
  readonly arrivedAt: number
  place: Place
  accepted: boolean
  started: boolean
  ended: boolean
  /** Whether it has its slot, and waits for the provider. */
  isPreparing?: boolean
  /** Kept only by a pool that has gates or observers. */
  startedAt?: number
  /** The task, on any pool, that offered this one. */
  parent?: Entry | undefined
  /** Whether its caller waits until it is admitted, and not for its result. */
  awaitsRoom?: boolean
  nesting?: Nesting
  listings?: Array<Listing>
  /** Whether a gate has held it back. */
  wasHeld?: boolean
  /** Called as it gets a slot, in the middle of that decision. It may change the books of other pools only. */
  onSlot?: () => void
}

export const isWaiting = ({ place }: Entry): boolean => place === "queued" || place === "blocked"

/**
 * The tasks of one key, or all those without a key. It exists while it has a task, or a gate remembers the key. A part
 * keeps what it knows of a key in an optional field of its own.
 */
export class Lane implements Ranked<Lane> {
  previous: Lane | undefined = undefined
  next: Lane | undefined = undefined
  readonly key: unknown
  readonly waiting: RankedList<Entry> = new RankedList()
  /** Its tasks that have not ended. */
  tasks = 0
  /** Waiting tasks that are admitted. */
  queued = 0
  inTurn = false
  priority = 0
  /** When it is next to be looked at. */
  declare wakeup: Wakeup | undefined
  /** For `queuePerKey`: the tasks that wait for this key's room, and the admitted ones in the order of dropping. */
  declare blocked: RankedList<Listing> | undefined
  declare droppable: RankedList<Listing> | undefined

  constructor(key: unknown) {
    this.key = key
  }
}

/** Its `priority` is minus the time. */
export interface Wakeup extends Ranked<Wakeup> {
  readonly lane: Lane
}

/** A waiting task's request for the slot of a task that waits for it. */
export interface LoanRequest extends Link<LoanRequest> {
  readonly borrower: Entry
  readonly lender: Entry
}

/** A task's part in who waits for whom. Only nested tasks have one. */
export class Nesting {
  /** The tasks that cannot go on without this one, each with its number of waits. */
  readonly waiters: Map<Entry, number> = new Map()
  /** The tasks that it waits for. */
  readonly awaited: Set<Entry> = new Set()
  /** The requests for its slot, in order. */
  readonly received: WaitList<LoanRequest> = new WaitList()
  /** The requests that it has made, by lender. */
  readonly made: Map<Entry, LoanRequest> = new Map()
  /** How many of its calls wait for the whole pool, and so for any task. */
  waitsForAll = 0
  slotLent = false
  slotFrom: Entry | undefined = undefined
}
