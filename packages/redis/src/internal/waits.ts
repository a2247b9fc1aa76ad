/** The claims that were refused: the pool's, each key's and the nested ones. Each is due at its time, or on a message. */
import type { Claim, Counter, StoreKey } from "@millrace/core/private"
import { Alarm } from "./time.ts"
import type { Asked } from "./wire.ts"

/** What a claim holds up: the whole pool, which is `undefined`, a key, or itself. */
export type Scope = StoreKey | Claim | undefined

const isKey = (scope: Scope): scope is StoreKey => scope !== undefined && typeof scope !== "object"

interface Wait extends Asked {
  readonly alarm: Alarm
}

export class Waits {
  private readonly waits = new Map<Scope, Wait>()
  private readonly scopes = new Map<number, Scope>()
  private readonly due = new Set<Scope>()
  /** The waits that are not a key's. They are asked about with every request. */
  private readonly general = new Set<Scope>()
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
    this.end(scope)
    if (!isKey(scope)) this.general.add(scope)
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

  wakeGeneral(): void {
    for (const scope of this.general) this.wake(scope)
  }

  wakeClaim(id: number): void {
    if (this.scopes.has(id)) this.wake(this.scopes.get(id))
  }

  wakeAll(): void {
    for (const scope of this.waits.keys()) this.wake(scope)
  }

  /** Ends the general waits and those that are due. Gives their keys, and the counters in whose lines they stood. */
  take(): { readonly keys: ReadonlyArray<StoreKey>; readonly lines: ReadonlyArray<Counter> } {
    const keys: Array<StoreKey> = []
    const lines: Array<Counter> = []
    for (const scope of new Set([...this.due, ...this.general])) {
      if (isKey(scope)) keys.push(scope)
      lines.push(...this.end(scope)!.needs.filter((need) => !isKey(scope) || need.key !== undefined))
    }
    return { keys, lines }
  }

  private end(scope: Scope): Claim | undefined {
    const wait = this.waits.get(scope)
    if (wait === undefined) return undefined
    wait.alarm.clear()
    this.scopes.delete(wait.id)
    for (const holder of [this.waits, this.due, this.general]) holder.delete(scope)
    return wait.claim
  }
}
