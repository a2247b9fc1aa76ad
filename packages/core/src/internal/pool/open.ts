import type * as Context from "effect/Context"
import type { KeyMap } from "../base/keyMap.ts"
import { setQuotas } from "./controls.ts"
import type { Lane } from "./entry.ts"
import { Membership } from "./membership.ts"
import { logTrouble } from "./monitor.ts"
import { Pool } from "./pool.ts"
import { type AnyOptions, poolSettings } from "./settings.ts"
import { Sizing } from "./sizing.ts"

/** Makes a pool, which its caller must `shut`. `lanes` decides how keys compare. Throws for a bad option. */
export const openPool = (
  options: number | AnyOptions,
  context: Context.Context<never>,
  lanes: KeyMap<Lane> = new Map(),
): Pool => {
  const settings = poolSettings(options)
  const pool = new Pool(settings, context, lanes)
  const sizing = typeof settings.size === "number" ? undefined : new Sizing(pool, settings.size)
  if (typeof settings.size === "number") pool.ledger.size = settings.size
  pool.sizing = sizing
  pool.store = settings.store && new Membership(pool, settings.store)
  if (settings.onEvent !== undefined) pool.listen(settings.onEvent)
  if (settings.log) pool.listen(logTrouble(pool.context, pool.label))
  if (settings.quotas.length + settings.shorthands.length > 0) setQuotas(pool, settings.quotas)
  pool.ledger.workers?.warm()
  pool.proceed()
  sizing?.start()
  return pool
}
