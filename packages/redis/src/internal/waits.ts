/** The claims that were refused: one for the pool, and one for each key. Each is due at its time, or on a message. */
import type { Counter, StoreKey } from "@millrace/core/private"
import { Alarm } from "./time.ts"
import type { Asked } from "./wire.ts"

/** `undefined` is the whole pool. */
type Scope = StoreKey | undefined

interface Wait extends Asked {
  readonly alarm: Alarm
}

export class Waits {
  private readonly waits = new Map<Scope, Wait>()
  private readonly scopes = new Map<number, Scope>()
  private readonly due = new Set<Scope>()
  private readonly onDue: () => void

  constructor(onDue: () => void) {
    this.onDue = onDue
  }

  get isEmpty(): boolean {
    return this.waits.size === 0
  }

  get isDue(): boolean {
    return this.due.size > 0
  }

  add(scope: Scope, asked: Asked, until: number): void {
    const alarm = new Alarm(() => this.wake(scope))
    alarm.set(until)
    this.waits.set(scope, { ...asked, alarm })
    this.scopes.set(asked.id, scope)
  }

  wake(scope: Scope): void {
    if (!this.waits.has(scope)) return
    this.due.add(scope)
    this.onDue()
  }

  wakeClaim(id: number): void {
    if (this.scopes.has(id)) this.wake(this.scopes.get(id))
  }

  wakeAll(): void {
    for (const scope of this.waits.keys()) this.wake(scope)
  }

  /** Ends the pool's wait and those that are due. Gives their keys, and the counters in whose lines they stood. */
  take(): { readonly keys: ReadonlyArray<StoreKey>; readonly lines: ReadonlyArray<Counter> } {
    const keys: Array<StoreKey> = []
    const lines: Array<Counter> = []
    if (this.waits.has(undefined)) this.due.add(undefined)
    for (const scope of this.due) {
      const { alarm, claim, id } = this.waits.get(scope)!
      alarm.clear()
      this.waits.delete(scope)
      this.scopes.delete(id)
      if (scope !== undefined) keys.push(scope)
      lines.push(...claim.needs.filter((need) => scope === undefined || need.key !== undefined))
    }
    this.due.clear()
    return { keys, lines }
  }
}
