import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import * as check from "../base/check.ts"
import { computedMillis } from "../base/computedMillis.ts"
import { report } from "../base/report.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import type { Observer } from "../pool/observer.ts"
import type { Pool } from "../pool/pool.ts"
import { CoolDownGate } from "./gate.ts"

/** When a task's failure starts a cool-down, and for how long at most. */
export interface CoolDownOptions {
  /** Gives how long to hold back new starts after this error, or nothing. It answers at once. */
  after(this: void, error: unknown): Duration.Input | undefined
  /** Holds back only the failed task's key. Default `false`. */
  readonly perKey?: boolean | undefined
  /** A longer cool-down is cut to this, also one that `coolDown` is called with. Default: no limit. */
  readonly max?: Duration.Input | undefined
}

/** A limit on the cool-downs of a pool that starts none by itself. */
export interface CoolDownLimit {
  readonly after?: undefined
  readonly perKey?: undefined
  readonly max: Duration.Input
}

export interface CoolDownSettings {
  readonly after: CoolDownOptions["after"] | undefined
  readonly perKey: boolean
  readonly max: number
}

export const coolDownSettings = (options: CoolDownOptions | CoolDownLimit): CoolDownSettings => {
  const { after, max, perKey } = check.record("coolDown", options)
  warnOfUnknown(options, ["after", "perKey", "max"], "coolDown.")
  return {
    after: (max === undefined ? check.callable : check.optionalCallable)("coolDown.after", after),
    perKey: check.flag("coolDown.perKey", perKey),
    max: check.millis("coolDown.max", max, Infinity),
  }
}

/** Keeps a pool's cool-downs. No key stands for the whole pool. Follow a change with `dispatch`. */
export interface CoolDowns {
  begin(ms: number, key: unknown): void
  /** Without a key, it also ends those of all keys. */
  end(key: unknown): void
  /** How long the tasks of `key` are still held back. */
  left(key: unknown): number
}

/** The cool-downs of a pool that has no store. */
export class LocalCoolDowns implements CoolDowns {
  readonly gate: CoolDownGate
  readonly #pool: Pool

  constructor(pool: Pool) {
    this.#pool = pool
    this.gate = new CoolDownGate(pool.ledger.lanes.unkeyed)
  }

  begin(ms: number, key: unknown): void {
    const { ledger } = this.#pool
    const now = this.#pool.now()
    const lane = ledger.laneOf(key, now)
    this.gate.begin(lane, now + ms)
    ledger.review(lane, now)
  }

  end(key: unknown): void {
    const { ledger } = this.#pool
    const now = this.#pool.now()
    for (const lane of key === undefined ? ledger.lanes.all() : [ledger.lanes.find(key)]) {
      if (lane === undefined) continue
      this.gate.end(lane)
      ledger.review(lane, now)
    }
  }

  left(key: unknown): number {
    return Math.max(0, this.gate.roomAt({ lane: this.#pool.ledger.lanes.find(key) }) - this.#pool.now())
  }
}

/** Has each failure of a task start the cool-down that `after` gives for it, before its slot is handed on. */
export const coolDownAfter = (
  { after, perKey }: CoolDownSettings,
  context: Context.Context<never>,
  begin: (ms: number, key: unknown) => void,
): Observer => ({
  finished({ lane }, outcome, error) {
    if (outcome !== "failed") return
    try {
      const ms = computedMillis("What coolDown.after gives", after!(error)) ?? 0
      if (ms > 0) begin(ms, perKey ? lane.key : undefined)
    } catch (defect) {
      report(context, Cause.die(defect))
    }
  },
})
