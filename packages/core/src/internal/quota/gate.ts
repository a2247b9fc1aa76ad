import { CostTooHigh } from "../../Errors.ts"
import type { Cost, QuotaUse } from "../../shapes/quota.ts"
import type { Entry, Lane } from "../pool/entry.ts"
import type { Answer, Gate, Refusal, Wait } from "../pool/gate.ts"
import { holdersFrom } from "../pool/nesting.ts"
import type { Account } from "./account.ts"
import { charge, type Grant, Quotas, release, type Running, start } from "./ledger.ts"
import { capacityOf, limitsFor, type Rule } from "./rules.ts"

/** A task, with what it has taken. */
export interface Charged extends Entry {
  grant?: Grant | undefined
}

/** A key, with its own quotas. */
export interface Limited extends Lane {
  quotas?: Quotas | undefined
}

const none: ReadonlyArray<Grant> = []

const quotasOf = ({ lane }: Entry): Quotas | undefined => (lane as Limited).quotas

/** Applies a pool's quotas to its tasks: those that all share, and those of each key. */
export class QuotaGate implements Gate {
  rules: ReadonlyArray<Rule> = []
  readonly shared: Quotas = new Quotas()

  open(lane: Limited, now: number): void {
    this.configureLane(lane, limitsFor(this.rules, lane.key), [], now)
  }

  check(entry: Entry, now: number, lender: Entry | undefined): Answer {
    return this.refusal(entry) ?? this.wait(entry, now, lender)
  }

  /** For a cost that can never fit. */
  refusal(entry: Entry): Refusal | undefined {
    const { cost, priority } = entry.request
    const excess = this.shared.excess(cost, priority) ?? quotasOf(entry)?.excess(cost, priority)
    return excess && { error: () => new CostTooHigh(excess) }
  }

  wait(entry: Entry, now: number, lender: Entry | undefined): Wait | undefined {
    const { cost, priority } = entry.request
    const lenders = this.lendersFor(entry, lender)
    const ofKey = quotasOf(entry)?.heldUntil(cost, lenders, now, priority)
    const until = ofKey ?? this.shared.heldUntil(cost, lenders, now, priority)
    return until === undefined ? undefined : { reason: "quota", perKey: ofKey !== undefined, until }
  }

  /** Takes from every quota at once. */
  take(entry: Charged, now: number, lender: Entry | undefined): void {
    const lenders = this.lendersFor(entry, lender)
    const grant = (entry.grant = { cost: entry.request.cost, uses: [] })
    this.shared.take(grant, lenders, entry.arrivedAt, now)
    quotasOf(entry)?.take(grant, lenders, entry.arrivedAt, now)
  }

  /** A task's windows begin now. */
  start({ grant }: Charged, now: number): void {
    if (grant !== undefined) start(grant, now)
  }

  release(entry: Charged, now: number): void {
    if (entry.started) this.start(entry, now)
    if (entry.grant !== undefined) release(entry.grant, now)
  }

  roomAt(entry: Entry, now: number): number {
    const { cost, priority } = entry.request
    return Math.max(this.shared.roomAt(cost, priority, now), quotasOf(entry)?.roomAt(cost, priority, now) ?? now)
  }

  quietAt({ quotas }: Limited): number {
    return quotas?.quietAt ?? -Infinity
  }

  /** Replaces a task's estimate. `lane` is its key's: a new one if the task has ended and the key was forgotten. */
  charge({ grant, lane: former }: Charged, lane: Limited, cost: Cost, now: number): void {
    if (grant === undefined) return
    if (lane !== former) lane.quotas?.adopt(grant)
    charge(grant, cost, now)
  }

  /**
   * Replaces the rules, and keeps what has been spent. `lanes` has the new limits of each key, and `active` are the
   * tasks that have left the queue.
   */
  configure(
    rules: ReadonlyArray<Rule>,
    lanes: ReadonlyMap<Lane, ReadonlyArray<number>>,
    active: ReadonlyArray<Entry>,
    now: number,
  ): void {
    this.rules = rules
    const limits = rules.flatMap((rule) => (rule.perKey ? [] : [[rule, rule.limit as number] as const]))
    this.shared.configure(new Map(limits), running(active), now)
    const own = byLane(active)
    for (const [lane, each] of lanes) this.configureLane(lane, each, own.get(lane) ?? [], now)
  }

  /** The grants that `entry` can borrow from, if it gets the slot of `lender`. */
  lendersFor(entry: Entry, lender: Entry | undefined): ReadonlyArray<Grant> {
    return lender === undefined ? none : this.borrowable(entry, lender)
  }

  accountsOf(entry: Entry): Array<Account> {
    return [...this.shared.accounts, ...(quotasOf(entry)?.accounts ?? [])]
  }

  /** The use of each quota. Those that each key has show `key`, whose lane that is. */
  uses(lane: Limited | undefined, key: unknown, now: number): Array<QuotaUse> {
    const { rules, shared } = this
    const limits =
      key === undefined
        ? rules.map(({ limit }) => (typeof limit === "number" ? limit : Infinity))
        : limitsFor(rules, key)
    return rules.map(
      (rule, i) =>
        (rule.perKey ? lane?.quotas : shared)?.useOf(rule, now) ?? { limit: capacityOf(rule, limits[i]!), used: 0 },
    )
  }

  private borrowable(entry: Entry, lender: Entry): ReadonlyArray<Grant> {
    const { cost } = entry.request
    const covers = ({ grant }: Charged): boolean =>
      grant !== undefined && this.shared.isCoveredBy(grant, cost) && quotasOf(entry)?.isCoveredBy(grant, cost) !== false
    return holdersFrom(lender, covers).flatMap(({ grant }: Charged) => grant ?? [])
  }

  private configureLane(lane: Limited, limits: ReadonlyArray<number>, active: ReadonlyArray<Entry>, now: number): void {
    const own = this.rules.flatMap((rule, index) => (rule.perKey ? [[rule, limits[index]!] as const] : []))
    if (own.length > 0) lane.quotas ??= new Quotas()
    lane.quotas?.configure(new Map(own), running(active), now)
  }
}

export const byLane = (entries: ReadonlyArray<Entry>): Map<Lane, Array<Entry>> => {
  const lanes = new Map<Lane, Array<Entry>>()
  for (const entry of entries) (lanes.get(entry.lane) ?? lanes.set(entry.lane, []).get(entry.lane)!).push(entry)
  return lanes
}

const running = (active: ReadonlyArray<Charged>): Array<Running> =>
  active
    .filter(({ place }) => place !== "outside")
    .map((entry) => ({
      grant: (entry.grant ??= { cost: entry.request.cost, uses: [] }),
      startedAt: entry.started ? (entry.startedAt ?? entry.arrivedAt) : undefined,
    }))
