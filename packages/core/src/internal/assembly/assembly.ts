/** The one place that knows every part of a pool. */
import type * as Context from "effect/Context"
import { pipeArguments } from "effect/Pipeable"
import type { Cost } from "../../shapes/quota.ts"
import * as check from "../base/check.ts"
import type { KeyMap } from "../base/keyMap.ts"
import { defer, startTimer } from "../base/time.ts"
import { isWorkerd } from "../base/workerd.ts"
import { Breaker } from "../breaker/breaker.ts"
import { coolDownAfter, type CoolDowns, LocalCoolDowns } from "../coolDown/coolDowns.ts"
import { LearntGate } from "../learnt/gate.ts"
import { type Listener, logTrouble, Monitor } from "../monitor/monitor.ts"
import { isWaiting, type Lane } from "../pool/entry.ts"
import type { Gate } from "../pool/gate.ts"
import { Pool } from "../pool/pool.ts"
import { QuotaGate } from "../quota/gate.ts"
import { checkUnits, limitsFor, type Rule } from "../quota/rules.ts"
import { attachSizer, type Sizing } from "../sizer/sizer.ts"
import type { StorePart } from "../store/part.ts"
import type { PlanOf } from "../worker/settings.ts"
import { Workers } from "../worker/workers.ts"
import { type TaskPool, TypeId } from "./options.ts"
import { type AnyOptions, poolSettings, type Settings } from "./settings.ts"
import { requests } from "./workerd.ts"

/** The centre, with the parts that its options ask for. Quotas and cool-downs are added when they are first used. */
export class AssembledPool extends Pool {
  readonly settings: Settings
  quotas: QuotaGate | undefined = undefined
  store: StorePart | undefined = undefined
  learnt: LearntGate | undefined = undefined
  breaker: Breaker | undefined = undefined
  workers: Workers | undefined = undefined
  /** Added by the first flow that needs it. */
  declare places: Gate | undefined
  sizing: Sizing | undefined = undefined
  monitor: Monitor | undefined = undefined
  private localCoolDowns: LocalCoolDowns | undefined = undefined

  /** Use `openPool`. */
  constructor(settings: Settings, context: Context.Context<never>, lanes: KeyMap<Lane>) {
    super(settings, context, lanes)
    this.settings = settings
  }

  get [TypeId](): typeof TypeId {
    return TypeId
  }

  /** Its cool-downs, if it has had one or shares them. */
  get coolDowns(): CoolDowns | undefined {
    return this.store?.coolDowns ?? this.localCoolDowns
  }

  pipe(): unknown {
    return pipeArguments(this, arguments)
  }

  listen(listener: Listener): void {
    // The shorthands `rate` and `perKey` have no events.
    const announcesQuotas = (): boolean =>
      this.learnt !== undefined || (this.quotas?.rules.length ?? 0) > this.settings.shorthands.length
    if (this.monitor === undefined) this.observe((this.monitor = new Monitor(this, announcesQuotas)))
    this.monitor.listeners.push(listener)
  }

  /** Throws for a unit that no part counts, unless it is in `allowed`. */
  override checkUnits(cost: Cost | undefined, allowed?: Cost): void {
    if (cost !== undefined) checkUnits(cost, this.quotas?.rules ?? [], this.settings.learn?.units, allowed)
  }

  /** Holds back new starts for `ms`: those of `key`, or else all. Follow it with `dispatch`. */
  coolDown(asked: number, key: unknown): void {
    const ms = Math.min(asked, this.settings.coolDown?.max ?? Infinity)
    if (this.coolDowns === undefined) {
      this.localCoolDowns = new LocalCoolDowns(this)
      this.lineUpGates()
    }
    this.coolDowns!.begin(ms, key)
    this.monitor?.emit({ type: "coolDown", pool: this.name, ms, key })
  }

  /** A waiting task that no longer fits is refused. If one of the user's functions throws, nothing has changed. */
  setQuotas(quotas: ReadonlyArray<Rule>): void {
    const { ledger } = this
    const rules = [...quotas, ...this.settings.shorthands]
    const keyed = ledger.lanes.all().filter(({ key }) => key !== undefined)
    const limits = new Map(keyed.map((lane) => [lane, limitsFor(rules, lane.key)]))
    const gate = (this.quotas ??= new QuotaGate())
    const before = gate.rules
    const now = this.now()
    this.lineUpGates()
    gate.configure(rules, limits, ledger.activeEntries(), now)
    this.store?.configured(before, now)
    for (const entry of ledger.entries()) {
      const refusal = isWaiting(entry) ? gate.refusal(entry) : undefined
      if (refusal !== undefined) ledger.refuse(entry, refusal, now)
    }
    this.changed(keyed)
  }

  /** Of two gates that hold a task back alike, the first gives the reason. */
  lineUpGates(): void {
    this.setGates(
      [this.breaker, this.localCoolDowns?.gate, this.learnt, this.store ?? this.quotas, this.places].filter(
        (gate) => gate !== undefined,
      ),
    )
  }
}

/**
 * Makes a pool, which its caller must `shut`. `lanes` decides how keys compare, and a `worker` option needs `planOf`.
 * Throws for a bad option.
 */
export const openPool = (
  options: number | AnyOptions,
  context: Context.Context<never>,
  lanes: KeyMap<Lane> = new Map(),
  planOf?: PlanOf,
): AssembledPool => {
  const settings = poolSettings(options, planOf)
  const { breaker, coolDown, learn, size, store, worker } = settings
  const pool = new AssembledPool(settings, context, lanes)
  if (typeof size === "number") pool.ledger.size = size
  else pool.sizing = attachSizer(size, pool)
  if (isWorkerd) pool.observe(requests)
  if (coolDown?.after !== undefined) {
    pool.observe(coolDownAfter(coolDown, pool.context, (ms, key) => pool.coolDown(ms, key)))
  }
  if (learn !== undefined)
    pool.learnt = new LearntGate(learn.perKey ? undefined : pool.ledger.lanes.unkeyed, coolDown?.max)
  if (breaker !== undefined)
    pool.observe((pool.breaker = new Breaker(pool, breaker, (event) => pool.monitor?.emit(event))))
  if (worker !== undefined) pool.observe((pool.ledger.provider = pool.workers = new Workers(pool, worker)))
  if (store !== undefined) {
    pool.store = new store.Part(
      {
        pool,
        quotas: (pool.quotas = new QuotaGate()),
        // At least a millisecond, or rounding could ask a virtual clock for no time at all, again and again.
        after: (ms, fire) => startTimer(pool.context, Math.max(1, ms), fire),
        defer: (step) => defer(pool.context, step),
        emit: (event) => pool.monitor?.emit(event),
      },
      store.open,
    )
    pool.observe(pool.store)
  }
  if (settings.onEvent !== undefined) pool.listen(settings.onEvent)
  if (settings.log) pool.listen(logTrouble(pool.context, pool.label))
  pool.lineUpGates()
  if (settings.quotas.length + settings.shorthands.length > 0) pool.setQuotas(settings.quotas)
  pool.proceed()
  pool.sizing?.start()
  return pool
}

/** The machinery behind a pool. `option` names the argument in the error for anything else. */
export const poolOf = (pool: TaskPool<unknown, unknown>, option = "pool"): AssembledPool =>
  pool instanceof AssembledPool ? pool : check.refuse(option, "a pool", pool)
