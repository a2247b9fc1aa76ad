// What a pool's quotas must count, worked out afresh each time from the list of all its tasks.
import type { Quota } from "../../src/index.ts"

export interface Task {
  /** As in the pool's events. */
  readonly id: number
  readonly key: number | undefined
  readonly priority: number
  readonly parent: Task | undefined
  /** The estimate, or the last charge. */
  tokens: number
  state: "waiting" | "running" | "ended"
  startedAt?: number
  readonly charges: Array<{ readonly at: number; readonly tokens: number }>
}

const sum = (values: ReadonlyArray<number>): number => values.reduce((total, value) => total + value, 0)

export const byTurn = (a: Task, b: Task): number => b.priority - a.priority || a.id - b.id

export class QuotaModel {
  quotas: Array<Quota & { limit: number }>
  readonly tasks: Array<Task> = []
  /** The end of each key's cool-down, and under `undefined` of the pool's. */
  private readonly cooling = new Map<number | undefined, number>()
  private readonly clock: { readonly now: number }

  constructor(quotas: QuotaModel["quotas"], clock: { readonly now: number }) {
    this.quotas = quotas
    this.clock = clock
  }

  inState(state: Task["state"]): Array<Task> {
    return this.tasks.filter((task) => task.state === state)
  }

  coolDown(ms: number, key: number | undefined): void {
    this.cooling.set(key, Math.max(this.cooling.get(key) ?? 0, this.clock.now + ms))
  }

  isCooling(key: number | undefined): boolean {
    return (this.cooling.get(key) ?? 0) > this.clock.now
  }

  quotasOf({ key }: Task): QuotaModel["quotas"] {
    return this.quotas.filter(({ perKey }) => !perKey || key !== undefined)
  }

  amount(quota: Quota, task: Task): number {
    return quota.unit === undefined ? 1 : task.tokens
  }

  neverFits(task: Task): boolean {
    return this.quotasOf(task).some((quota) => this.amount(quota, task) > quota.limit)
  }

  /** Whether the quotas of the task's key, or else the shared ones, surely have room for it. */
  fits(task: Task, perKey: boolean): boolean {
    if (perKey ? task.key !== undefined && this.isCooling(task.key) : this.isCooling(undefined)) return false
    return this.quotasOf(task)
      .filter((quota) => quota.perKey === perKey)
      .every(
        (quota) => quota.pace !== "even" && this.used(quota, task.key).most + this.amount(quota, task) <= quota.limit,
      )
  }

  /** The two differ only for held units: `least` if every nested task has borrowed all it can, `most` if none has. */
  used(quota: Quota, key: number | undefined): { least: number; most: number } {
    const counts = (task: Task): boolean => !quota.perKey || task.key === key
    if (quota.per !== undefined) {
      const spent = sum(this.tasks.filter(counts).map((task) => this.inWindow(quota, task)))
      return { least: spent, most: spent }
    }
    const own = (task: Task): number => (task.state === "running" && counts(task) ? this.amount(quota, task) : 0)
    const below = (parent: Task | undefined): number =>
      sum(this.tasks.filter((task) => task.parent === parent).map((task) => Math.max(own(task), below(task))))
    return { least: below(undefined), most: sum(this.tasks.map(own)) }
  }

  /** A charge within the task's window replaces its cost there. After that, an excess has a window of its own. */
  private inWindow({ per = 0, unit }: Quota, { charges, startedAt }: Task): number {
    if (startedAt === undefined) return 0
    const lasts = (at: number): boolean => at + per > this.clock.now
    if (unit === undefined) return Number(lasts(startedAt))
    let [paid, excess] = [0, 0]
    for (const { at, tokens } of charges) {
      if (at < startedAt + per) paid = tokens
      else if (tokens > paid) [paid, excess] = [tokens, excess + (lasts(at) ? tokens - paid : 0)]
    }
    return lasts(startedAt) ? paid : excess
  }
}
