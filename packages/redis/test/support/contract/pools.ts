import type { Pool, QuotaStore } from "@millrace/promise"
import { freshName, openPool, type Options } from "../tasks.ts"

/** Gives the store, on a connection of its own if it has any, as in another process. */
export type Connect = () => Promise<QuotaStore>

export const hour = 3_600_000
export const tokens = (count: number) => ({ cost: { tokens: count } })

/** Resolves once the store has heard what `pool` did before. The pool must have room for a task of no cost. */
export const heard = (pool: Pool) => pool.run(() => {})

export const poolsOn = (connect: Connect) => {
  const open = async (options: Options) => openPool({ store: await connect(), ...options })
  /** Two pools of one name. */
  const pair = async (options: Options, second: Options = options) => {
    const name = freshName()
    return [await open({ name, ...options }), await open({ name, ...second })] as const
  }
  return { open, pair }
}
