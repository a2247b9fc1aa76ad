import type { Cost, ReportedLimit } from "../../shapes/quota.ts"
import type { Entry, Lane } from "../pool/entry.ts"
import type { Gate, Wait } from "../pool/gate.ts"
import type { Permit } from "../pool/permit.ts"
import { type Call, LearntLedger } from "./ledger.ts"

/** A task, with what it is counted for. */
interface Counted extends Entry {
  call?: Call | undefined
}

/** A key, with what its tasks have reported. */
interface Taught extends Lane {
  learnt?: LearntLedger | undefined
}

/** Asking sooner would only draw refusals: an hour is a common window. */
const hour = 3_600_000

/** Holds tasks to the limits that earlier tasks have reported: those of the whole pool, or of each key. */
export class LearntGate implements Gate {
  /** The lane that stands for all keys, unless each has its own limits. */
  readonly #whole: Taught | undefined
  readonly #longestWait: number

  /** `longestCoolDown` bounds a wait for a learnt limit too, since a reset may be as wrong as a `Retry-After`. */
  constructor(whole: Lane | undefined, longestCoolDown = Infinity) {
    this.#whole = whole
    this.#longestWait = Math.max(longestCoolDown, hour)
  }

  check({ lane, request }: Entry, now: number, lender: Entry | undefined): Wait | undefined {
    const owner: Taught = this.#whole ?? lane
    const until = owner.learnt?.startAt(request.cost, lender !== undefined) ?? now
    return until > now ? { reason: "quota", perKey: owner.key !== undefined, until } : undefined
  }

  take(entry: Counted, now: number): void {
    entry.call = this.#ledgerOf(entry.lane).start(entry.request.cost, now)
  }

  /** A task that ends without a report has met no limit, if it succeeded. A failure says nothing of known limits. */
  release(entry: Counted, now: number): void {
    const { call } = entry
    const { outcome } = entry as Permit
    if (call === undefined || call.answered !== undefined) return
    if (entry.started) call.ledger.answer(call, outcome === "succeeded" ? [] : undefined, now, outcome !== "cancelled")
    else call.ledger.withdraw(call)
  }

  quietAt({ learnt }: Taught): number {
    return learnt?.quietAt ?? -Infinity
  }

  /** `lane` is the task's key's: a new one if the task has ended and the key was forgotten. */
  learn(entry: Counted, lane: Lane, reports: ReadonlyArray<ReportedLimit>, now: number): void {
    const ledger = this.#ledgerOf(lane)
    // A task that runs in its caller has passed no gate.
    if (entry.call?.ledger !== ledger) entry.call = ledger.start(entry.request.cost, now)
    ledger.answer(entry.call, reports, now)
  }

  charge({ call }: Counted, cost: Cost): void {
    call?.ledger.charge(call, cost)
  }

  forget(lane: Taught): void {
    lane.learnt = undefined
  }

  limits(lane: Taught | undefined, now: number): Array<ReportedLimit> | undefined {
    return (this.#whole ?? lane)?.learnt?.limits(now)
  }

  #ledgerOf(lane: Taught): LearntLedger {
    return ((this.#whole ?? lane).learnt ??= new LearntLedger(this.#longestWait))
  }
}
