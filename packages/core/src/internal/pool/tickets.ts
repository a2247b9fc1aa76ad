import type * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import * as keepAlive from "../keepAlive.ts"
import type { Observer } from "../task.ts"
import { type Link, WaitList } from "../waitList.ts"
import type { Dispatcher } from "./dispatcher.ts"
import { type AnyTask, PoolTask } from "./poolTask.ts"
import { plainRun } from "./settings.ts"

/** What a ticket is redeemed for: the task's effect, which also hears of its result and passes it on as a thenable. */
export type Redeemed<A> = Effect.Effect<A, unknown> & Observer<A, unknown> & { then(...handlers: Array<never>): void }

/** Turns tickets into tasks, and gives the context that they run in. They are nested in no other task. */
export interface Issuer<T> {
  readonly context: Context.Context<never>
  redeem(ticket: T): Redeemed<unknown>
}

const rollLength = 64

/** Tickets that are redeemed together. Their promises all hang on one gate. */
class Roll implements Link<Roll> {
  previous: Roll | undefined = undefined
  next: Roll | undefined = undefined
  size = 0
  readonly issuer: Issuer<unknown>
  // oxlint-disable-next-line unicorn/no-new-array -- growing by `push` allocates twice what the roll needs
  private readonly tickets = new Array<unknown>(rollLength)
  /** The number of the first ticket's task. Nothing else arrives between tickets. */
  private readonly order: number
  private readonly pool: Dispatcher
  private tasks: Array<AnyTask> = []
  private runs: Array<Redeemed<unknown>> = []
  private claimed = 0
  private open!: () => void
  private readonly gate = new Promise<void>((open) => (this.open = open))

  constructor(pool: Dispatcher, issuer: Issuer<unknown>, order: number) {
    this.pool = pool
    this.issuer = issuer
    this.order = order
  }

  add(ticket: unknown): Promise<unknown> {
    this.tickets[this.size++] = ticket
    return this.gate.then(this.claim)
  }

  /** Queues the tasks now. Each is held back for the microtask that brings its caller's `AsyncLocalStorage`. */
  redeem(): void {
    const { issuer, pool } = this
    this.tickets.length = this.size
    this.runs = this.tickets.map((ticket) => issuer.redeem(ticket))
    this.tasks = this.runs.map((run, index) => {
      const task = new PoolTask(pool, run, issuer.context, plainRun, run, this.order + index)
      task.awaited = task.held = true
      pool.backlog.join(task)
      pool.admission.add(task)
      return task
    })
    this.open()
  }

  /** Called once for each ticket, in order, and in the async context of its `add`. */
  private readonly claim = (): unknown => {
    const task = this.tasks[this.claimed]!
    const run = this.runs[this.claimed++]
    task.held = false
    // A task that can begin in this very context need not keep it.
    if (this.pool.launcher.isNext(task)) this.pool.launcher.flush()
    else task.rememberAmbient()
    if (this.claimed === this.size) {
      // By now this roll is in the old generation, where even as garbage it would keep its young tasks alive.
      this.tasks = []
      this.runs = []
      this.pool.proceed()
    }
    return run
  }
}

/**
 * The tail of a long backlog of promise tasks that have no options. Under a flood, most of a pool's time goes to the
 * memory that waiting tasks keep. A ticket keeps a fifth as much: one array slot, and one promise reaction, which
 * stands in for the resolvers and the async context. Anything but first in, first out must `spill` them first.
 */
export class Tickets {
  size = 0
  private readonly rolls = new WaitList<Roll>()
  private readonly pool: Dispatcher

  constructor(pool: Dispatcher) {
    this.pool = pool
  }

  /** Gives the promise of the task's result. */
  add(ticket: unknown, issuer: Issuer<unknown>): Promise<unknown> {
    const order = this.pool.tally.arrive()
    if (this.size++ === 0) keepAlive.hold()
    let roll = this.rolls.last
    if (roll?.issuer !== issuer || roll.size === rollLength) {
      this.rolls.push((roll = new Roll(this.pool, issuer, order)))
    }
    return roll.add(ticket)
  }

  /** Moves the oldest tickets into the backlog. Says whether there were any. */
  redeem(): boolean {
    const roll = this.rolls.shift()
    if (roll === undefined) return false
    roll.redeem()
    this.size -= roll.size
    if (this.size === 0) keepAlive.release()
    return true
  }

  spill(): void {
    while (this.size > 0) this.redeem()
  }
}
