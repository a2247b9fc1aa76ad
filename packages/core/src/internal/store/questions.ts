import { type Ranked, RankedList } from "../base/rankedList.ts"
import type { Entry, Lane } from "../pool/entry.ts"
import type { Wait } from "../pool/gate.ts"
import type { Ledger } from "../pool/ledger.ts"
import type { Account } from "../quota/account.ts"
import { type Grant, shortfallOf } from "../quota/ledger.ts"
import { needOf } from "../quota/needs.ts"
import { countAlike } from "../quota/rules.ts"
import type { Need, StoreKey } from "./protocol.ts"

/** A task that would start next, in a free slot or else in that of `lender`. */
export interface Candidate {
  readonly entry: Entry
  readonly lender: Entry | undefined
}

/** A store's answer that a task must wait. */
export interface Denial extends Candidate {
  readonly wait: Wait
  /** When time alone will have made room for it. */
  readonly roomAt: number
}

/** A task that may not wait, with the answer that it got. */
interface Denied extends Entry {
  denial?: Denial | undefined
}

/** The ledger of what a store has said about the waiting tasks. */
export class Denials {
  /** Those of the last answer: of nested tasks, and then of the queue's head. */
  ofTasks: Array<Denial> = []
  readonly ofKeys: Map<Lane, Denial> = new Map()
  /** For the gate to tell the store: keys whose denied task is no longer their first. */
  readonly staleKeys: Array<StoreKey> = []

  /** For a task that may not wait, and so holds up nobody. */
  deny(denial: Denial): void {
    ;(denial.entry as Denied).denial = denial
  }

  of(entry: Denied): Denial | undefined {
    const ofKey = this.review(entry.lane)
    return entry.denial ?? (ofKey?.entry === entry ? ofKey : this.ofTasks.find((denial) => denial.entry === entry))
  }

  /** What holds up a lane. Call it whenever its first task may have changed. */
  review(lane: Lane): Denial | undefined {
    const denial = this.ofKeys.get(lane)
    if (denial === undefined || denial.entry === lane.waiting.first) return denial
    this.ofKeys.delete(lane)
    this.staleKeys.push(lane.key as StoreKey)
    return undefined
  }

  /** The rules have changed. Keys stay held until the store wakes them. */
  outdate(): void {
    for (const { key } of this.ofKeys.keys()) this.staleKeys.push(key as StoreKey)
    this.ofTasks = []
  }

  /** Whether the tasks that are `next` are other than those that the store has denied. */
  differFrom(next: ReadonlyArray<Candidate>): boolean {
    const { ofTasks } = this
    const isDenied = ({ entry, lender }: Candidate, i: number): boolean =>
      entry === ofTasks[i]?.entry && lender === ofTasks[i].lender
    return next.length !== ofTasks.length || !next.every(isDenied)
  }
}

interface Cursor extends Ranked<Cursor> {
  readonly entry: Entry
  readonly rest: Iterator<Entry>
}

/** The waiting tasks in the order in which they would get slots, given the lanes in turn. Nothing is changed. */
function* inOrder(lanes: Iterator<Lane>): Generator<Entry> {
  const again = new RankedList<Cursor>()
  let lane = lanes.next().value as Lane | undefined
  while (lane !== undefined || again.first !== undefined) {
    let rest: Iterator<Entry>
    if (lane !== undefined && lane.priority >= (again.first?.priority ?? -Infinity)) {
      rest = lane.waiting.values()
      yield rest.next().value as Entry
      lane = lanes.next().value as Lane | undefined
    } else {
      const cursor = again.first!
      again.remove(cursor)
      rest = cursor.rest
      yield cursor.entry
    }
    const entry = rest.next().value as Entry | undefined
    if (entry !== undefined) again.push({ entry, rest, priority: entry.priority, previous: undefined, next: undefined })
  }
}

/** The tasks to ask about, of those that `pass`: all that can borrow or may not wait, and then `most` others in turn. */
export const candidatesOf = (
  ledger: Ledger,
  denied: ReadonlyArray<Denial>,
  most: number,
  passes: (candidate: Candidate) => boolean,
): Array<Candidate> => {
  const urgent = new Map<Entry, Candidate>()
  for (const lender of ledger.lenders) {
    const entry = ledger.borrowerOf(lender)
    if (entry !== undefined && !urgent.has(entry) && passes({ entry, lender })) urgent.set(entry, { entry, lender })
  }
  for (const entry of ledger.undecided) {
    if (!entry.request.wait && !urgent.has(entry)) urgent.set(entry, { entry, lender: undefined })
  }
  const found = [...urgent.values()]
  const wanted = found.length + most
  // A nested task that was denied is asked about in its turn too, where it holds up its key or the queue.
  for (const { entry } of denied) urgent.delete(entry)
  for (const entry of ledger.hasSlot ? inOrder(ledger.lanes.turns.values()) : []) {
    if (!entry.request.wait) continue
    const candidate = { entry, lender: undefined }
    if (urgent.has(entry) || !passes(candidate) || found.push(candidate) >= wanted) break
  }
  return found
}

/** One account for each counter. */
export const distinct = (accounts: ReadonlyArray<Account>): ReadonlyArray<Account> =>
  accounts.length < 2
    ? accounts
    : accounts.filter((account) => accounts.find(({ rule }) => countAlike(rule, account.rule)) === account)

/** What a task needs of the store, beyond what it can borrow from the `lenders`. */
export const needsOf = (entry: Entry, accounts: ReadonlyArray<Account>, lenders: ReadonlyArray<Grant>): Array<Need> =>
  distinct(accounts).map((account) => {
    const amount = shortfallOf(account, entry.request.cost, lenders)
    const need = needOf(account, accounts, entry.request.key, amount, entry.request.priority)
    // A debt does not hold up a task that borrows all it needs, or its lender could never end and clear that debt.
    return lenders.length > 0 && need.per === undefined && amount === 0 ? { ...need, limit: Infinity } : need
  })
