import { StoreUnavailable } from "../../Errors.ts"
import type { CoolDowns } from "../coolDown/coolDowns.ts"
import { type Entry, isWaiting, type Lane } from "../pool/entry.ts"
import { type Answer, checkAll, type Gate, type Wait } from "../pool/gate.ts"
import type { Observer } from "../pool/observer.ts"
import type { Permit } from "../pool/permit.ts"
import type { Pool } from "../pool/pool.ts"
import type { Limited, QuotaGate } from "../quota/gate.ts"
import { counterOf } from "../quota/needs.ts"
import type { Rule } from "../quota/rules.ts"
import { Holdings } from "./holdings.ts"
import type { Host, StorePart } from "./part.ts"
import {
  type Claim,
  checkKey,
  type OpenSession,
  type StoreClient,
  type StoreKey,
  type StoreSession,
  type Verdict,
} from "./protocol.ts"
import { type Candidate, candidatesOf, type Denial, Denials, needsOf } from "./questions.ts"

interface Question extends Candidate {
  readonly claim: Claim
  readonly rules: ReadonlyArray<Rule>
}

const asking: Wait = { reason: "store", perKey: false, until: Infinity, pending: true }

/**
 * Lets a task pass when a store has granted it. It asks about the tasks that are next, several at a time, and reports
 * what they do. The pool's own quotas hold nobody back here, but still work out what each task pays and borrows.
 */
export class StoreGate implements Gate, Observer, StoreClient, StorePart {
  readonly name: string
  readonly now: () => number
  readonly after: StoreClient["after"]
  readonly defer: StoreClient["defer"]
  /** Whether the store has yet to hear that the pool has closed. */
  busy = true
  freeSlots = 0
  private readonly host: Host
  private readonly pool: Pool
  private readonly quotas: QuotaGate
  private readonly denials = new Denials()
  private readonly session: StoreSession
  private readonly holdings: Holdings
  private questions: ReadonlyArray<Question> = []
  /** The question whose task the ledger is being asked to start. */
  private granted: Question | undefined = undefined
  /** How many keys the last answer made wait. They take no slot, so the next question goes that much further. */
  private keysHeld = 0
  /** Whether the store will call `next`, or has and will `answer`. */
  private isAsking = false
  /** Whether the store has woken a key since it last called `next`. */
  private hasWoken = false
  private phase: "open" | "draining" | "closed" = "open"

  constructor(host: Host, open: OpenSession) {
    this.host = host
    this.pool = host.pool
    this.quotas = host.quotas
    this.name = host.pool.name!
    this.now = host.pool.now
    this.after = host.after
    this.defer = host.defer
    this.session = open(this)
    this.holdings = new Holdings(this.session)
  }

  readonly coolDowns: CoolDowns = {
    begin: (ms, key) => {
      this.session.coolDown(ms, checkKey(key))
      // The task that holds up the queue may have that key, and must then let the others pass.
      if (key !== undefined && this.denials.ofTasks.length > 0) this.session.ask()
    },
    end: (key) => this.session.endCoolDown(checkKey(key)),
    left: (key) => Math.max(this.session.coolDownLeft(undefined), this.session.coolDownLeft(checkKey(key))),
  }

  open(lane: Lane, now: number): void {
    checkKey(lane.key)
    this.quotas.open(lane, now)
  }

  check(entry: Entry, now: number, lender: Entry | undefined): Answer {
    if (this.granted?.entry === entry) return undefined
    const isAsked = lender !== undefined || this.pool.ledger.hasSlot
    const denial = this.denials.of(entry)
    // What was said of a task as a borrower holds up nobody who waits behind it for a slot.
    const known = this.quotas.refusal(entry) ?? (isAsked || denial?.lender === undefined ? denial?.wait : undefined)
    if (known !== undefined || isAsked) return known ?? asking
    // Without a slot the store is not asked, but what this pool knows may be reason enough.
    const cooled = this.coolDowns.left(entry.request.key) > 0
    const local = cooled ? undefined : this.quotas.wait(entry, now, undefined)
    const perKey = cooled ? this.session.coolDownLeft(undefined) === 0 : local?.perKey === true
    return { ...asking, perKey, reason: cooled ? "coolDown" : (local?.reason ?? "slot") }
  }

  take(entry: Entry, now: number, lender: Entry | undefined): void {
    this.quotas.take(entry, now, lender)
    this.holdings.add(entry, this.granted!.claim, now)
    this.granted = undefined
    this.denials.review(entry.lane)
  }

  start(entry: Entry, now: number): void {
    this.quotas.start(entry, now)
    this.charged(entry)
  }

  release(entry: Entry, now: number): void {
    this.quotas.release(entry, now)
    this.charged(entry)
    this.denials.review(entry.lane)
  }

  roomAt(entry: Entry, now: number): number {
    const denial = this.denials.of(entry)
    return denial?.roomAt ?? Math.max(this.quotas.roomAt(entry, now), now + this.coolDowns.left(entry.request.key))
  }

  quietAt(lane: Limited): number {
    return this.quotas.quietAt(lane)
  }

  charged(entry: Entry): void {
    this.holdings.changed.add(entry)
  }

  used(rule: Rule, key: unknown): number {
    this.holdings.report()
    return rule.perKey && key === undefined ? 0 : this.session.used(counterOf(rule, key))
  }

  configured(before: ReadonlyArray<Rule>, now: number): void {
    const { holdings, pool, quotas } = this
    const active = pool.ledger.activeEntries()
    const byLane = new Map(pool.ledger.lanes.all().map((lane: Limited) => [lane, [] as Array<Entry>]))
    for (const entry of active) {
      byLane.get(entry.lane)?.push(entry)
      this.charged(entry)
    }
    holdings.adopt(quotas.shared.accounts, undefined, before, active, now)
    for (const [lane, own] of byLane) holdings.adopt(lane.quotas?.accounts ?? [], lane.key, before, own, now)
    this.denials.outdate()
    this.session.ask()
  }

  starting(): void {
    this.session.checkLease?.()
  }

  rested(): void {
    const { pool, session } = this
    const { ledger } = pool
    this.holdings.report()
    for (const key of this.denials.staleKeys.splice(0)) session.reconsider(key)
    if (!this.isAsking && this.denials.differFrom(this.candidates(1))) {
      this.isAsking = true
      session.ask()
    }
    // Another gate may have begun to hold back a task that was to be asked about.
    if (!this.isAsking) for (const entry of ledger.undecided) ledger.dismissIfDecided(entry, this.now())
    if (ledger.notices.size > 0) return pool.proceed()
    if (ledger.closed && this.phase === "open") {
      this.phase = "draining"
      session.drain()
    }
    if (this.phase !== "draining" || !ledger.isEmpty) return
    this.phase = "closed"
    const closing = session.close()?.then(() => {
      this.busy = false
      pool.proceed()
    })
    this.busy = closing !== undefined
  }

  next(most: number): ReadonlyArray<Claim> {
    const { rules } = this.quotas
    const { inUse, size } = this.pool.ledger
    this.freeSlots = size - inUse
    this.questions = this.candidates(Math.min(most, this.freeSlots + 2 * this.keysHeld)).map((each) => ({
      entry: each.entry,
      lender: each.lender,
      claim: this.claimOf(each),
      rules,
    }))
    this.isAsking = this.questions.length > 0
    if (!this.isAsking) this.denials.ofTasks = []
    // Another gate may hold the woken key back. No answer will follow, and the pool has yet to set its timer for that.
    if (!this.isAsking && this.hasWoken) this.defer(() => this.pool.dispatch())
    this.hasWoken = false
    return this.questions.map(({ claim }) => claim)
  }

  answer(verdicts: ReadonlyArray<Verdict>): void {
    const { denials, pool, questions } = this
    const { ledger } = pool
    const now = this.now()
    const isCurrent = questions[0]!.rules === this.quotas.rules
    denials.ofTasks = []
    this.keysHeld = verdicts.filter((verdict) => verdict.type === "waits" && verdict.with === "key").length
    verdicts.forEach((verdict, i) => {
      const question = questions[i]!
      const { claim, entry, lender } = question
      if (verdict.type === "granted") return this.admit(question, now)
      if (verdict.type === "failed" && isWaiting(entry)) {
        ledger.refuse(entry, { error: () => new StoreUnavailable({ cause: verdict.cause }), transient: true }, now)
      }
      if (verdict.type !== "waits") return
      // Only a key that the store will wake may leave the rotation.
      const perKey = claim.waits ? verdict.with === "key" : verdict.perKey
      const wait: Wait = { reason: verdict.for, perKey, until: Infinity }
      const denial: Denial = { entry, lender, wait, roomAt: now + (verdict.retryAfter ?? Infinity) }
      if (!claim.waits) denials.deny(denial)
      else if (verdict.with !== "key") {
        if (isCurrent) denials.ofTasks.push(denial)
      } else if (isWaiting(entry) && isCurrent) denials.ofKeys.set(entry.lane, denial)
      else denials.staleKeys.push(claim.key!)
      if (isWaiting(entry) && claim.waits) {
        ledger.tryStart(entry, now, lender)
        ledger.review(entry.lane, now)
      }
    })
    this.questions = []
    this.isAsking = false
    pool.decided()
  }

  wake(key: StoreKey): void {
    const lane = this.pool.ledger.lanes.find(key)
    if (lane === undefined || !this.denials.ofKeys.delete(lane)) return
    this.hasWoken = true
    this.pool.ledger.review(lane, this.now())
  }

  revoke(claim: Claim, cause: unknown): void {
    for (const entry of this.holdings.dependents(claim, () => this.pool.ledger.activeEntries())) {
      ;(entry as Permit).execution?.stop(new StoreUnavailable({ cause }), "failed")
    }
  }

  down(error: unknown): void {
    this.host.emit({ type: "storeDown", pool: this.name, error })
  }

  up(): void {
    this.host.emit({ type: "storeUp", pool: this.name })
  }

  /** The tasks that are worth asking about: no other gate holds them back. */
  private candidates(most: number): Array<Candidate> {
    const { ledger } = this.pool
    const others = ledger.gates.filter((gate) => gate !== this)
    const passes = ({ entry, lender }: Candidate): boolean =>
      others.length === 0 || checkAll(others, entry, this.now(), lender) === undefined
    return candidatesOf(ledger, this.denials.ofTasks, most, passes)
  }

  private claimOf({ entry, lender }: Candidate): Claim {
    const { key, wait } = entry.request
    const needs = needsOf(entry, this.quotas.accountsOf(entry), this.quotas.lendersFor(entry, lender))
    return { key: key as StoreKey | undefined, needs, nested: lender !== undefined, waits: wait }
  }

  /** Starts a task that was granted, or else gives the grant back. */
  private admit(question: Question, now: number): void {
    this.granted = question
    if (this.stillHolds(question)) this.pool.ledger.tryStart(question.entry, now, question.lender)
    if (this.granted !== undefined) this.session.release(question.claim)
    this.granted = undefined
  }

  /** Whether a task can still start as it was asked about. Anything may have happened while the store was deciding. */
  private stillHolds(question: Question): boolean {
    const { ledger } = this.pool
    const { claim, entry, lender, rules } = question
    if (!isWaiting(entry) || rules !== this.quotas.rules) return false
    if (lender === undefined) return ledger.hasSlot
    if (!ledger.lenders.has(lender) || ledger.borrowerOf(lender) !== entry) return false
    return this.claimOf(question).needs.every(({ amount }, i) => amount === claim.needs[i]!.amount)
  }
}
