/** A permit for `@millrace/http`, whose requests hold their room long after the call that chose the pool. */
import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as Exit from "effect/Exit"
import type { Charge, ReportedLimit } from "../../shapes/quota.ts"
import type { AssembledPool } from "../assembly/assembly.ts"
import { charge, coolDown, learnChecked } from "../assembly/controls.ts"
import { runSettings } from "../assembly/runSettings.ts"
import * as check from "../base/check.ts"
import type { AnyExit } from "../base/effects.ts"
import { report } from "../base/report.ts"
import { startTimer, stopwatch, type Timer } from "../base/time.ts"
import { warnOnce } from "../base/unknownOptions.ts"
import { Hold } from "../execution/hold.ts"
import { Guesses, withGuesses } from "../learnt/guess.ts"
import type { Lane } from "../pool/entry.ts"
import { offer } from "../pool/offer.ts"
import { findLane } from "../pool/outlook.ts"
import type { Permit, RunSettings } from "../pool/permit.ts"
import { checkCost, isCounted } from "../quota/rules.ts"
import { choicesOf, type Listed } from "./failover.ts"
import { PoolSelection } from "./selection.ts"
import type { Ticket, TicketOptions } from "../../privateShapes.ts"

/** A pool, and the task's options on it. */
export interface Offer extends Listed {
  readonly options: TicketOptions
}

const counts = ({ quotas, settings }: AssembledPool, unit: string): boolean =>
  isCounted(unit, quotas?.rules ?? [], settings.learn?.units ?? [])

/** One request's cost must suit any pool, so a unit that `pool` does not count is left out of it. */
const countedBy = (pool: AssembledPool, cost: Charge, offers: ReadonlyArray<Offer>): Record<string, number> => {
  const units = Object.entries(checkCost(cost))
  for (const [unit] of units) {
    if (unit === "tokens" || offers.some((each) => counts(each.pool, unit))) continue
    warnOnce(`no quota counts the unit ${check.show(unit)} of a request's cost, so it has no effect.`)
  }
  return Object.fromEntries(units.filter(([unit]) => counts(pool, unit)))
}

/** A key, with the guesses of what its requests cost. */
interface Guessed extends Lane {
  guesses?: Guesses | undefined
}

/** The lane that keeps the learnt limits of `key`, if it exists. */
const learnerOf = (pool: AssembledPool, key: unknown): Guessed | undefined =>
  findLane(pool, pool.settings.learn!.perKey ? key : undefined)

/** The units that only learnt limits count. A configured quota gets no guess, since it would keep that as spent. */
const guessedUnits = ({ quotas, settings }: AssembledPool): ReadonlyArray<string> =>
  settings.learn?.units.filter((unit) => !isCounted(unit, quotas?.rules ?? [], [])) ?? []

const guessing = (pool: AssembledPool, run: RunSettings): RunSettings => {
  const find = (): Guesses | undefined => learnerOf(pool, run.key)?.guesses
  const units = guessedUnits(pool)
  const known = run.cost === undefined && units.length > 0 && pool.quotas === undefined ? find()?.cost : undefined
  if (known !== undefined) return { ...run, cost: known }
  return units.length === 0 ? run : { ...run, cost: withGuesses(run.cost, units, find) }
}

/**
 * `answer` gets the ticket when it has room, or else the reason why it never will. Call `ask` once. Whoever waits for the
 * answer must keep the process alive: most are answered at once, and doing so for all would cost each a system call.
 */
export class HeldTicket extends Hold implements Ticket {
  readonly now: () => number
  private readonly offers: ReadonlyArray<Offer>
  private readonly answer: (exit: Exit.Exit<Ticket, unknown>) => void
  private selection: PoolSelection | undefined = undefined
  private guesses: Guesses | undefined = undefined
  private serial = 0

  constructor(
    offers: ReadonlyArray<Offer>,
    context: Context.Context<never>,
    answer: (exit: Exit.Exit<Ticket, unknown>) => void,
  ) {
    super(context, true)
    this.now = stopwatch(context)
    this.offers = offers
    this.answer = answer
  }

  get index(): number {
    return this.selection?.winner!.index ?? 0
  }

  private get pool(): AssembledPool {
    return this.offers[this.index]!.pool
  }

  /** Waits for `patience` at most. A bad option is a defect. */
  ask(patience: number): void {
    const { offers } = this
    const runFor = (index: number): RunSettings => {
      const { options, pool } = offers[index]!
      const run = runSettings(options, "each")
      if (run.cost === undefined && patience === Infinity) return run
      const cost = run.cost && checkCost(countedBy(pool, run.cost, offers))
      return { ...run, cost, queueTimeout: Math.min(run.queueTimeout, patience) }
    }
    try {
      if (offers.length === 1) return offer(this.pool.enter(this, guessing(this.pool, runFor(0))), Exit.void, true)
      const choices = choicesOf(offers, runFor).map((choice) => ({ ...choice, run: guessing(choice.pool, choice.run) }))
      ;(this.selection = new PoolSelection(this, choices)).offer(Exit.void)
    } catch (defect) {
      this.end("failed", Exit.die(defect))
    }
  }

  learn(limits: ReadonlyArray<ReportedLimit>): void {
    const { pool } = this
    this.guesses?.read(limits, this.serial, pool.now())
    learnChecked(pool, this.room as Permit, limits)
  }

  heldFor(): number {
    const { pool } = this
    const now = pool.now()
    return (pool.learnt?.check(this.room as Permit, now, undefined)?.until ?? now) - now
  }

  charge(cost: Charge): void {
    charge(this.room as Permit, countedBy(this.pool, cost, this.offers))
  }

  coolDown(ms: number): void {
    if (ms > 0) coolDown(this.pool, ms, { key: (this.room as Permit).request.key })
  }

  succeed(): void {
    this.release(Exit.void)
  }

  fail(error: unknown): void {
    this.release(Exit.fail(error))
  }

  after(ms: number, fire: () => void): Timer {
    return startTimer(this.context, ms, fire)
  }

  report(error: unknown): void {
    report(this.context, Cause.fail(error))
  }

  protected override onGranted(): void {
    const learner = this.pool.learnt && learnerOf(this.pool, (this.room as Permit).request.key)
    if (learner !== undefined)
      this.serial = (this.guesses = learner.guesses ??= new Guesses(this.pool.settings.learn!.units)).start()
    this.answer(Exit.succeed(this))
  }

  protected override onSettled(exit: AnyExit): void {
    if (!this.granted) this.answer(exit as Exit.Exit<never, unknown>)
  }
}
