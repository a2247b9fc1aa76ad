/** The records of a pool's ledger. They point to each other, so they share a file. */
import * as Context from "effect/Context"
import type * as Exit from "effect/Exit"
import { constVoid } from "effect/Function"
import type { WaitsFor } from "../../shapes/pool.ts"
import type { Outcome } from "../../shapes/task.ts"
import { CurrentTask } from "../base/context.ts"
import { type Ranked, RankedList } from "../base/rankedList.ts"
import type { Timer } from "../base/time.ts"
import { type Cell, type Link, WaitList } from "../base/waitList.ts"
import type { RequestHandle } from "../base/workerd.ts"
import type { StopStatus } from "../future/future.ts"
import type { Grant, Quotas } from "../quota/ledger.ts"
import type { RunSettings } from "./runSettings.ts"

/**
 * Runs one task for its caller: on the caller's fiber, on a fiber of its own, or as a plain promise. The ledger never
 * calls it. Whichever way the task ends, the runner calls `Pool.end`, tells the caller, and lets the pool go on.
 */
export interface Runner {
  /** The caller's services. */
  readonly context: Context.Context<never>
  /** Whether the running work has been told to stop. */
  readonly isStopping: boolean
  /** The task cannot start within its caller's call. */
  willWait(): void
  start(): void
  /** Stops the task, started or not: `reason` becomes its error. */
  stop(reason: unknown, status: StopStatus): void
  /** Ends a task that has not started. */
  end(status: Outcome, exit: Exit.Exit<never, unknown>): void
  /** Ends a task that was told to stop, without waiting any longer for its work. */
  abandon(): void
  /** Lets `submit` return. It is present only until it has been called. */
  readonly admit?: (() => void) | undefined
}

const gone: Runner = {
  context: /* @__PURE__ */ Context.empty(),
  isStopping: false,
  willWait: constVoid,
  start: constVoid,
  stop: constVoid,
  end: constVoid,
  abandon: constVoid,
}

/**
 * - `blocked`: waits for a slot, and is not admitted to the queue yet.
 * - `queued`: waits for a slot, and is admitted.
 * - `seated`: holds a slot of its own.
 * - `borrowing`: holds the slot of a task that waits for it.
 * - `outside`: runs in its caller, and holds no slot.
 */
export type Place = "nowhere" | "blocked" | "queued" | "seated" | "borrowing" | "outside"

/** What a task of any pool needs to know of another's pool. */
export interface Home {
  /** Tasks that may have a slot to lend, and someone to lend it to. */
  readonly lenders: Set<Entry>
  /** Starts what a change has made possible. */
  dispatch(): void
}

/** One task in a pool. The fields that few tasks need are only declared, and take no room in the others. */
export class Entry implements Ranked<Entry> {
  previous: Entry | undefined = undefined
  next: Entry | undefined = undefined
  readonly pool: Home
  runner: Runner
  readonly settings: RunSettings
  /** Whether its caller waits for its result. */
  readonly awaited: boolean
  /** Numbers the pool's tasks in order of arrival. */
  id = 0
  arrivedAt = 0
  place: Place = "nowhere"
  admission: "pending" | "accepted" | "rejected" = "pending"
  started = false
  /** Set once its fate is known. */
  outcome: Outcome | undefined = undefined
  ended = false
  lane: Lane | undefined = undefined
  /** The list that it is in once it has left the queue. */
  list: WaitList<Entry> | undefined = undefined

  /** Kept only where events or quotas need it. */
  declare startedAt: number | undefined
  /** The task, on any pool, that offered this one. */
  declare parent: Entry | undefined
  declare nesting: Nesting | undefined
  /** Its cells in the queue's other lists. */
  declare cells: Array<{ readonly list: WaitList<Cell<Entry>>; readonly cell: Cell<Entry> }> | undefined
  declare grant: Grant | undefined
  /** Whether a quota or a cool-down has held it back. */
  declare throttled: boolean | undefined
  declare worker: Worker | undefined
  /** For `timeout`. */
  declare wholeTimer: Timer | undefined
  /** For the limit on waiting, on running, or on stopping. */
  declare phaseTimer: Timer | undefined
  declare waitSpan: WaitSpan | undefined
  /** In workerd, the request that offered it. */
  declare request: RequestHandle | undefined

  constructor(pool: Home, runner: Runner, settings: RunSettings, awaited: boolean) {
    this.pool = pool
    this.runner = runner
    this.settings = settings
    this.awaited = awaited
  }

  get priority(): number {
    return this.settings.priority
  }

  get isWaiting(): boolean {
    return this.place === "queued" || this.place === "blocked"
  }

  /** Lets go of its caller, so that a chain of tasks, each offered by the last, keeps no history. */
  forget(): void {
    this.runner = gone
    if (this.parent !== undefined) this.parent = undefined
  }

  /** Moves it to `list`, or out of the one that it is in. */
  moveTo(list: WaitList<Entry> | undefined): void {
    this.list?.remove(this)
    this.list = list
    list?.push(this)
  }
}

/** The pool task that a context works for. */
export const currentEntry = (context: Context.Context<never>): Entry | undefined =>
  Context.get(context, CurrentTask) as Entry | undefined

/** Stops a task that can no longer end by itself. */
export const giveUp = (runner: Runner, reason: unknown): void => {
  runner.stop(reason, "cancelled")
  runner.abandon()
}

/** The tasks of one key, or all those without a key. It exists while it has a task, or a quota remembers it. */
export class Lane implements Ranked<Lane> {
  previous: Lane | undefined = undefined
  next: Lane | undefined = undefined
  readonly key: unknown
  readonly waiting: RankedList<Entry> = new RankedList()
  /** Tasks that have joined, and not left. */
  members = 0
  /** Waiting tasks that are admitted. */
  queued = 0
  inTurn = false
  priority = 0
  declare quotas: Quotas | undefined
  /** When its quotas next change by themselves. */
  declare wakeup: Wakeup | undefined
  /** For `queuePerKey`: the tasks that wait for this key's room, and the admitted ones in order of arrival. */
  declare blocked: WaitList<Cell<Entry>> | undefined
  declare arrivals: WaitList<Cell<Entry>> | undefined

  constructor(key: unknown) {
    this.key = key
  }
}

/** Its `priority` is minus the time. */
export interface Wakeup extends Ranked<Wakeup> {
  readonly lane: Lane
}

/** A waiting task's request for the slot of a task that waits for it. */
export interface Claim extends Link<Claim> {
  readonly borrower: Entry
  readonly lender: Entry
}

/** A task's part in who waits for whom. Only nested tasks have one. */
export class Nesting {
  /** The tasks that cannot go on without this one, each with its number of waits. */
  readonly waiters: Map<Entry, number> = new Map()
  /** The tasks that it waits for. */
  readonly awaited: Set<Entry> = new Set()
  /** The claims on its slot, in order. */
  readonly claimants: WaitList<Claim> = new WaitList()
  /** The claims that it has made, by lender. */
  readonly claims: Map<Entry, Claim> = new Map()
  /** How many of its calls wait for the whole pool, and so for any task. */
  waitsForAll = 0
  slotLent = false
  slotFrom: Entry | undefined = undefined
}

export interface Worker extends Link<Worker> {
  readonly value: unknown
  idleSince: number
  /** It failed its check, or an abandoned task may still be using it. */
  spoiled: boolean
}

/** The span of a task's wait. */
export interface WaitSpan {
  waitsFor(reason: WaitsFor): void
  end(outcome: Outcome | "started"): void
}
