import type * as Duration from "effect/Duration"
import type { Cost, Quota } from "../../shapes/quota.ts"
import * as check from "../base/check.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"

/** A quota, checked. */
export interface Rule {
  readonly limit: number | ((key: unknown) => number)
  /** The window in milliseconds, or `undefined` if the units are held while the task runs. */
  readonly per: number | undefined
  readonly unit: string | undefined
  readonly perKey: boolean
  readonly even: boolean
}

const names = ["limit", "per", "unit", "perKey", "pace"]

const ruleOf = (quota: Quota<Duration.Input>, index: number): Rule => {
  const path = `quotas[${index}]`
  const { limit, pace, per, unit } = check.record(path, quota)
  const perKey = check.flag(`${path}.perKey`, quota.perKey)
  const even = check.oneOf(`${path}.pace`, pace, ["burst", "even"]) === "even"
  warnOfUnknown(quota, names, `${path}.`)
  if (typeof limit === "function") {
    if (!perKey) check.refuse(`${path}.limit`, "a number, unless perKey is set", limit)
  } else if (unit === undefined) check.limit(`${path}.limit`, limit, 1)
  else if (!(typeof limit === "number" && limit > 0)) check.refuse(`${path}.limit`, "a number above 0", limit, "number")
  if (even && per === undefined) check.refuse(`${path}.pace`, `"burst", unless per is set`, pace, "string")
  const window = per === undefined ? undefined : check.period(`${path}.per`, per)
  return {
    limit,
    per: window,
    unit: unit === undefined ? undefined : check.text(`${path}.unit`, unit),
    perKey,
    // Nothing can be spread across a window that never ends.
    even: even && window !== Infinity,
  }
}

export const rulesOf = (quotas: ReadonlyArray<Quota<Duration.Input>>): Array<Rule> =>
  Array.isArray(quotas) ? Array.from(quotas, ruleOf) : check.refuse("quotas", "an array", quotas)

/** The limit of each rule for `key`. This runs the user's functions. */
export const limitsFor = (rules: ReadonlyArray<Rule>, key: unknown): Array<number> =>
  rules.map(({ limit }, index) =>
    typeof limit === "number" ? limit : check.between(`What quotas[${index}].limit gives`, limit(key), 0, Infinity),
  )

/** A copy of `cost`, so that a later change to it cannot unbalance the books. */
export const checkCost = (cost: Cost, most = Infinity): Cost => {
  const checked: Record<string, number> = Object.create(null)
  for (const [unit, amount] of Object.entries(check.record("cost", cost))) {
    checked[unit] = check.between(`cost.${unit}`, amount, 0, most)
  }
  return checked
}

/** Throws for a unit that no rule counts, unless it is in `allowed`. It is most likely misspelt, and would limit nothing. */
export const checkUnits = (cost: Cost, rules: ReadonlyArray<Rule>, allowed?: Cost): void => {
  for (const unit in cost) {
    if (allowed?.[unit] !== undefined || rules.some((rule) => rule.unit === unit)) continue
    const counted = new Set(rules.flatMap((rule) => (rule.unit === undefined ? [] : [check.show(rule.unit)])))
    const takes = `one that a quota of the pool counts (${counted.size === 0 ? "there is none" : [...counted].join(", ")})`
    check.refuse("Each unit of cost", takes, unit, "string")
  }
}

export const amountOf = ({ unit }: Rule, cost: Cost | undefined): number =>
  unit === undefined ? 1 : (cost?.[unit] ?? 0)
