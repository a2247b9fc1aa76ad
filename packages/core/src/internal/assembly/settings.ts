import type { PoolEvent } from "../../shapes/pool.ts"
import * as check from "../base/check.ts"
import { checkNames, warnOfUnknown, warnOnce } from "../base/unknownOptions.ts"
import { type BreakerSettings, breakerSettings } from "../breaker/settings.ts"
import { type CoolDownSettings, coolDownSettings } from "../coolDown/coolDowns.ts"
import { type LearnSettings, learnSettings } from "../learnt/settings.ts"
import type { Policies } from "../pool/pool.ts"
import { type Rule, rulesOf } from "../quota/rules.ts"
import { isSizer, type Sizer } from "../sizer/sizer.ts"
import { type Store, storeOf } from "../store/part.ts"
import { type PlanOf, type WorkerSettings, workerSettings } from "../worker/settings.ts"
import type { Options } from "./options.ts"

/** A pool's options, checked, with their defaults, and with durations in milliseconds. */
export interface Settings extends Policies {
  readonly size: number | Sizer<unknown>
  readonly quotas: ReadonlyArray<Rule>
  /** `rate` and `perKey`, as quotas. */
  readonly shorthands: ReadonlyArray<Rule>
  readonly coolDown: CoolDownSettings | undefined
  readonly learn: LearnSettings | undefined
  readonly breaker: BreakerSettings | undefined
  readonly store: Store | undefined
  readonly worker: WorkerSettings | undefined
  readonly grace: number
  readonly log: boolean
  readonly onEvent: ((event: PoolEvent) => void) | undefined
}

export type AnyOptions = Options<unknown, unknown, unknown>

export const foreign: Readonly<Record<string, string>> = {
  concurrency: "size",
  intervalCap: "rate",
  autoStart: "pause()",
  timeout: "each task's runTimeout",
}

// oxfmt-ignore
export const poolOptionNames: ReadonlyArray<string> = [
  "size", "queue", "queuePerKey", "whenFull", "whenClosed", "perKey", "rate", "quotas", "coolDown", "store", "worker",
  "lend", "killTimeout", "grace", "name", "log", "onEvent", "learn", "breaker",
]

const shorthandsOf = ({ perKey = Infinity, rate }: AnyOptions): Array<Rule> => {
  const rules: Array<Rule> = []
  const counting = { unit: undefined, even: false }
  if (rate !== undefined) {
    const limit = check.integer("rate.limit", check.record("rate", rate).limit, 1)
    rules.push({ ...counting, limit, per: check.period("rate.per", rate.per), perKey: false })
    warnOfUnknown(rate, ["limit", "per"], "rate.")
  }
  if (check.limit("perKey", perKey, 1) < Infinity)
    rules.push({ ...counting, limit: perKey, per: undefined, perKey: true })
  return rules
}

const checkStore = ({ name, store }: AnyOptions): Store => {
  const inside =
    storeOf(store) ?? check.refuse("store", "a quota store, such as redisStore or memoryStore gives", store)
  return name === undefined ? check.refuse("name", "given with a store, where pools of one name share", name) : inside
}

export const poolSettings = (input: number | AnyOptions, planOf: PlanOf | undefined): Settings => {
  const options: AnyOptions = typeof input === "number" ? { size: input } : checkNames(input, poolOptionNames, foreign)
  const { coolDown, name, queue = Infinity, queuePerKey = Infinity, quotas = [], worker } = options
  const whenFull = check.oneOf("whenFull", options.whenFull, [
    "wait",
    "reject",
    "dropNewest",
    "dropOldest",
    "dropLowest",
    "callerRuns",
  ])
  if (whenFull !== "wait" && options.queue === undefined && options.queuePerKey === undefined) {
    warnOnce(`whenFull: "${whenFull}" has no effect without a queue option, since the queue is then never full.`)
  }
  const size = isSizer(options.size) ? options.size : check.limit("size", options.size, 1)
  return {
    size,
    queue: check.limit("queue", queue, 0),
    queuePerKey: check.limit("queuePerKey", queuePerKey, 0),
    whenFull,
    whenClosed: check.oneOf("whenClosed", options.whenClosed, ["reject", "callerRuns"]),
    quotas: rulesOf(quotas),
    shorthands: shorthandsOf(options),
    coolDown: coolDown === undefined ? undefined : coolDownSettings(coolDown),
    learn: learnSettings(options.learn),
    breaker: options.breaker === undefined ? undefined : breakerSettings(options.breaker),
    store: options.store === undefined ? undefined : checkStore(options),
    worker: worker === undefined ? undefined : workerSettings(planOf!(worker as never), size),
    lend: check.flag("lend", options.lend, true),
    killTimeout: check.millis("killTimeout", options.killTimeout, Infinity),
    grace: check.millis("grace", options.grace, 0),
    name: name === undefined ? undefined : check.text("name", name),
    log: check.flag("log", options.log),
    onEvent: check.optionalCallable("onEvent", options.onEvent),
  }
}

/** What a `concurrency` option takes. */
export type Concurrency<R = never> = number | "unbounded" | Sizer<R>

export const checkConcurrency = (value: Concurrency<unknown>): number | Sizer<unknown> =>
  value === "unbounded" ? Infinity : isSizer(value) ? value : check.limit("concurrency", value, 1)
