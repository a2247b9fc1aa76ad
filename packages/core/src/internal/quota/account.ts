import { type Link, WaitList } from "../base/waitList.ts"
import type { Rule } from "./rules.ts"

/** What one task has taken from one account. */
export class Use implements Link<Use> {
  previous: Use | undefined = undefined
  next: Use | undefined = undefined
  readonly account: Account
  /** The task's cost in this unit. Of a held quota it needs nothing once it has ended. */
  need: number
  /** What the account counts for it. */
  paid = 0
  /** Held units that it has from the tasks that wait for it, and that it has passed on to those that it waits for. */
  loans: Array<{ readonly from: Use; amount: number }> | undefined = undefined
  lent = 0
  /** When its window began. */
  at: number | undefined = undefined
  ended = false

  constructor(account: Account, need: number) {
    this.account = account
    this.need = need
  }

  /** All that it has, paid or borrowed. */
  get held(): number {
    return this.loans?.reduce((sum, loan) => sum + loan.amount, this.paid) ?? this.paid
  }
}

/** An even pace makes up for this much lateness, so that a coarse timer does not slow it down. */
const timerSlack = 10

const paceOf = ({ even }: Rule, limit: number): number => (even && limit > 0 ? limit : Infinity)

/** The ledger of one quota, or of one key's share of it. */
export class Account {
  rule: Rule
  limit: number
  /** How many units an even pace spreads across a window. Without one it is `Infinity`. */
  pace: number
  /** All that is paid, by tasks that have not started yet too. */
  used = 0
  /** The uses in the window, oldest first. */
  readonly window: WaitList<Use> = new WaitList()
  /** How many uses have paid anything. At none, `used` is reset, so that fractions cannot add up to an error. */
  private payers = 0
  /** The gap that an even pace leaves after the last start. It is kept in units, so a new limit applies to it. */
  private gapFrom = -Infinity
  private gapUnits = 0
  /** When the last task started, and how late that left the pace. */
  private lastAt = -Infinity
  private late = 0

  constructor(rule: Rule, limit: number) {
    this.rule = rule
    this.limit = limit
    this.pace = paceOf(rule, limit)
  }

  /** When an even pace lets the next task start. */
  private get dueAt(): number {
    return this.pace === Infinity ? -Infinity : this.gapFrom + (this.gapUnits * this.rule.per!) / this.pace
  }

  /** When to ask again for `amount`: `now` if it fits, and `Infinity` if only the end or start of a task can help. */
  roomAt(amount: number, now: number): number {
    this.expire(now)
    if (this.used + amount <= this.limit * (1 + 1e-12)) return amount > 0 ? Math.max(now, this.dueAt) : now
    return this.drainsAt
  }

  /** When the oldest use leaves the window. */
  get drainsAt(): number {
    return this.window.first === undefined ? Infinity : this.window.first.at! + this.rule.per!
  }

  /** When all that is in the window will have left it. */
  get emptyAt(): number {
    return Math.max(this.dueAt, this.window.last === undefined ? -Infinity : this.window.last.at! + this.rule.per!)
  }

  change(rule: Rule, limit: number): this {
    this.rule = rule
    this.limit = limit
    this.pace = paceOf(rule, limit)
    return this
  }

  /** Takes `amount`, first from what the `lenders` hold. The task has waited since `since`. */
  take(amount: number, lenders: ReadonlyArray<Use>, since: number, now: number): Use {
    const use = new Use(this, amount)
    for (const from of lenders) {
      const borrowed = Math.min(amount, from.held - from.lent)
      if (borrowed <= 0) continue
      ;(use.loans ??= []).push({ from, amount: borrowed })
      from.lent += borrowed
      amount -= borrowed
    }
    if (this.pace < Infinity && amount > 0) {
      const late = Math.max(now - since, now - this.lastAt <= timerSlack ? this.late : 0)
      this.gapFrom = Math.max(this.dueAt, now - Math.min(timerSlack, late))
      this.gapUnits = 0
    }
    this.pay(use, amount)
    this.lastAt = now
    this.late = now - this.dueAt
    return use
  }

  /** Starts the window of a use. It comes in order of time. */
  date(use: Use, at: number): void {
    if (this.rule.per === undefined || use.at !== undefined) return
    use.at = at
    this.window.push(use)
  }

  /** Changes what a use needs. What it has lent stays taken until it is back. */
  revise(use: Use, need: number, now: number): void {
    this.expire(now)
    if (use.at !== undefined && use.at + this.rule.per! <= now) {
      // Its window has passed, so nothing is left to free, and an excess counts from now.
      if (need > use.need) this.date(Object.assign(this.take(need - use.need, [], now, now), { ended: true }), now)
      use.need = Math.max(need, use.need)
      return
    }
    use.need = need
    const changed = [use]
    for (const each of changed) {
      let spare = each.held - Math.max(each.need, each.lent)
      const refund = Math.min(spare, each.paid)
      this.pay(each, -refund)
      spare -= refund
      for (const loan of each.loans ?? []) {
        const repaid = Math.min(spare, loan.amount)
        if (repaid <= 0) continue
        loan.amount -= repaid
        loan.from.lent = loan.from.lent - repaid < 1e-9 ? 0 : loan.from.lent - repaid
        spare -= repaid
        changed.push(loan.from)
      }
    }
  }

  expire(now: number): void {
    const { window } = this
    while (window.first !== undefined && window.first.at! + this.rule.per! <= now) this.book(window.shift()!, 0)
  }

  /** Sets what the account counts for a use, and leaves the pace alone. */
  book(use: Use, paid: number): void {
    this.payers += Math.sign(paid) - Math.sign(use.paid)
    this.used = this.payers === 0 ? 0 : this.used + paid - use.paid
    use.paid = paid
  }

  private pay(use: Use, change: number): void {
    this.book(use, use.paid + change)
    if (this.pace < Infinity) this.gapUnits += change
  }
}
