/** The names of a pool's keys in Redis. They are a stored format, which docs/redis.md describes. */
import type { Counter, StoreKey } from "@millrace/core/private"

// By UTF-16 unit, since UTF-8 would turn all lone surrogates into one character.
const escapeUnit = (unit: string): string => {
  const hex = unit.charCodeAt(0).toString(16).toUpperCase()
  return hex.length > 2 ? `%u${hex.padStart(4, "0")}` : `%${hex.padStart(2, "0")}`
}

const escape = (text: string): string => text.replace(/[^\w.-]/g, escapeUnit)

const scope = (key: StoreKey | undefined): string =>
  key === undefined ? "all" : typeof key === "number" ? `n=${key}` : `s=${escape(key)}`

/** What all keys of a pool start with. The braces are their hash tag, so the prefix may have none of its own. */
export const baseOf = (prefix: string, name: string): string =>
  `${prefix.replace(/[{}%]/g, escapeUnit)}:v1:{${escape(name)}}:`

/** Follows the base. A window has two more keys, which add `:starts` and `:costs`. */
export const counterName = ({ key, per, unit }: Counter): string =>
  `quota:${unit === undefined ? "tasks" : `u=${escape(unit)}`}:${per ?? "held"}:${scope(key)}`

/** Follows the base. */
export const coolDownName = (key: StoreKey | undefined): string => `cool:${scope(key)}`
