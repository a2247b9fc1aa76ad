import type * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import { Cancelled } from "../../Errors.ts"
import { Pool } from "../pool/pool.ts"
import { disown } from "../pool/currentTask.ts"
import { plainRun, poolSettings } from "../pool/settings.ts"
import type { Observer, Task } from "../task.ts"
import { type Form, keyMap } from "./form.ts"
import type { KeyMap } from "../base/keyMap.ts"
import { type AnyExit, SharedWork, stopTask } from "./sharedWork.ts"

/** One run of the work for a key. */
export class Flight extends SharedWork implements Observer<unknown, unknown> {
  readonly key: unknown
  task: Task<unknown, unknown> | undefined = undefined
  private readonly current: KeyMap<Flight>

  constructor(flights: Flights<Flight>, key: unknown) {
    super()
    this.current = flights.current
    this.key = key
  }

  onSettled(exit: AnyExit): void {
    this.retire()
    this.settle(exit)
  }

  /** Frees the key, and says whether it was still this flight's. */
  protected retire(): boolean {
    if (this.current.get(this.key) !== this) return false
    this.current.delete(this.key)
    return true
  }

  protected abandon(reason: unknown, stopped: () => void): void {
    this.retire()
    stopTask(this.task!, reason, stopped)
  }
}

/** Work under way, by key. It runs on a pool without a limit, which knows the forgotten flights too when it closes. */
export class Flights<F extends Flight> {
  /** The flight that a new caller of each key joins. */
  readonly current: KeyMap<F>
  private readonly pool: Pool

  constructor(context: Context.Context<never>, form: Form) {
    this.current = keyMap(form)
    this.pool = new Pool(poolSettings(Infinity), context)
  }

  get closed(): boolean {
    return this.pool.closed
  }

  /** Makes `flight` its key's current one, and starts it. Its first waiter must have joined: it may end at once. */
  launch(flight: F, effect: Effect.Effect<unknown, unknown, unknown>, context: Context.Context<never>): void {
    this.current.set(flight.key, flight)
    flight.task = this.pool.offer(effect, disown(context), plainRun, false, flight)
  }

  /** Cancels every flight but the one that asks, and gives the wait for them to stop. */
  close(what: string, caller: Context.Context<never>): Effect.Effect<void> {
    this.pool.shut(0, caller, new Cancelled({ reason: `the ${what} was closed` }))
    return this.pool.drained(true)
  }
}
