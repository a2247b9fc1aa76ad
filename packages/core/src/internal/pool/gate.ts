/** What the ledger asks of a pool's parts. Times are milliseconds on the pool's clock. */
import type { WaitsFor } from "../../shapes/pool.ts"
import type { Entry, Lane } from "./entry.ts"

/** Why a task may not start yet. */
export interface Wait {
  readonly reason: WaitsFor
  /** Whether it holds back only the task's key, which the other keys then pass. Otherwise it holds up the queue. */
  readonly perKey: boolean
  /** When to ask again. With `Infinity`: at `Pool.changed`, or when a task starts or ends (if `perKey`, one of that key). */
  readonly until: number
  /** The gate is finding out, and will call `Pool.decided`. A task that may not wait is kept until then. */
  readonly pending?: boolean
}

/** Why a task will not start at all. */
export interface Refusal {
  error(): unknown
  /** Whether a retry may try again. By default it may not. */
  readonly transient?: boolean
}

export type Answer = Wait | Refusal | undefined

export const isRefusal = (answer: Answer): answer is Refusal => answer !== undefined && "error" in answer

/**
 * May hold a task back, or refuse it. A gate is a ledger: it is called in the middle of a decision, so apart from `open`
 * it runs no code of the user's, and calls no method of the pool. `lender` is the task whose slot `entry` would borrow.
 */
export interface Gate {
  /** A key has appeared. If this throws, so does the call that brought the key. */
  open?(lane: Lane, now: number): void
  /** Takes nothing, and gives nothing if the task may start. Its key's own wait comes before the pool's. */
  check(entry: Entry, now: number, lender: Entry | undefined): Answer
  /** The task has a slot, and every gate has let it pass. */
  take?(entry: Entry, now: number, lender: Entry | undefined): void
  /** The task has taken its first step, and has not ended with it. */
  start?(entry: Entry, now: number): void
  /** The task has ended, also if it never took anything. */
  release?(entry: Entry, now: number): void
  /** When time alone will have made room for the task, or `Infinity`. Default: the `until` of `check`. */
  roomAt?(entry: Entry, now: number): number
  /** A key that has no task is remembered until then. */
  quietAt?(lane: Lane): number
}

/** Has something to do before a task that has its slot can start, such as to find it a worker. */
export interface Provider {
  /** Says whether the task can start at once. If not, it is in `Ledger.preparing` until `Ledger.prepared`. */
  provide(entry: Entry, lender: Entry | undefined): boolean
  /** The task gives up its place. */
  takeBack(entry: Entry, now: number): void
  /** Called by the pool, outside any decision, while no task is ready. Does one thing, and says whether it did. */
  step(): boolean
}

const rank = ({ pending, perKey }: Wait): number => (pending === true ? 0 : perKey ? 2 : 1)

/** The answer that counts: a refusal, or else a wait for the key, for the pool, or for a decision. */
export const checkAll = (gates: ReadonlyArray<Gate>, entry: Entry, now: number, lender?: Entry): Answer => {
  let found: Wait | undefined
  for (const gate of gates) {
    const answer = gate.check(entry, now, lender)
    if (answer === undefined) continue
    if (isRefusal(answer)) return answer
    if (found === undefined || rank(answer) > rank(found)) found = answer
  }
  return found
}
