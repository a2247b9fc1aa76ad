import type { Rule } from "../quota/rules.ts"

/** What a pool asks of the store of its quotas. */
export interface Store {
  /** Whether the store has yet to hear that the pool has closed. */
  readonly busy: boolean
  coolDown(ms: number, key: unknown): void
  /** What all pools have used, as far as it is known without asking. */
  used(rule: Rule, key: unknown): number
  /** The pool's rules have replaced those `before`. */
  configured(before: ReadonlyArray<Rule>, now: number): void
}
